import type { Progress } from '../../model/progress';
import type { Target } from '../targets/target';
import type { Cell } from './cells';
import type { Floor } from './floor';
import { Mover } from './moves';
import { type Arc, slackOf, type Timing } from './timing';

const ROUNDS = 12;
const MOVES_A_ROUND = 10;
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
  const { wires, wireOf } = mover;
  let best = { delay: Infinity, restore: mover.snapshot() };
  for (let round = 0; round <= ROUNDS; round++) {
    progress.report('Rearranging modules', round / ROUNDS);
    floor.settle();
    const timing = time();
    if (timing.delay <= best.delay) best = { delay: timing.delay, restore: mover.snapshot() };
    if (round === ROUNDS) break;

    for (const wire of wires) wire.urgency = 0;
    for (let i = 0; i < arcs.length; i++) {
      const wire = wireOf[i];
      if (wire) wire.urgency = Math.max(wire.urgency, 1 - slackOf(arcs, i, timing) / (timing.delay || 1));
    }
    for (const wire of wires) {
      const square = wire.urgency * wire.urgency;
      const weight = square * square * square * square + BASE_WEIGHT * wire.count;
      wire.weight = round === 0 ? weight : (wire.weight + weight) / 2;
    }
    const left = Math.max(0, 1 - round / (ROUNDS - 2));
    for (let move = 0; move < MOVES_A_ROUND; move++) mover.sweep(FIRST_TEMPERATURE * target.wire(1, 0) * left * left);
  }
  best.restore();
  floor.settle();
}
