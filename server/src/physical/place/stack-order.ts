/** Starts the placement of an allocated datapath with its units and registers side by side, in the order of its stack. */
import { minBy, sum } from '../../base/collections';
import type { Point } from '../../base/geometry';
import type { Instance } from '../../db/objects';
import type { Centres } from './global';
import type { Problem } from './problem';

const ROUNDS = 30;
/** A net with more pins is a control line or a clock, and says little of where they lie. */
const MOST_PINS = 12;

/** A weak push at first lets the gates of a multiplexer slide to the words that they read. */
const FIRST_PUSH = 0.02;
/** Where among the slices the controller may lie. A larger design than this tries only the first. */
const CONTROLLERS = [0, 0.5, 1];
const MOST_CELLS = 10_000;

/**
 * The stack says nothing of which way it runs, or where its controller lies, so each way is placed and the shortest
 * kept. The usual start takes part too, since a large multiplier has no use for a strip of the stack.
 */
export function placeFromStack(
  stack: string[],
  cells: Instance[],
  problem: Problem,
  place: (from?: Point[], push?: number) => Centres,
): Centres {
  const starts = stackStarts(stack, cells, problem);
  const all = [place(), ...starts.map((start) => place(start, FIRST_PUSH))];
  return minBy(all, (centres) => lengthOf(problem, centres))!;
}

/** A net of many pins needs more than the half-perimeter of their box: the more, the nearer that is to a square. */
function lengthOf({ nets }: Problem, { xs, ys }: Centres): number {
  return sum(nets, ({ pins }) => {
    const [width, height] = [xs, ys].map(
      (at) => at[minBy(pins, ({ cell }) => -at[cell])!.cell] - at[minBy(pins, ({ cell }) => at[cell])!.cell],
    );
    return width + height + Math.min(width, height) * Math.max(0, 0.7 * Math.sqrt(pins.length) - 1.2);
  });
}

/** Places for the cells, as shares of the floor's sides. None, if their names show that the stack is not of these cells. */
export function stackStarts(stack: string[], cells: Instance[], problem: Problem): Point[][] {
  const ranks = new Map(stack.map((name, rank) => [name, rank]));
  // A place's name leads those of its instances and nets, as in `slice3.r1_in_g0` and `multiplier1_array.s2_cell`.
  const words = cells.map(({ name }) => name.split(/[./]/).map((part) => /^[a-z\d]*/i.exec(part)![0]));
  const places = words.map((own) => own.map((word) => ranks.get(word)).find((rank) => rank !== undefined));
  const bits = words.map(([first]) => (/^slice\d+$/.test(first) ? Number(first.slice('slice'.length)) : undefined));
  const areaWhere = (holds: (cell: number) => boolean): number =>
    sum(cells.keys(), (cell) => (holds(cell) ? cells[cell].macro.width : 0));
  const [stacked, all] = [areaWhere((cell) => places[cell] !== undefined), areaWhere(() => true)];
  if (stacked < all / 2) return [];

  const lengths = stack.map(() => 0);
  for (const [cell, rank] of places.entries())
    if (rank !== undefined) lengths[rank] += cells[cell].macro.width / stacked;
  let end = 0;
  const middles = lengths.map((length) => (end += length) - length / 2);
  const control = 1 - stacked / all;
  const slices = 1 + bits.reduce((most: number, bit) => Math.max(most, bit ?? 0), 0);
  const xs = amongNeighbours(
    problem,
    places.map((rank) => (rank === undefined ? undefined : middles[rank])),
  );
  const ys = amongNeighbours(
    problem,
    bits.map((bit) => (bit === undefined ? undefined : (bit + 0.5) / slices)),
  );
  return CONTROLLERS.slice(0, cells.length > MOST_CELLS ? 1 : undefined).flatMap((at) => {
    const across = cells.map((_, cell) => {
      const isControl = places[cell] === undefined && bits[cell] === undefined;
      const y = isControl ? at * (1 - control) + control / 2 : ys[cell] * (1 - control) + (ys[cell] > at ? control : 0);
      return { x: xs[cell], y };
    });
    return [across, across.map(({ x, y }) => ({ x: y, y: x }))];
  });
}

/** Fills the gaps in one coordinate: each such cell moves, again and again, to the mean of its nets' centres. */
function amongNeighbours({ nets }: Problem, given: (number | undefined)[]): number[] {
  const small = nets.map(({ pins }) => pins.map(({ cell }) => cell).filter((cell) => cell < given.length));
  let at = given.map((share) => share ?? 0.5);
  for (let round = 0; round < ROUNDS; round++) {
    const [totals, weights] = [new Float64Array(at.length), new Float64Array(at.length)];
    for (const net of small) {
      const weight = net.length > MOST_PINS ? 0.05 : 1;
      const centre = sum(net, (cell) => at[cell]) / net.length;
      for (const cell of net) {
        totals[cell] += weight * centre;
        weights[cell] += weight;
      }
    }
    at = given.map((share, cell) => share ?? (weights[cell] > 0 ? totals[cell] / weights[cell] : 0.5));
  }
  return at;
}
