import { sum } from '../../base/collections';
import { bounds, type Point, pointBox } from '../../base/geometry';
import { lookUp } from '../../formats/liberty/timing';
import type { Terminal } from '../../formats/sdc/constraints';
import { wireLength } from '../timing/estimate';
import { type Choice, outputOf } from './choices';
import { arcsBetween } from './stage';
import type { Workshop } from './workshop';

/** A pin that a tree of buffers must reach. */
export interface Leaf extends Point {
  terminal: Terminal;
  capacitance: number;
}

export function loadOf({ wireCapacitance }: Workshop, leaves: Leaf[], from?: Point): number {
  return (
    sum(leaves, ({ capacitance }) => capacitance) + wireCapacitance * wireLength(from ? [from, ...leaves] : leaves)
  );
}

export function centreOf(points: Point[]): Point {
  return { x: sum(points, ({ x }) => x) / points.length, y: sum(points, ({ y }) => y) / points.length };
}

/** As few groups of neighbours as keep within a load and a count, all of about the same load. */
export function clustersOf<T extends Leaf>(shop: Workshop, leaves: T[], mostLoad: number, mostCount: number): T[][] {
  const fits = (group: T[]): boolean =>
    group.length === 1 || (group.length <= mostCount && loadOf(shop, group) <= mostLoad);
  let count = Math.max(
    1,
    Math.ceil(leaves.length / mostCount),
    Math.ceil(sum(leaves, ({ capacitance }) => capacitance) / mostLoad),
  );
  for (; ; count = Math.ceil(1.06 * count)) {
    const groups = divided(shop, leaves, Math.min(count, leaves.length));
    if (groups.every(fits)) return groups;
  }
}

/** Cuts across the longer side, so the registers of a stage, which stand in a line, share straight runs of wire. */
function divided<T extends Leaf>(shop: Workshop, leaves: T[], count: number): T[][] {
  if (count === 1) return [leaves];
  const { x0, y0, x1, y1 } = bounds(leaves.map(pointBox));
  const [along, across] = x1 - x0 > y1 - y0 ? (['x', 'y'] as const) : (['y', 'x'] as const);
  const sorted = leaves.toSorted((a, b) => a[along] - b[along] || a[across] - b[across] || a.terminal - b.terminal);
  const first = count >> 1;
  const within = (at: number): number => Math.max(first, Math.min(leaves.length - (count - first), Math.round(at)));
  let cut = within((leaves.length * first) / count);
  // Where the pins lie further apart, a group has more wire, and so takes fewer of them.
  if (leaves.length <= 400) {
    const [left, right] = [
      loadOf(shop, sorted.slice(0, cut)) / cut,
      loadOf(shop, sorted.slice(cut)) / (leaves.length - cut),
    ];
    if (left + right > 0) cut = within((leaves.length * first * right) / (first * right + (count - first) * left));
  }
  return [...divided(shop, sorted.slice(0, cut), first), ...divided(shop, sorted.slice(cut), count - first)];
}

/** The worse edge of a buffer, and the better one's delay. */
export function bufferDelay(
  { cell }: Choice,
  inputSlew: number,
  load: number,
): { delay: number; least: number; slew: number } {
  const arcs = arcsBetween(cell, cell.inputs[0], outputOf(cell));
  const delays = arcs.map(({ delay }) => lookUp(delay, inputSlew, load));
  return {
    delay: Math.max(...delays),
    least: Math.min(...delays),
    slew: Math.max(...arcs.map(({ slew }) => lookUp(slew, inputSlew, load))),
  };
}

/** The most load that a buffer drives within a slew. */
export function reachOf(choice: Choice, slew: number): number {
  let [load, step] = [0, 4];
  for (; step > 1e-5; step /= 2) if (bufferDelay(choice, slew, load + step).slew <= slew) load += step;
  return Math.min(load, 0.8 * choice.cell.pins.get(outputOf(choice.cell))!.maxCapacitance);
}

export function inputCapacitance({ cell }: Choice): number {
  return Math.max(...cell.pins.get(cell.inputs[0])!.capacitance);
}

/** The slew of the library's best buffer when it drives so many like itself: a measure of the process's speed. */
export function naturalSlew({ choices }: Workshop, fanout: number): number {
  return Math.min(...choices.buffers.map((one) => bufferDelay(one, 0, fanout * inputCapacitance(one)).slew));
}
