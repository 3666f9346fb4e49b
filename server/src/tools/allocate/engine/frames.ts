import { indices, minBy } from '../../../base/collections';
import type { Problem } from './problem';

/** The earliest and the latest step in which each operation can start. Steps count from 1. */
export interface Frames {
  earliest: number[];
  latest: number[];
}

/** `fixed` holds a step for each operation that has one already, and 0 for the others. */
export function framesOf({ operations }: Problem, steps: number, fixed: number[] = []): Frames {
  const earliest = operations.map((_, operation) => fixed[operation] || 1);
  const latest = operations.map(({ delay }, operation) => fixed[operation] || steps + 1 - delay);
  operations.forEach(({ delay, behind }, operation) => {
    for (const other of behind) earliest[other] = Math.max(earliest[other], earliest[operation] + delay);
  });
  for (let operation = operations.length - 1; operation >= 0; operation--) {
    const { delay, behind } = operations[operation];
    for (const other of behind) latest[operation] = Math.min(latest[operation], latest[other] - delay);
  }
  return { earliest, latest };
}

export interface CriticalPath {
  /** The fewest that will do; never under 1. */
  steps: number;
  path: { operation: number; first: number; last: number }[];
}

export function criticalPath(problem: Problem): CriticalPath {
  const { operations } = problem;
  const { earliest } = framesOf(problem, 0);
  const last = (operation: number): number => earliest[operation] + operations[operation].delay - 1;
  const slowest = (among: number[]): number | undefined => minBy(among, (operation) => -last(operation));
  const path: CriticalPath['path'] = [];
  for (let at = slowest(indices(operations.length)); at !== undefined; at = slowest(operations[at].before))
    path.unshift({ operation: at, first: earliest[at], last: last(at) });
  return { steps: path.at(-1)?.last ?? 1, path };
}
