import { DataflowBuilder } from '../dataflow/builder';
import type { Dataflow } from '../dataflow/dataflow';
import { inputsOf, renumbered } from '../dataflow/tidy';
import { Fault } from '../elaborate/environment';
import { type Draft, ENTRIES_A_STEP, gather, meeting, type Reference, type Signal } from './draft';

const UNSEEN = -1;
const OPEN = -2;

/** Replaces each use of a signal by its drivers, and puts what the ports depend on in topological order. */
export function link(draft: Draft, outline: Omit<Dataflow, 'nodes' | 'registers'>): Dataflow {
  const builder = new DataflowBuilder();
  const moved = new Int32Array(draft.nodes.length).fill(UNSEEN);
  const registerAt = new Map(draft.registers.map((register) => [register.node, register]));
  const ordered = new Set<Signal>();

  const driversOf = (reference: Reference): Signal['drivers'] => {
    const { drivers, name } = reference.signal;
    if (!ordered.has(reference.signal)) {
      ordered.add(reference.signal);
      drivers.sort((a, b) => a.low - b.low);
      const second = drivers.find((driver, i) => i > 0 && driver.low < drivers[i - 1].low + drivers[i - 1].width);
      if (second) throw new Fault('netlist/multiple-drivers', second.span, `${name} is assigned in two places.`);
    }
    return drivers.slice(...meeting(drivers, reference));
  };
  const resolve = (reference: Reference): number => {
    const { signal, span } = reference;
    const parts = gather(
      driversOf(reference),
      reference,
      ({ node }, low, width) => builder.slice(moved[node], low, width),
      ({ low, width }) => {
        if (signal.initial !== undefined)
          return builder.constant(signal.initial >> BigInt(low), width, draft.range(span));
        if (reference.kept && signal.isInFunction)
          throw new Fault('dataflow/latch', span, `${signal.name} is not assigned on every path through its function.`);
        throw new Fault(
          'netlist/undriven',
          span,
          `Nothing drives ${width < signal.width ? 'part of ' : ''}${signal.name}.`,
        );
      },
    );
    const node = builder.concat(parts);
    if (reference.width === signal.width) builder.nodes[node].name ??= signal.name;
    return node;
  };

  const roots = outline.ports.map(({ node }) => node);
  const path: { node: number; waiting: number[] }[] = [];
  const enter = (node: number): void => {
    if (moved[node] === OPEN) {
      const cycle = path.slice(path.findIndex((step) => step.node === node));
      throw loopFault(cycle.flatMap((step) => draft.references.get(step.node) ?? []));
    }
    if (moved[node] !== UNSEEN) return;
    moved[node] = OPEN;
    const reference = draft.references.get(node);
    const operands = reference ? driversOf(reference).map((driver) => driver.node) : draft.nodes[node].operands;
    path.push({ node, waiting: operands.toReversed() });
    const register = registerAt.get(node);
    if (register) roots.push(...inputsOf(register));
  };
  for (const root of roots) {
    for (enter(root); path.length > 0;) {
      const { node, waiting } = path[path.length - 1];
      if (waiting.length > 0) enter(waiting.pop()!);
      else {
        const reference = draft.references.get(node);
        const operands = draft.nodes[node].operands.map((operand) => moved[operand]);
        moved[node] = reference ? resolve(reference) : builder.add({ ...draft.nodes[node], operands });
        path.pop();
        const made = builder.nodes[moved[node]];
        if (reference && made.operator === 'concat') draft.spend(reference.span, made.operands.length / ENTRIES_A_STEP);
      }
    }
  }

  const registers = draft.registers
    .filter(({ node }) => moved[node] >= 0)
    .map(({ signal: { initial }, low, ...register }) => ({
      ...register,
      ...(initial !== undefined && { initial: BigInt.asUintN(draft.widthOf(register.node), initial >> BigInt(low)) }),
    }));
  return renumbered({ ...outline, nodes: [], registers }, builder.nodes, (node) => moved[node]);
}

function loopFault(cycle: Reference[]): Fault {
  const kept = cycle.find((reference) => reference.kept);
  if (kept)
    return new Fault(
      'dataflow/latch',
      kept.span,
      `${kept.signal.name} is not assigned on every path, so it needs a latch.`,
    );
  const { signal, span } = cycle[cycle.length - 1];
  const isPart = cycle.some((reference) => reference.width < reference.signal.width);
  const advice = isPart ? ' An operator is taken whole, so write a chain from bit to bit as a loop.' : '';
  return new Fault('dataflow/loop', span, `${signal.name} depends on itself with no register between.${advice}`);
}
