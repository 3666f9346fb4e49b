import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import type { SourceRange } from '../../../base/source';
import { type Dataflow, type DataflowNode, isWiring } from '../../../frontend/dataflow/dataflow';
import { constantBits } from '../../../frontend/dataflow/evaluate';
import { type Action, type Behaviour, type Bit, OPPOSITES } from './behaviour';
import { Builder } from './builder';
import { isWithin } from './limits';
import { extended } from './words';

/** One clock cycle of a module as one iteration. */
export function fromDataflow(graph: Dataflow, diagnostics: Diagnostics): Behaviour | undefined {
  const { nodes, registers, ports } = graph;
  const obstacle = firstObstacle(graph);
  if (obstacle) return void diagnostics.add('allocate/unsupported', obstacle.source, obstacle.message);
  // These are refused before any bit is spelt out. An inversion may yet merge with what it inverts.
  const computing = nodes.filter(
    ({ operator, operands }) => operands.length > 0 && !isWiring(operator) && operator !== 'not',
  );
  const fits =
    isWithin('operations', computing.length, graph.source, diagnostics) &&
    isWithin('values', ports.length + registers.length, graph.source, diagnostics);
  if (!fits) return undefined;

  const clock = ports.find(({ direction, node }) => direction === 'input' && node === registers.at(0)?.clock);
  const builder = new Builder();
  const bits: Bit[][] = [];
  for (const port of ports.filter((one) => one !== clock)) {
    const { name, range, signed, node, source } = port;
    const common = { name, range, signed, width: nodes[node].width };
    if (port.direction === 'input') bits[node] = builder.input(common, source);
    else builder.ports.push({ ...common, direction: 'output' });
  }

  const names = new Set(nodes.map(({ name }) => name));
  const nextNames = new Map(
    registers.map(({ name, next, enable, reset }) => [enable === undefined && !reset ? next : -1, `${name}'`]),
  );
  let unnamed = 0;
  const freshName = (): string => {
    while (names.has(`t${++unnamed}`));
    return `t${unnamed}`;
  };
  const select = (name: string, source: SourceRange, condition: Bit[], ifSet: Bit[], ifClear: Bit[]): Bit[] => {
    const inverted = builder.makerOf(condition);
    const operands = inverted?.action === 'not' ? [ifClear, ifSet, inverted.operands[0]] : [ifSet, ifClear, condition];
    return builder.operation({ name, action: 'select', operands, width: ifSet.length, source });
  };
  const lower = (node: DataflowNode, index: number): Bit[] => {
    const { operator, width, signed, source, low = 0 } = node;
    const operands = node.operands.map((operand) => bits[operand]);
    const [a, b, c] = operands;
    const name = (): string => node.name ?? nextNames.get(index) ?? freshName();
    const operation = (action: Action, from = operands, called = name()): Bit[] =>
      builder.operation({ name: called, action, operands: from, width, source });
    switch (operator) {
      case 'input':
      case 'register':
      case 'memory':
        return bits[index];
      case 'constant':
        return constantBits(node.value!, width);
      case 'slice':
        return a.slice(low, low + width);
      case 'concat':
        return operands.flat();
      case 'extend':
        return extended(a, width, signed);
      case 'not': {
        const maker = builder.makerOf(a);
        const opposite = maker && OPPOSITES[maker.action];
        return opposite ? operation(opposite, maker.operands) : operation('not');
      }
      case 'less':
        return operation(signed ? 'signedLess' : 'less');
      case 'all':
        return operation('equal', [a, a.map(() => 1)]);
      case 'any':
        return operation('unequal', [a, a.map(() => 0)]);
      case 'shiftRight':
        return operation(signed ? 'signedShiftRight' : 'shiftRight');
      case 'mux':
        return select(name(), source, a, b, c);
      default:
        return operation(operator);
    }
  };

  const setNext = registers.map(({ name, node, initial = 0n }) => {
    const [present, set] = builder.state(name, nodes[node].width, initial, nodes[node].source);
    bits[node] = present;
    return set;
  });
  // An asynchronous reset shows at once, so what depends on the inputs alone is lowered before the registers are read.
  const stateful = readsState(graph);
  nodes.forEach((node, index) => stateful[index] || (bits[index] = lower(node, index)));
  for (const { name, node, reset } of registers) {
    if (!reset?.asynchronous) continue;
    bits[node] = select(
      name,
      nodes[node].source,
      bits[reset.signal],
      constantBits(reset.value, nodes[node].width),
      bits[node],
    );
  }
  nodes.forEach((node, index) => stateful[index] && (bits[index] = lower(node, index)));
  registers.forEach(({ name, node, next, enable, reset }, k) => {
    const { width, source } = nodes[node];
    let taken = bits[next];
    if (enable !== undefined) taken = select(`${name}'`, source, bits[enable], taken, bits[node]);
    if (reset) taken = select(`${name}'`, source, bits[reset.signal], constantBits(reset.value, width), taken);
    setNext[k](taken);
  });
  ports
    .filter((port) => port !== clock)
    .forEach(({ direction, node }, k) => direction === 'output' && (builder.ports[k].bits = bits[node]));
  return builder.finish({ name: graph.name, source: graph.source, clock: clock?.name }, diagnostics);
}

function readsState({ nodes }: Dataflow): boolean[] {
  const stateful: boolean[] = [];
  for (const { operator, operands } of nodes)
    stateful.push(operator === 'register' || operands.some((operand) => stateful[operand]));
  return stateful;
}

/** What keeps a clock cycle from being an iteration. */
function firstObstacle(graph: Dataflow): { source: SourceRange; message: string } | undefined {
  const { nodes, registers, ports } = graph;
  const stateful = readsState(graph);
  for (const { name, node, clock, edge, reset } of registers) {
    const { source } = nodes[node];
    if (nodes[clock].operator !== 'input')
      return { source: nodes[clock].source, message: `The clock of ${name} must be a one-bit input port.` };
    if (clock !== registers[0].clock || edge !== registers[0].edge)
      return {
        source,
        message: `${name} and ${registers[0].name} change on different clock edges, and an iteration stands for one.`,
      };
    if (reset?.asynchronous && stateful[reset.signal])
      return {
        source,
        message: `The asynchronous reset of ${name} depends on a register. It may depend on inputs alone.`,
      };
  }
  const clock = registers.at(0)?.clock ?? -1;
  const reader =
    nodes.find(({ operands }) => operands.includes(clock)) ??
    ports.find(({ direction, node }) => direction === 'output' && node === clock) ??
    nodes[registers.find(({ next, enable, reset }) => [next, enable, reset?.signal].includes(clock))?.node ?? -1];
  return reader && { source: reader.source, message: `The clock ${nodes[clock].name} is read as data here.` };
}
