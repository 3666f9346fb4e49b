import { type Cooling, coolingSteps } from '../../../base/annealing';
import type { Progress } from '../../../base/progress';
import type { Target } from '../targets/target';
import type { Cell } from './cells';
import type { Floor } from './floor';
import { Mover } from './moves';
import { type Arc, slackOf, type Timing } from './timing';

const ROUNDS = 12;
const SWEEPS_A_ROUND = 10;
/** The last rounds take only gains. */
const COLD_ROUNDS = 2;
/** What a connection weighs for its length alone, against 1 for a critical wire. */
const BASE_WEIGHT = 0.003;
/** In delays of a wire between neighbours. */
const FIRST_TEMPERATURE = 0.15;

/**
 * The paper's rearrangement pass (section 4.2.1): whole modules move, so that those of different trees can mingle, and
 * the mapping stays as it is. The paper clusters greedily. This takes a fixed number of seeded moves a module, weighs
 * wires by their slack, places the control logic too, and keeps the fastest layout that it sees.
 */
export function rearrange(
  floor: Floor,
  loose: Cell[],
  arcs: Arc[],
  time: () => Timing,
  { target, seed, movesModules }: { target: Target; seed: number; movesModules: boolean },
  progress: Progress,
): void {
  const mover = new Mover(floor, new Set(loose), arcs, target, seed, movesModules);
  const cooling: Cooling = (fraction) => {
    const left = Math.max(0, 1 - (fraction * (ROUNDS - 1)) / (ROUNDS - COLD_ROUNDS));
    return FIRST_TEMPERATURE * target.wire(1, 0) * left * left;
  };
  const schedule = { steps: ROUNDS, cooling, moves: ROUNDS * SWEEPS_A_ROUND };
  let timing = time();
  let best = { delay: timing.delay, restore: mover.snapshot() };
  for (const round of coolingSteps(schedule, (fraction) => progress.report('Rearranging modules', fraction))) {
    reweigh(mover, arcs, timing, round.index === 0);
    for (let sweep = 0; sweep < round.moves; sweep++) mover.sweep(round.temperature);
    floor.settle();
    timing = time();
    if (timing.delay <= best.delay) best = { delay: timing.delay, restore: mover.snapshot() };
  }
  best.restore();
  floor.settle();
}

/** A wire weighs more the less slack it has. Half of its old weight stays, so that critical paths do not take turns. */
function reweigh({ wires, wireOf }: Mover, arcs: Arc[], timing: Timing, isFirst: boolean): void {
  for (const wire of wires) wire.urgency = 0;
  for (let i = 0; i < arcs.length; i++) {
    const wire = wireOf[i];
    if (wire) wire.urgency = Math.max(wire.urgency, 1 - slackOf(arcs, i, timing) / (timing.delay || 1));
  }
  for (const wire of wires) {
    const square = wire.urgency * wire.urgency;
    const weight = square * square * square * square + BASE_WEIGHT * wire.count;
    wire.weight = isFirst ? weight : (wire.weight + weight) / 2;
  }
}
