import type { Database } from '../../db/database';
import { truthTable } from '../../formats/liberty/function';
import { responseOf } from '../../formats/liberty/read-arcs';
import { MOST_TABLE_INPUTS } from '../../formats/liberty/read-timing';
import type { Arc } from '../../formats/liberty/timing';
import type { Constraints } from '../../formats/sdc/constraints';
import type { DesignGraph } from './design-graph';
import { type Gate, type Link, type Node, type Sink, SWITCHING } from './graph';

/** The inputs of a gate that never switch, as a mask over the cell's `inputs`, and their levels. */
interface Held {
  fixed: number;
  levels: number;
}

/**
 * Spreads the constants of supplies, tie cells and case analysis, and leaves each link the arcs that can still switch.
 * Nodes whose links have changed become stale.
 */
export function applyConstants(graph: DesignGraph, db: Database, constraints: Constraints): void {
  const { cases, disabled, disabledArcs } = constraints;
  const levelAt = ({ terminal, node }: Sink): number => cases.get(terminal) ?? node?.level ?? SWITCHING;
  const heldOf = ({ cell, sinks }: Gate): Held => {
    const held = { fixed: 0, levels: 0 };
    for (const sink of cell!.inputs.length > MOST_TABLE_INPUTS ? [] : sinks) {
      const input = levelAt(sink) === SWITCHING ? -1 : cell!.inputs.indexOf(sink.pin?.name ?? '');
      if (input < 0) continue;
      held.fixed |= 1 << input;
      held.levels |= levelAt(sink) << input;
    }
    return held;
  };

  const affected = new Set<Gate>();
  const waiting: Gate[] = [];
  const hold = (node: Node | undefined, level: number): void => {
    if (!node || node.level !== SWITCHING || level === SWITCHING) return;
    node.level = level;
    for (const { gate } of node.sinks) if (gate) waiting.push(gate);
  };
  for (const node of graph.nodes.values()) {
    if (node.level !== SWITCHING) for (const { gate } of node.sinks) if (gate) waiting.push(gate);
    node.level = SWITCHING;
  }
  for (const { id, supply } of db.nets) if (supply) hold(graph.nodes.get(id), Number(supply === 'power'));
  for (const [terminal, level] of cases) hold(graph.drivers.get(terminal)?.node, level);
  for (const terminal of [...cases.keys(), ...disabled]) {
    const gate = (graph.sinks.get(terminal) ?? graph.drivers.get(terminal))?.gate;
    if (gate) waiting.push(gate);
  }
  for (const { instance } of disabledArcs) if (graph.gates.has(instance)) waiting.push(graph.gates.get(instance)!);
  for (const gate of graph.gates.values()) if (gate.sinks.length === 0) waiting.push(gate);
  for (let gate; (gate = waiting.pop());) {
    if (!gate.cell) continue;
    affected.add(gate);
    for (const { pin, node } of gate.drivers)
      if (pin?.table !== undefined && !pin.threeState && node?.drivers.length === 1)
        hold(node, levelOf(pin.table, gate.cell.inputs.length, heldOf(gate)));
  }

  const isOff = ({ from, to, set }: Link): boolean =>
    levelAt(from) !== SWITCHING ||
    (to.node?.level ?? SWITCHING) !== SWITCHING ||
    disabled.has(from.terminal) ||
    disabled.has(to.terminal) ||
    disabledArcs.some(
      (one) =>
        one.instance === from.gate!.instance && (one.from ?? set.from) === set.from && (one.to ?? set.to) === set.to,
    );
  for (const gate of affected)
    for (const link of gate.drivers.flatMap(({ links }) => links)) {
      const arcs = isOff(link) ? [] : arcsLeft(link, heldOf(gate));
      if (link.to.node && (arcs.length !== link.arcs.length || arcs.some((arc, k) => arc !== link.arcs[k])))
        link.to.node.isStale = true;
      link.arcs = arcs;
    }
}

function arcsLeft({ set, to: { pin, gate } }: Link, held: Held): Arc[] {
  if (held.fixed === 0) return set.arcs;
  const { inputs } = gate!.cell!;
  const level = (expression: string | undefined): number => {
    const table = expression === undefined ? undefined : truthTable(expression, inputs);
    return table === undefined ? SWITCHING : levelOf(table, inputs.length, held);
  };
  if (level(pin!.threeState) === 1) return [];
  const input = inputs.indexOf(set.from);
  const isKnown = set.kind === 'logic' && pin!.table !== undefined && input >= 0;
  const response = isKnown ? responseOf(pin!.table!, inputs.length, input, held.fixed, held.levels) : undefined;
  return set.arcs.filter(
    ({ fromEdge, toEdge, when }) =>
      level(when) !== 0 && (!response || (fromEdge === toEdge ? response.follows : response.opposes)),
  );
}

function levelOf(table: bigint, count: number, { fixed, levels }: Held): number {
  let seen = 0;
  for (let row = 0; row < 1 << count; row++)
    if ((row & fixed) === levels) seen |= 1 << Number((table >> BigInt(row)) & 1n);
  return seen === 3 ? SWITCHING : seen >> 1;
}
