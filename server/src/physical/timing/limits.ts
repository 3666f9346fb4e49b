import { sum } from '../../base/collections';
import { FALL, LATE, RISE } from '../../formats/liberty/timing';
import type { Constraints, Terminal } from '../../formats/sdc/constraints';
import { type End, type Node, SWITCHING } from './graph';
import type { Timer } from './timer';

export type LimitKind = keyof Constraints['limits'];

export interface LimitViolation {
  kind: LimitKind;
  node: Node;
  terminal: Terminal;
  value: number;
  limit: number;
}

/** The tightest of the library's limit at a pin and those of the constraints. */
export function limitAt({ limits }: Constraints, kind: LimitKind, { terminal, pin, node }: End): number {
  const { design, at } = kind === 'slew' ? limits.slew : kind === 'fanout' ? limits.fanout : limits.capacitance;
  let limit = at.size > 0 ? Math.min(design, at.get(terminal) ?? Infinity) : design;
  if (pin)
    limit = Math.min(limit, kind === 'slew' ? pin.maxSlew : kind === 'fanout' ? pin.maxFanout : pin.maxCapacitance);
  if (kind === 'slew' && node)
    for (const { tag } of node.arrivals)
      if (tag.clock) limit = Math.min(limit, tag.isClock ? tag.clock.maxSlew.clock : tag.clock.maxSlew.data);
  return limit;
}

export function fanoutOf(sinks: End[]): number {
  return sum(sinks, ({ pin }) => pin?.fanoutLoad ?? 1);
}

/** Slew is checked at every pin, and capacitance and fanout at the drivers. */
export function limitViolations({ order, constraints }: Timer): LimitViolation[] {
  const found: LimitViolation[] = [];
  const worst = (figures: number[]): number => Math.max(figures[LATE + RISE], figures[LATE + FALL]);
  for (const node of order) {
    if (node.level !== SWITCHING) continue;
    const check = (kind: LimitKind, end: End, value: number): void => {
      const limit = limitAt(constraints, kind, end);
      if (value > limit) found.push({ kind, node, terminal: end.terminal, value, limit });
    };
    for (const sink of node.sinks) check('slew', sink, worst(sink.slew));
    for (const driver of node.drivers) {
      check('slew', driver, worst(node.slew));
      check('capacitance', driver, worst(node.loads.map(({ total }) => total)));
      check('fanout', driver, fanoutOf(node.sinks));
    }
  }
  return found;
}
