/** Not in the paper: force-directed scheduling ignores registers and often leaves a unit too many, so we try for fewer. */
import { coolingSteps, linear } from '../../../base/annealing';
import { indices, sum } from '../../../base/collections';
import type { Progress } from '../../../base/progress';
import type { Random } from '../../../base/random';
import { UNIT_KINDS } from '../../../formats/settings/unit-kinds';
import type { AllocateOptions } from './options';
import { type Problem, REGISTERS } from './problem';
import { Timetable } from './timetable';

const MOVES_AN_OPERATION = 600;
const MOST_MOVES = 150_000;
/** A move takes longer the more steps a value can live, so beyond this many there are fewer moves. */
const LONG_SCHEDULE = 400;
const COOLING = linear(0.6, 0.1);

/** The timetable of a schedule with each pool as one place, whose `peak` is how many units or registers it needs. */
export function pooled(problem: Problem, steps: number, starts: ArrayLike<number>): Timetable {
  return new Timetable(
    problem,
    steps,
    { starts, places: problem.items.map(({ pool }) => pool) },
    new Array<number>(REGISTERS + 1).fill(0),
  );
}

/** Takes away one unit after another, the largest kinds first and the registers last, for as long as the operations can be moved to fit. */
export function tighten(
  problem: Problem,
  steps: number,
  starts: ArrayLike<number>,
  areas: AllocateOptions['areas'],
  random: Random,
  progress: Progress,
): Timetable {
  const order = [...indices(REGISTERS).sort((a, b) => areas[UNIT_KINDS[b]] - areas[UNIT_KINDS[a]]), REGISTERS];
  let best = pooled(problem, steps, starts);
  order.forEach((pool, rank) => {
    const work = sum(problem.operations, (operation) => (operation.pool === pool ? operation.hold : 0));
    // The bite doubles while it succeeds, and the first failure with a single one ends the search.
    for (let bite = 1; bite >= 1 && best.peak(pool) > Math.ceil(work / steps);) {
      progress.report('Saving units and registers', rank / order.length);
      const capacities = indices(REGISTERS + 1).map((other) =>
        other === REGISTERS && pool !== REGISTERS
          ? problem.items.length
          : best.peak(other) - (other === pool ? bite : 0),
      );
      const trial = new Timetable(problem, steps, best.choices(), capacities);
      const fits = capacities[pool] >= work / steps && fit(trial, random);
      if (fits) best = pooled(problem, steps, trial.first);
      bite = fits ? 2 * bite : Math.min(1, bite - 1);
    }
  });
  return best;
}

function fit(timetable: Timetable, random: Random): boolean {
  const operationCount = timetable.problem.operations.length;
  const wanted = Math.min(MOST_MOVES, MOVES_AN_OPERATION * operationCount);
  const moves = Math.ceil(wanted / Math.max(1, timetable.steps / LONG_SCHEDULE));
  for (const { temperature } of coolingSteps({ steps: moves, cooling: COOLING, moves })) {
    if (timetable.excess === 0) break;
    const operation = random.below(operationCount);
    const step = timetable.otherStep(operation, random);
    if (step === 0) continue;
    const { excess } = timetable;
    timetable.shift(operation, step);
    if (random.accepts(timetable.excess - excess, temperature)) timetable.keep();
    else timetable.undo();
  }
  return timetable.excess === 0;
}
