import { indices, minBy } from '../../../base/collections';
import { onLayer, type Shape } from '../../../base/geometry';
import type { Progress } from '../../../base/progress';
import { Random } from '../../../base/random';
import { withoutHidden } from '../job/masks';
import { type Columns, columnsFor, EMPTY, type Order } from './columns';
import type { RowSpec } from './fingers';
import { finish } from './finish';
import { type Floor, floorOf } from './floor';
import { type Arrangement, arrange } from './order';
import { Wiring } from './wire';

/** At each width: how many orders are annealed, how many of them are wired, and how often one that nearly fits is spread anew. */
const TRIES = { annealed: 5, wired: 3, spread: 3 };
/** With so few nets in trouble, another spread may do. */
const NEARLY = 4;
/** The search gives up at this many times the least width, and a few sites more. It goes on by a site for each `stride` of them. */
const WIDEST = { times: 1.8, sites: 4, stride: 24 };

export interface RowLayout {
  floor: Floor;
  /** By net. */
  nets: Shape[][];
  /** All of the masks. */
  shapes: Shape[];
}

/** Finds the narrowest cell that can be wired, a site at a time. */
export function drawRowCell(spec: RowSpec, progress: Progress): RowLayout | undefined {
  const { style, circuit, pins } = spec;
  const site = style.site.width;
  const random = new Random(spec.seed);
  const report = (): void => progress.report(`Drawing ${circuit.name}`, 0);
  if (circuit.transistors.length === 0) {
    const width = site * Math.max(1, 2 * pins.length);
    const wiring = new Wiring(spec, { width, channels: [], diffusions: { n: [], p: [] }, junctions: [], stems: [] });
    return wiring.run(random, report) ? layoutOf(spec, wiring) : undefined;
  }
  const columns = columnsFor(spec);
  const found: Arrangement[] = [];
  const anneal = (room: number): void => {
    for (let k = 0; k < TRIES.annealed; k++) {
      report();
      found.push(arrange(columns, room, random));
    }
  };
  const wire = (width: number, levels?: number): Wiring | undefined => {
    // Room to spare is worth as much as the wire that would cross it.
    const rank = (one: Arrangement): number => one.wiring + one.width / columns.pitch;
    const fitting = new Map(found.filter((one) => one.width <= width).map((one) => [rank(one), one.order]));
    for (const [, order] of [...fitting].sort(([a], [b]) => a - b).slice(0, TRIES.wired)) {
      const troubles: Shape[] = [];
      for (let trial = 0; trial < TRIES.spread; trial++) {
        spread(columns, order, width, style.step, troubles);
        const wiring = new Wiring(spec, floorOf(spec, columns, order, width), levels);
        if (wiring.run(random, report)) return wiring;
        if (wiring.fewest > NEARLY) break;
        troubles.push(...wiring.troubles.slice(-wiring.troubles.length / 2));
      }
    }
    return undefined;
  };
  anneal(0);
  const least = site * Math.ceil(Math.min(...found.map(({ width }) => width)) / site);
  const stride = site * Math.ceil(least / site / WIDEST.stride);
  for (let width = least; width <= WIDEST.times * least + WIDEST.sites * site; width += stride) {
    anneal(width);
    const wiring = wire(width);
    if (!wiring) continue;
    // The router above needs the top metal, so a cell that hardly does is tried without.
    const tops = wiring.netsOnTop();
    return layoutOf(spec, (tops > 0 && tops <= NEARLY && wire(width, style.levels.length - 1)) || wiring);
  }
  return undefined;
}

/** Places the columns across all of `width`, with the spare room where many nets pass or there was trouble. */
function spread(columns: Columns, order: Order, width: number, step: number, troubles: Shape[]): void {
  const { count, xs, pitch } = columns;
  const scale = columns.place(order) / width;
  columns.wiring(order);
  const gaps = [...indices(count).filter((k) => order.some((strip) => strip[k] !== EMPTY)), count];
  const needs = gaps.map((k, at) => {
    const middle = ((at > 0 ? xs[gaps[at - 1]] : 0) + (k < count ? xs[k] : scale * width)) / 2;
    const near = troubles.filter(({ x0, x1 }) => Math.abs((scale * (x0 + x1)) / 2 - middle) < pitch);
    return 1 + (k < count ? columns.passing[k] : 0) + (10 * gaps.length * near.length) / (troubles.length + 1);
  });
  const extra = indices(count + 1).map(() => 0);
  for (;;) {
    const gap = gaps[minBy(gaps.keys(), (at) => (1 + (2 * extra[gaps[at]]) / step) / needs[at])!];
    extra[gap] += step;
    if (columns.place(order, extra) <= width) continue;
    extra[gap] -= step;
    return void columns.place(order, extra);
  }
}

function layoutOf({ style, circuit }: RowSpec, wiring: Wiring): RowLayout {
  finish(wiring);
  const { floor } = wiring;
  const { width, diffusions } = floor;
  const nets = wiring.routes.map(({ fixed, shapes }) => withoutHidden([...fixed, ...shapes]));
  const shapes = [
    ...style.surround({
      width,
      diffusions,
      polyCuts: nets.flat().filter(({ layer }) => layer === style.polyCut),
      models: circuit.transistors.map(({ polarity, model }) => style.modelOf(polarity, model)!),
    }),
    ...[...diffusions.n, ...diffusions.p].map((one) => onLayer(style.active, one)),
    ...nets.flat(),
  ];
  return { floor, nets, shapes };
}
