/**
 * MandM's initial allocation: clique partitioning for the units, and the left-edge algorithm for the registers.
 * Tseng and Siewiorek merge cliques in any order; we take the operations by their first step, which needs the fewest cliques.
 */
import { minBy, sum } from '../../../base/collections';
import { itemsIn, REGISTERS } from './problem';
import type { Timetable } from './timetable';

export interface FirstBinding {
  /** By item. */
  places: number[];
  /** By place: the units come first, kind by kind, and then the registers. */
  pools: number[];
}

export function firstBinding(schedule: Timetable): FirstBinding {
  const { problem, first } = schedule;
  const binding: FirstBinding = { places: problem.items.map(() => -1), pools: [] };
  for (let pool = 0; pool <= REGISTERS; pool++) {
    const items = itemsIn(problem, pool)
      .filter((item) => schedule.isUsed(item))
      .sort((a, b) => first[a] - first[b]);
    for (const group of pool === REGISTERS ? leftEdge(schedule, items) : cliques(schedule, items)) {
      for (const item of group) binding.places[item] = binding.pools.length;
      binding.pools.push(pool);
    }
  }
  // A twin that nothing reads yet takes no room.
  return { ...binding, places: binding.places.map((place) => (place < 0 ? binding.pools.length - 1 : place)) };
}

/** An operation joins the clique that it is compatible with and shares most values with. */
function cliques(schedule: Timetable, operations: number[]): number[][] {
  const { first, last, problem } = schedule;
  const all: number[][] = [];
  for (const operation of operations) {
    const { touches } = problem.operations[operation];
    const shared = (other: number): number =>
      sum(problem.operations[other].touches, (value) => Number(touches.includes(value)));
    const compatible = all.filter((clique) =>
      clique.every((other) => !schedule.meets(other, first[operation], last[operation])),
    );
    const best = minBy(compatible, (clique) => -sum(clique, shared));
    if (best) best.push(operation);
    else all.push([operation]);
  }
  return all;
}

function leftEdge({ first, last }: Timetable, values: number[]): number[][] {
  const registers: number[][] = [];
  for (const value of values) {
    const free = registers.find((held) => last[held.at(-1)!] < first[value]);
    if (free) free.push(value);
    else registers.push([value]);
  }
  return registers;
}
