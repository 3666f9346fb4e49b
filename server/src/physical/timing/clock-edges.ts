/** Which edges of two clocks a path is checked between. */
import type { Edge } from '../../formats/liberty/timing';
import type { Clock, Constraints } from '../../formats/sdc/constraints';
import type { Node } from './graph';
import { picksClock, type Ruling } from './tags';

export interface ClockEdge {
  clock: Clock;
  edge: Edge;
}

/** Periods that agree to this share of the longer one are taken to be multiples, as 3.333 is of 10. */
const TOLERANCE = 2e-4;

/** From the launching edge to the capturing one: the closest that follows it, or for hold the closest that does not. */
export function separation(
  launch: ClockEdge,
  capture: ClockEdge,
  isSetup: boolean,
  { setupCycles, holdCycles }: Ruling,
): number {
  const [start, end] = [launch.clock.period, capture.clock.period];
  const step = commonStep(start, end);
  const apart = capture.clock.edges[capture.edge] - launch.clock.edges[launch.edge];
  const setup = apart - step * Math.ceil(apart / step - 1 - 1e-9);
  const more = setupCycles ? (setupCycles.value - 1) * (setupCycles.cyclesOf === 'start' ? start : end) : 0;
  if (isSetup) return setup + more;
  return setup - step + more - (holdCycles ? holdCycles.value * (holdCycles.cyclesOf === 'end' ? end : start) : 0);
}

/** How long a clock stays as it is after an edge. */
export function pulseAfter({ clock: { edges, period }, edge }: ClockEdge): number {
  return edge === 0 ? edges[1] - edges[0] : period - (edges[1] - edges[0]);
}

export function areUnrelated(a: Clock, b: Clock, { clockGroups }: Constraints): boolean {
  return clockGroups.some((groups) => {
    const [first, second] = [a, b].map((clock) => groups.findIndex((group) => group.includes(clock)));
    return first !== second && (groups.length === 1 || (first >= 0 && second >= 0));
  });
}

export function uncertaintyOf(
  launch: Partial<ClockEdge>,
  capture: ClockEdge,
  kind: 'setup' | 'hold',
  constraints: Constraints,
): number {
  const across = constraints.crossUncertainties.findLast(
    (one) =>
      kind in one &&
      picksClock(one.from, launch.clock, launch.edge!) &&
      picksClock(one.to, capture.clock, capture.edge),
  );
  return (across ?? capture.clock.uncertainty)[kind] ?? 0;
}

/** The last net of the clock tree that two of its nets share. It cannot be early for one and late for the other. */
export function lastShared(a: Node | undefined, b: Node | undefined): Node | undefined {
  for (let one = a; one; one = one.clockParent)
    for (let other = b; other; other = other.clockParent) if (one === other) return one;
  return undefined;
}

function commonStep(a: number, b: number): number {
  const least = TOLERANCE * Math.max(a, b);
  if (Math.min(a, b) <= least) return Math.min(a, b);
  while (b > least) [a, b] = [b, Math.abs(a - b * Math.round(a / b))];
  return a;
}
