/**
 * The allocation improvement of Choi and Levitan's MandM. The order of the operations on a busy unit freezes early and
 * decides much, so where the paper anneals once, we start several runs and let the less promising drop out.
 */
import { coolingSteps, geometric } from '../../../base/annealing';
import { indices, minBy, sum } from '../../../base/collections';
import type { Progress } from '../../../base/progress';
import type { Random } from '../../../base/random';
import { Annealer, type Solution } from './annealer';
import type { AllocateOptions } from './options';
import type { Block } from './stack';
import type { Timetable } from './timetable';

const TEMPERATURES = 50;
/** Bindings freeze in a narrow band, so the whole run is spent there. */
const COOLING = geometric(0.38, 0.24);
const MOVES_AN_ITEM = 18_000;
const MOST_MOVES = 2_500_000;
/** A move takes twice as long in a schedule of this many steps, so fewer are made. */
const SLOW_STEPS = 200;
/** A design too large to get all its moves has one run. */
const RUNS = 5;
const TEMPERATURES_A_HALVING = 7;

/** Each call of `start` gives a timetable of the first binding. */
export function improve(
  start: () => Timetable,
  blocks: Block[],
  { weights, effort, steps }: AllocateOptions,
  random: Random,
  progress: Progress,
): Solution {
  const wanted = MOVES_AN_ITEM * start().places.length;
  const moves = (effort * Math.min(MOST_MOVES, wanted)) / (1 + steps / SLOW_STEPS);
  const runs = indices(wanted > MOST_MOVES ? 1 : RUNS).map(() => new Annealer(start(), blocks, weights, random));
  const counts = indices(TEMPERATURES).map((step) =>
    Math.max(1, Math.round(runs.length / 2 ** Math.floor(step / TEMPERATURES_A_HALVING))),
  );
  const share = Math.ceil(moves / sum(counts, (count) => count));
  const schedule = { steps: TEMPERATURES, cooling: COOLING, moves: TEMPERATURES * share };
  let live = runs;
  for (const step of coolingSteps(schedule, (fraction) => progress.report('Binding', fraction))) {
    live = live.toSorted((a, b) => a.recentCost - b.recentCost).slice(0, counts[step.index]);
    for (const run of live) run.cool(step);
  }
  return minBy(runs, ({ bestCost }) => bestCost)!.best;
}
