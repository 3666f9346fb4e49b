/** Paulin and Knight's force-directed scheduling, as MandM uses it. The forces are weighted by the units' areas. */
import { indices } from '../../../base/collections';
import type { Progress } from '../../../base/progress';
import { UNIT_KINDS } from '../../../formats/settings/unit-kinds';
import { type Frames, framesOf } from './frames';
import type { AllocateOptions } from './options';
import { itemsIn, type Problem } from './problem';

/** A round weighs at most about this many choices, so that a large graph with much slack stays quick. */
const CHOICES_A_ROUND = 10_000;

/** The step in which each operation starts. */
export function forceDirected(
  problem: Problem,
  steps: number,
  areas: AllocateOptions['areas'],
  progress: Progress,
): number[] {
  const { operations } = problem;
  const fixed = operations.map(() => 0);
  for (;;) {
    const frames = framesOf(problem, steps, fixed);
    const { earliest, latest } = frames;
    const free = indices(operations.length).filter((operation) => earliest[operation] < latest[operation]);
    if (free.length === 0) return earliest;
    progress.report('Scheduling', 1 - free.length / operations.length);
    const load = expectedLoad(areas, problem, steps, frames);
    const force = (operation: number, from: number, to: number): number =>
      load(operation, Math.max(from, earliest[operation]), Math.min(to, latest[operation])) -
      load(operation, earliest[operation], latest[operation]);
    let best = { operation: 0, step: 0, total: Infinity };
    let choices = 0;
    for (const operation of free) {
      const { delay, before, behind } = operations[operation];
      for (let step = earliest[operation]; step <= latest[operation]; step++, choices++) {
        let total = force(operation, step, step);
        for (const other of before) total += force(other, 1, step - operations[other].delay);
        for (const other of behind) total += force(other, step + delay, steps);
        if (total < best.total) best = { operation, step, total };
      }
      if (choices > CHOICES_A_ROUND) break;
    }
    fixed[best.operation] = best.step;
  }
}

/** From the distribution graphs: the mean load that an operation meets if it starts anywhere between two steps. */
function expectedLoad(
  areas: AllocateOptions['areas'],
  problem: Problem,
  steps: number,
  { earliest, latest }: Frames,
): (operation: number, from: number, to: number) => number {
  const sums = UNIT_KINDS.map((kind, pool) => {
    const members = itemsIn(problem, pool);
    if (members.length === 0) return [];
    const { hold } = problem.operations[members[0]];
    const slopes = new Float64Array(steps + 2);
    for (const operation of members) {
      const chance = 1 / (latest[operation] - earliest[operation] + 1);
      for (let held = 0; held < hold; held++) {
        slopes[earliest[operation] + held] += chance;
        slopes[latest[operation] + held + 1] -= chance;
      }
    }
    const distribution = runningSums(slopes);
    const upTo = runningSums(distribution);
    return runningSums(
      upTo.map((_, step) => step && areas[kind] * (upTo[Math.min(steps, step + hold - 1)] - upTo[step - 1])),
    );
  });
  return (operation, from, to) => {
    const own = sums[problem.operations[operation].pool];
    return (own[to] - own[from - 1]) / (to - from + 1);
  };
}

function runningSums(values: Float64Array): Float64Array {
  let total = 0;
  return values.map((value) => (total += value));
}
