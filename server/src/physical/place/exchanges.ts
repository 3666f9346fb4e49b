import { minBy, sum } from '../../base/collections';
import type { Point } from '../../base/geometry';
import type { Instance, Row } from '../../db/objects';
import type { Site } from '../../db/technology';

/** A run of free sites between fixed objects, with the cells in it from the left. */
export interface Segment {
  row: Row;
  from: number;
  to: number;
  cells: Instance[];
}

/** A cell goes to another segment, and a narrower one of that segment, if any, takes its place. */
export interface Exchange {
  leaving: Instance;
  other: Segment;
  coming?: Instance;
}

/** How many of the nearest segments with a free site are asked. */
const MOST_LENDERS = 12;

export function distanceTo({ row, from, to }: Segment, { x, y }: Point): number {
  return Math.abs(row.y - y) + Math.max(0, from - x, x - to);
}

/** Exchanges that leave `width` free in a segment, if they move cells by less than `mostCost`. `near` is by distance. */
export function planExchanges(
  home: Segment,
  near: Segment[],
  width: number,
  site: Site,
  mostCost: number,
): Exchange[] | undefined {
  const widthOf = (cell?: Instance): number => Math.ceil((cell?.macro.width ?? 0) / site.width) * site.width;
  const freeIn = ({ from, to, cells }: Segment): number => to - from - sum(cells, widthOf);
  const lenders = new Map<Segment, number>();
  for (const other of near) {
    if (lenders.size === MOST_LENDERS) break;
    if (other !== home && freeIn(other) > 0) lenders.set(other, freeIn(other));
  }
  const plan: Exchange[] = [];
  const isIdle = (cell?: Instance): boolean =>
    !cell || !plan.some(({ leaving, coming }) => leaving === cell || coming === cell);
  for (let [need, spent] = [width - freeIn(home), 0]; need > 0;) {
    const offers = [...lenders].flatMap(([other, free]) =>
      home.cells.flatMap((leaving) =>
        [undefined, ...other.cells].flatMap((coming) => {
          const gain = widthOf(leaving) - widthOf(coming);
          if (gain <= 0 || gain > free || !isIdle(leaving) || !isIdle(coming)) return [];
          const cost = coming
            ? 2 * (Math.abs(coming.x - leaving.x) + Math.abs(coming.y - leaving.y))
            : distanceTo(other, leaving);
          return { leaving, other, coming, gain, cost };
        }),
      ),
    );
    const best = minBy(offers, ({ cost, gain }) => (cost + site.height) / Math.min(gain, need));
    if (!best || (spent += best.cost) >= mostCost) return undefined;
    plan.push(best);
    lenders.set(best.other, lenders.get(best.other)! - best.gain);
    need -= best.gain;
  }
  return plan;
}
