import type { Dataflow } from '../../../server/src/frontend/dataflow/dataflow';
import { compute } from '../../../server/src/frontend/dataflow/evaluate';

/** Runs a graph a cycle at a time, as if all its registers had one clock. Those with no initial value start at 0. */
export class Simulation {
  private readonly values: bigint[];

  constructor(private readonly graph: Dataflow) {
    this.values = graph.nodes.map(() => 0n);
    for (const { node, initial = 0n } of graph.registers) this.values[node] = initial;
  }

  /** Applies the inputs and gives the outputs, both by name. An input that is left out keeps its value. */
  settle(inputs: ReadonlyMap<string, bigint>): Map<string, bigint> {
    const { graph, values } = this;
    for (const { name, direction, node } of graph.ports) {
      if (direction === 'input')
        values[node] = BigInt.asUintN(graph.nodes[node].width, inputs.get(name) ?? values[node]);
    }
    this.propagate();
    const outputs = graph.ports.filter(({ direction }) => direction === 'output');
    return new Map(outputs.map(({ name, node }) => [name, values[node]]));
  }

  /** One clock edge, on the inputs that were last applied. */
  tick(): void {
    const { graph, values } = this;
    const taken = graph.registers.map(({ node, next, enable, reset }) => {
      if (reset && values[reset.signal]) return reset.value;
      return values[enable === undefined || values[enable] ? next : node];
    });
    graph.registers.forEach(({ node }, i) => (values[node] = taken[i]));
    this.propagate();
  }

  private propagate(): void {
    const { graph, values } = this;
    graph.nodes.forEach((node, i) => {
      if (node.operator === 'input' || node.operator === 'register') return;
      const operands = node.operands.map((operand) => ({ value: values[operand], width: graph.nodes[operand].width }));
      values[i] = compute(node, operands);
    });
    const held = graph.registers.filter(
      ({ node, reset }) => reset?.asynchronous && values[reset.signal] && values[node] !== reset.value,
    );
    for (const { node, reset } of held) values[node] = reset!.value;
    if (held.length > 0) this.propagate();
  }
}
