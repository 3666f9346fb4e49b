import { coolingSteps, geometric } from '../../../base/annealing';
import type { Random } from '../../../base/random';
import { POLARITIES } from '../../../formats/spice/circuit';
import { type Columns, EMPTY, type Order } from './columns';

/** What a gate pitch of width costs, within the room that is given and beyond it. */
const WIDTH = { within: 1, beyond: 9 };
const COOLING = geometric(5, 0.25);
const MOVES = { aPair: 60, most: 400_000 };

export interface Arrangement {
  order: Order;
  width: number;
  wiring: number;
}

/** Anneals the order of both strips, for the easiest wiring within `room`. */
export function arrange(columns: Columns, room: number, random: Random, effort = 1): Arrangement {
  const { count, fingers, pitch } = columns;
  const copy = ([n, p]: Order): Order => [n.slice(), p.slice()];
  let order = POLARITIES.map((polarity) => {
    const own = fingers.flatMap(({ transistor }, k) => (transistor.polarity === polarity ? 2 * k : []));
    return Int16Array.from({ length: count }, (_, k) => own[k] ?? EMPTY);
  }) as Order;
  const costOf = (one: Order, limit: number): number => {
    const width = columns.place(one);
    const cost = (WIDTH.within * width + WIDTH.beyond * Math.max(0, width - room)) / pitch;
    return cost > limit ? cost : cost + columns.wiring(one);
  };
  let trial = copy(order);
  let cost = costOf(order, Infinity);
  let best = { cost, order: copy(order) };
  const moves = effort * Math.min(MOVES.most, MOVES.aPair * fingers.length ** 2);
  for (const step of coolingSteps({ steps: 40, cooling: COOLING, moves }))
    for (let move = 0; move < step.moves; move++) {
      trial[0].set(order[0]);
      trial[1].set(order[1]);
      disturb(trial, count, random);
      const next = costOf(trial, cost + 12 * step.temperature);
      if (!random.accepts(next - cost, step.temperature)) continue;
      [order, trial, cost] = [trial, order, next];
      if (cost < best.cost) best = { cost, order: copy(order) };
    }
  return { order: best.order, width: columns.place(best.order), wiring: columns.wiring(best.order) };
}

/** Mirrors a stretch, moves one, or swaps two columns; in one strip or in both. */
function disturb(order: Order, count: number, random: Random): void {
  const [i, j] = [random.below(count), random.below(count)];
  const [from, to] = [Math.min(i, j), Math.max(i, j)];
  const cut = from + random.below(to - from + 1);
  const kind = random.below(8);
  const strips = random.below(4);
  const flips = random.below(4);
  for (let strip = 0; strip < 2; strip++) {
    if (strips === 1 - strip) continue;
    const row = order[strip];
    if (kind === 0) mirror(row, i, i);
    else if (kind < 3) mirror(row, from, to);
    else if (kind < 7) {
      // Mirroring both parts and then the whole exchanges them. A part that is left out comes back mirrored.
      if (flips !== 1) mirror(row, from, cut - 1);
      if (flips !== 2) mirror(row, cut, to);
      mirror(row, from, to);
    } else {
      [row[i], row[j]] = [row[j], row[i]];
      if (flips & 1) mirror(row, i, i);
      if (flips & 2) mirror(row, j, j);
    }
  }
}

function mirror(row: Int16Array, from: number, to: number): void {
  for (; from <= to; from++, to--) {
    const a = row[from];
    const b = row[to];
    row[from] = b === EMPTY ? b : b ^ 1;
    row[to] = a === EMPTY ? a : a ^ 1;
  }
}
