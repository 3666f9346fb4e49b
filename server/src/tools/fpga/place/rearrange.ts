import { type Cooling, coolingSteps } from '../../../base/annealing';
import type { Progress } from '../../../base/progress';
import type { Target } from '../targets/target';
import type { Packing } from './cells';
import type { Floor } from './floor';
import { Mover } from './moves';
import { type Arc, slackOf, type Timing } from './timing';

/**
 * Temperatures are in delays of a wire between neighbours. `base` is what a connection weighs for its length alone,
 * against 1 for a critical wire. The covering has already ordered a datapath's modules.
 */
const BRIEF = { rounds: 12, sweeps: 10, temperature: 0.15, base: 0.003 };
/** Nothing has ordered the control logic, so a design with many such cells is melted first. */
const THOROUGH = { rounds: 60, sweeps: 20, temperature: 1.5, base: 0.003 };
/** In a device that is over half full, it takes short wires to be routed at all. */
const CROWDED = { rounds: 60, sweeps: 120, temperature: 3, base: 0.03 };
const MANY_LOOSE = 64;
/** The last rounds take only gains. */
const COLD_ROUNDS = 2;

/**
 * The paper's rearrangement pass (section 4.2.1): whole modules move, so that those of different trees can mingle, and
 * the mapping stays as it is. The paper clusters greedily. This takes a fixed number of seeded moves a module, weighs
 * wires by their slack, places the control logic too, and keeps the fastest layout that it sees.
 */
export function rearrange(
  floor: Floor,
  packing: Packing,
  arcs: Arc[],
  time: () => Timing,
  { target, seed, movesModules }: { target: Target; seed: number; movesModules: boolean },
  progress: Progress,
): void {
  const mover = new Mover(floor, packing, arcs, target, seed, movesModules);
  const isCrowded = 2 * packing.cells.length > floor.xs.length * floor.rows * target.cellsPerTile;
  const { rounds, sweeps, temperature, base } =
    !floor.isDevice || packing.loose.length < MANY_LOOSE ? BRIEF : isCrowded ? CROWDED : THOROUGH;
  const cooling: Cooling = (fraction) => {
    const left = Math.max(0, 1 - (fraction * (rounds - 1)) / (rounds - COLD_ROUNDS));
    return temperature * target.wire(1, 0) * left * left;
  };
  const schedule = { steps: rounds, cooling, moves: rounds * sweeps };
  let timing = time();
  let best = { delay: timing.delay, restore: mover.snapshot() };
  for (const round of coolingSteps(schedule, (fraction) => progress.report('Rearranging modules', fraction))) {
    reweigh(mover, arcs, timing, base, round.index === 0);
    for (let sweep = 0; sweep < round.moves; sweep++) mover.sweep(round.temperature);
    floor.settle();
    timing = time();
    if (timing.delay <= best.delay) best = { delay: timing.delay, restore: mover.snapshot() };
  }
  best.restore();
  floor.settle();
}

/** A wire weighs more the less slack it has. Half of its old weight stays, so that critical paths do not take turns. */
function reweigh({ wires, wireOf }: Mover, arcs: Arc[], timing: Timing, base: number, isFirst: boolean): void {
  for (const wire of wires) wire.urgency = 0;
  for (let i = 0; i < arcs.length; i++) {
    const wire = wireOf[i];
    if (wire) wire.urgency = Math.max(wire.urgency, 1 - slackOf(arcs, i, timing) / (timing.delay || 1));
  }
  for (const wire of wires) {
    const square = wire.urgency * wire.urgency;
    const weight = square * square * square * square + base * wire.count;
    wire.weight = isFirst ? weight : (wire.weight + weight) / 2;
  }
}
