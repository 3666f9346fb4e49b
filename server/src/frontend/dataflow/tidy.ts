import { LIMITS } from '../../base/limits';
import { DataflowBuilder } from './builder';
import type { Dataflow, DataflowNode, Memory, MemoryPort, Register } from './dataflow';

/** Drops what no output depends on, narrows each node to the bits that matter, and finds resets and enables. */
export function tidy(graph: Dataflow): Dataflow {
  return swept(withControls(swept(narrowed(swept(graph)))));
}

/** The nodes that a register reads. */
export function inputsOf({ next, clock, enable, reset }: Register): number[] {
  return [next, clock, enable, reset?.signal].filter((node) => node !== undefined);
}

/** The nodes that a RAM block reads. */
export function pinsOf({ read, write }: Memory): number[] {
  return [...[read, write].flatMap(({ clock, enable, address }) => [clock, enable, address]), write.data, write.mask];
}

/** The nodes that are read from outside the logic: by ports, registers and RAM blocks. */
export function endsOf({ ports, registers, memories = [] }: Dataflow): number[] {
  return [...ports.map(({ node }) => node), ...registers.flatMap(inputsOf), ...memories.flatMap(pinsOf)];
}

/** The same ports and registers over other nodes. */
export function renumbered(graph: Dataflow, nodes: DataflowNode[], to: (node: number) => number): Dataflow {
  const ports = graph.ports.map((port) => ({ ...port, node: to(port.node) }));
  const registers = graph.registers.map(({ enable, reset, ...register }) => ({
    ...register,
    node: to(register.node),
    next: to(register.next),
    clock: to(register.clock),
    ...(enable !== undefined && { enable: to(enable) }),
    ...(reset && { reset: { ...reset, signal: to(reset.signal) } }),
  }));
  const side = ({ clock, edge, enable, address }: MemoryPort): MemoryPort => ({
    clock: to(clock),
    edge,
    enable: to(enable),
    address: to(address),
  });
  const memories = graph.memories?.map(({ node, read, write, ...memory }) => ({
    ...memory,
    node: to(node),
    read: side(read),
    write: { ...side(write), data: to(write.data), mask: to(write.mask) },
  }));
  return { ...graph, nodes, ports, registers, ...(memories && { memories }) };
}

function swept(graph: Dataflow): Dataflow {
  const stored = new Map([
    ...graph.registers.map((register) => [register.node, inputsOf(register)] as const),
    ...(graph.memories ?? []).map((memory) => [memory.node, pinsOf(memory)] as const),
  ]);
  const live = new Set(graph.ports.map(({ node }) => node));
  for (const node of live) for (const operand of stored.get(node) ?? graph.nodes[node].operands) live.add(operand);
  const nodes: DataflowNode[] = [];
  const moved = new Int32Array(graph.nodes.length);
  graph.nodes.forEach((node, i) => {
    if (live.has(i)) moved[i] = nodes.push({ ...node, operands: node.operands.map((operand) => moved[operand]) }) - 1;
  });
  const registers = graph.registers.filter(({ node }) => live.has(node));
  const memories = graph.memories?.filter(({ node }) => live.has(node));
  return renumbered({ ...graph, registers, ...(memories && { memories }) }, nodes, (node) => moved[node]);
}

/** How many low bits of each operand a node needs to give `width` low bits of its own. */
function demands(
  { operator, operands, low = 0, signed }: DataflowNode,
  width: number,
  nodes: DataflowNode[],
): number[] {
  const widths = operands.map((operand) => nodes[operand].width);
  if (operator === 'slice') return [low + width];
  if (operator === 'mux') return [1, width, width];
  if (operator === 'shiftLeft') return [width, widths[1]];
  if (operator === 'equal' || operator === 'less') {
    const most = Math.max(...operands.map((operand) => significantBits(nodes[operand], signed, nodes)));
    return widths.map((whole) => Math.min(whole, most));
  }
  if (/^(all|any|parity|shiftRight)$/.test(operator)) return widths;
  let left = width;
  return widths.map((whole) => {
    const taken = Math.min(whole, left);
    if (operator === 'concat') left -= taken;
    return taken;
  });
}

/** The bits above these only extend the value. */
function significantBits(node: DataflowNode, signed: boolean | undefined, nodes: DataflowNode[]): number {
  if (node.value !== undefined) {
    const value = signed ? BigInt.asIntN(node.width, node.value) : node.value;
    return (value < 0n ? ~value : value).toString(2).length + (signed ? 1 : 0);
  }
  if (node.operator !== 'extend' || (node.signed && !signed)) return node.width;
  return nodes[node.operands[0]].width + (signed && !node.signed ? 1 : 0);
}

function narrowed(graph: Dataflow): Dataflow {
  const { nodes } = graph;
  const needed = nodes.map(({ operator, width }): number =>
    /^(input|register|memory|shiftRight)$/.test(operator) ? width : 1,
  );
  for (const node of endsOf(graph)) needed[node] = nodes[node].width;
  for (let i = nodes.length - 1; i >= 0; i--) {
    const { operands } = nodes[i];
    demands(nodes[i], needed[i], nodes).forEach(
      (bits, k) => (needed[operands[k]] = Math.max(needed[operands[k]], bits)),
    );
  }
  const builder = new DataflowBuilder();
  const moved: number[] = [];
  nodes.forEach(({ name, ...node }, i) => {
    const width = needed[i];
    const operands = demands(node, width, nodes).flatMap((bits, k) =>
      bits > 0 ? builder.slice(moved[node.operands[k]], 0, bits) : [],
    );
    moved[i] =
      node.value === undefined
        ? builder.add({ ...node, width, operands })
        : builder.constant(node.value, width, node.source);
    if (name !== undefined && width === node.width) builder.nodes[moved[i]].name ??= name;
  });
  return renumbered(graph, builder.nodes, (node) => moved[node]);
}

/** A choice of a constant in front of a register is a reset, and a choice of its own value is an enable. */
function withControls(graph: Dataflow): Dataflow {
  const builder = new DataflowBuilder();
  const { nodes } = builder;
  const uses = new Int32Array(graph.nodes.length);
  for (const node of graph.nodes) {
    nodes.push(node);
    for (const operand of node.operands) uses[operand]++;
  }
  for (const { node } of graph.ports) uses[node]++;
  for (const node of graph.memories?.flatMap(pinsOf) ?? []) uses[node]++;
  const isOwnMux = (node: number): boolean => nodes[node].operator === 'mux' && (uses[node] ?? 0) <= 1;
  const gate = (operator: 'not' | 'and' | 'or' | 'mux', ...operands: number[]): number =>
    builder.apply(operator, operands, nodes[operands[0]].source);

  const takeReset = (register: Register): void => {
    while (isOwnMux(register.next) && !register.reset?.asynchronous) {
      const [condition, ...arms] = nodes[register.next].operands;
      const { reset, enable } = register;
      const arm = arms.findIndex(
        (one) => nodes[one].value !== undefined && (!reset || nodes[one].value === reset.value),
      );
      if (arm < 0) return;
      let signal = arm === 0 ? condition : gate('not', condition);
      if (enable !== undefined) signal = gate('and', enable, signal);
      if (reset) signal = gate('or', reset.signal, signal);
      register.reset = { signal, value: nodes[arms[arm]].value!, asynchronous: false };
      register.next = arms[1 - arm];
    }
  };
  /** The value where it is new, and when that is. Without `next` it never is, and without `enable` always. */
  const loads = (node: number, own: number, depth: number): { next?: number; enable?: number } => {
    if (node === own) return {};
    if (!isOwnMux(node) || depth > LIMITS.nesting) return { next: node };
    const { operands, source } = nodes[node];
    const [condition] = operands;
    const [yes, no] = [loads(operands[1], own, depth + 1), loads(operands[2], own, depth + 1)];
    if (yes.next === operands[1] && no.next === operands[2]) return { next: node };
    const [whenYes, whenNo] = [yes, no].map(({ enable }) => enable ?? builder.constant(1n, 1, source));
    if (no.next === undefined) return { next: yes.next, enable: gate('and', condition, whenYes) };
    if (yes.next === undefined) return { next: no.next, enable: gate('and', gate('not', condition), whenNo) };
    const next = builder.add({ ...nodes[node], name: undefined, operands: [condition, yes.next, no.next] });
    return { next, enable: gate('mux', condition, whenYes, whenNo) };
  };

  const registers = graph.registers.map((original) => {
    const register = { ...original };
    takeReset(register);
    const { next, enable } = loads(register.next, register.node, 0);
    if (next === undefined || enable === undefined) return register;
    Object.assign(register, { next, enable });
    takeReset(register);
    return register;
  });
  return { ...graph, nodes, registers };
}
