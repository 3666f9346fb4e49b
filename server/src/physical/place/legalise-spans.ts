import { clamp, indices, sum } from '../../base/collections';
import { NONE } from '../../db/table';
import { capacityOf, type SiteFloor, type SiteSpan } from '../floorplan/spans';
import type { Centres } from './global';
import { packSpan, STRIP_CELLS } from './legalise';
import type { Arrangement, Problem } from './problem';

/** How many of the nearest spans with room are asked to take a full one's excess. More finds a nearer exchange, slowly. */
const NEAREST_SPANS = 8;

/**
 * Puts the first `count` cells into the free spans of a floor. The others, up to `evenCount`, are fillers that made the
 * density even, and only hold room open. Returns nothing if no exchange makes the cells fit.
 */
export function legaliseInSpans(
  problem: Problem,
  floor: SiteFloor,
  { xs, ys }: Centres,
  count: number,
  evenCount: number,
): Arrangement | undefined {
  const { widths, siteWidth } = problem;
  const { spans } = floor;
  const members = dealIntoSpans(
    widths,
    floor,
    indices(evenCount).sort((a, b) => xs[a] - xs[b]),
    ys,
  ).map((cells) => cells.filter((cell) => cell < count));
  if (!balance(problem, spans, members, xs)) return undefined;
  const arrangement = {
    ...floor,
    row: new Int32Array(widths.length),
    site: new Int32Array(widths.length),
    mirrored: new Uint8Array(widths.length),
  };
  spans.forEach(({ row, from, to }, k) =>
    packSpan(arrangement, members[k], row, from, to, (cell) => xs[cell] / siteWidth, widths),
  );
  return arrangement;
}

/** Goes through the floor in upright strips, and gives each span of a strip its share of the cells, from the bottom. */
function dealIntoSpans(widths: Int32Array, floor: SiteFloor, byX: number[], ys: Float64Array): number[][] {
  const { spans } = floor;
  const members = spans.map((): number[] => []);
  const fills = new Float64Array(spans.length);
  const density = sum(byX, (cell) => widths[cell]) / capacityOf(floor);
  const strips = Math.ceil(byX.length / (floor.rows * STRIP_CELLS));
  let [next, dealt] = [0, 0];
  for (let strip = 1; strip <= strips; strip++) {
    const edge = (strip * floor.sites) / strips;
    const owed = spans.map(({ from, to }, k) => Math.max(0, density * clamp(edge - from, 0, to - from) - fills[k]));
    const target = density * sum(spans, ({ from, to }) => clamp(edge - from, 0, to - from));
    const first = next;
    while (next < byX.length && (strip === strips || dealt + widths[byX[next]] / 2 <= target))
      dealt += widths[byX[next++]];
    const cells = byX.slice(first, next).sort((a, b) => ys[a] - ys[b]);
    const scale = sum(cells, (cell) => widths[cell]) / (sum(owed, (one) => one) || 1);
    let [k, room] = [0, scale * owed[0]];
    for (const cell of cells) {
      while (k < spans.length - 1 && room < widths[cell] / 2) room += scale * owed[++k];
      members[k].push(cell);
      fills[k] += widths[cell];
      room -= widths[cell];
    }
  }
  return members;
}

/** Passes the excess of full spans to those with room, by moving a cell or exchanging it for a narrower one. */
function balance(
  { widths, siteWidth, rowHeight }: Problem,
  spans: SiteSpan[],
  members: number[][],
  xs: Float64Array,
): boolean {
  const rooms = spans.map(({ from, to }, k) => to - from - sum(members[k], (cell) => widths[cell]));
  const rise = (a: number, b: number): number => Math.abs(spans[a].row - spans[b].row) * rowHeight;
  const gap = (x: number, { from, to }: SiteSpan): number => Math.max(0, from * siteWidth - x, x - to * siteWidth);
  for (const full of spans.keys()) {
    while (rooms[full] < 0) {
      const middle = ((spans[full].from + spans[full].to) * siteWidth) / 2;
      const away = (k: number): number => rise(k, full) + gap(middle, spans[k]);
      const roomy = indices(spans.length)
        .filter((k) => rooms[k] > 0)
        .sort((a, b) => away(a) - away(b));
      let best = { cost: Infinity, out: NONE, back: NONE, to: NONE };
      for (const [rank, to] of roomy.entries()) {
        if (rank >= NEAREST_SPANS && best.to !== NONE) break;
        for (const out of members[full]) {
          for (const back of [NONE, ...members[to]]) {
            const gain = widths[out] - (back === NONE ? 0 : widths[back]);
            if (gain <= 0 || gain > rooms[to]) continue;
            const shift =
              back === NONE
                ? rise(full, to) + gap(xs[out], spans[to])
                : 2 * rise(full, to) + Math.abs(xs[out] - xs[back]);
            const cost = shift / Math.min(gain, -rooms[full]);
            if (cost < best.cost) best = { cost, out, back, to };
          }
        }
      }
      if (best.to === NONE) return false;
      for (const [cell, source, target] of [
        [best.out, full, best.to],
        [best.back, best.to, full],
      ]) {
        if (cell === NONE) continue;
        members[source].splice(members[source].indexOf(cell), 1);
        members[target].push(cell);
        rooms[source] += widths[cell];
        rooms[target] -= widths[cell];
      }
    }
  }
  return true;
}
