import type { Dataflow, DataflowNode } from './dataflow';

export interface Word {
  value: bigint;
  width: number;
}

export function ones(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

/** The value of a node that has operands, or of a constant. */
export function compute(node: Omit<DataflowNode, 'source' | 'operands'>, operands: Word[]): bigint {
  return BigInt.asUintN(node.width, unbounded(node, operands));
}

function unbounded(node: Omit<DataflowNode, 'source' | 'operands'>, operands: Word[]): bigint {
  const [a, b, c] = operands.map(({ value }) => value);
  const numeric = ({ value, width }: Word): bigint => (node.signed ? BigInt.asIntN(width, value) : value);
  const amount = (): bigint => (b < node.width ? b : BigInt(node.width));
  switch (node.operator) {
    case 'input':
    case 'register':
    case 'constant':
      return node.value ?? 0n;
    case 'slice':
      return a >> BigInt(node.low ?? 0);
    case 'concat':
      return operands.reduceRight((high, { value, width }) => (high << BigInt(width)) | value, 0n);
    case 'extend':
      return numeric(operands[0]);
    case 'add':
      return a + b;
    case 'subtract':
      return a - b;
    case 'multiply':
      return a * b;
    case 'and':
      return a & b;
    case 'or':
      return a | b;
    case 'xor':
      return a ^ b;
    case 'not':
      return ~a;
    case 'equal':
      return BigInt(a === b);
    case 'less':
      return BigInt(numeric(operands[0]) < numeric(operands[1]));
    case 'all':
      return BigInt(a === ones(operands[0].width));
    case 'any':
      return BigInt(a !== 0n);
    case 'parity':
      return BigInt(a.toString(2).replaceAll('0', '').length);
    case 'shiftLeft':
      return a << amount();
    case 'shiftRight':
      return numeric(operands[0]) >> amount();
    case 'mux':
      return a ? b : c;
  }
}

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
