import { clamp, indices, minBy, sum } from '../../base/collections';
import { dealEvenly } from './deal';
import type { Centres } from './global';
import { type Arrangement, type Floor, type Problem, totalSites } from './problem';

/** About how many cells of each row are settled at a time. */
export const STRIP_CELLS = 6;

/**
 * Puts evenly spread cells into rows that may be nearly full. They are dealt out in upright strips, and the floor is
 * widened only if no exchange makes the rows fit.
 */
export function legalise(problem: Problem, floor: Floor, { xs, ys }: Centres): Arrangement {
  const { widths } = problem;
  const byX = indices(widths.length).sort((a, b) => xs[a] - xs[b]);
  const count = Math.ceil(widths.length / (floor.rows * STRIP_CELLS));
  const edge = (strip: number): number => Math.round((strip * byX.length) / count);
  const strips = indices(count).map((strip) => byX.slice(edge(strip), edge(strip + 1)).sort((a, b) => ys[a] - ys[b]));
  const rows = dealEvenly(strips, floor.rows, (cell) => widths[cell]);
  const fills = Int32Array.from(rows, (row) => sum(row, (cell) => widths[cell]));
  let { sites } = floor;
  while (!balance(problem, rows, fills, sites, xs)) sites += Math.ceil(totalSites(problem) / floor.rows / 200);
  return packRows(problem, rows, sites, xs);
}

/** Passes the excess of full rows along to rows with room, by moving or exchanging cells that lie close. */
function balance({ widths }: Problem, rows: number[][], fills: Int32Array, sites: number, xs: Float64Array): boolean {
  for (let tries = 0; tries < 40 * rows.length; tries++) {
    const full = fills.findIndex((fill) => fill > sites);
    if (full < 0) return true;
    const roomy = minBy(
      indices(rows.length).filter((row) => fills[row] < sites),
      (row) => Math.abs(row - full),
    );
    if (roomy === undefined) return false;
    const step = Math.sign(roomy - full);
    const wanted = Math.min(fills[full] - sites, sites - fills[roomy]);
    for (let from = full, to = full + step; from !== roomy; to += step) {
      let best = { cost: Infinity, out: -1, back: -1 };
      for (const out of rows[from]) {
        for (let k = -1; k < rows[to].length; k++) {
          const back = k < 0 ? -1 : rows[to][k];
          const gain = widths[out] - (back < 0 ? 0 : widths[back]);
          if (gain <= 0 || gain > (from === full && to === roomy ? sites - fills[to] : wanted)) continue;
          const cost = (back < 0 ? 0 : Math.abs(xs[out] - xs[back])) / gain;
          if (cost < best.cost) best = { cost, out, back };
        }
      }
      if (best.out < 0 && to === roomy) return false;
      if (best.out < 0) continue;
      for (const [cell, source, target] of [
        [best.out, from, to],
        [best.back, to, from],
      ]) {
        if (cell < 0) continue;
        rows[source].splice(rows[source].indexOf(cell), 1);
        rows[target].push(cell);
        fills[source] -= widths[cell];
        fills[target] += widths[cell];
      }
      from = to;
    }
  }
  return false;
}

/** Sets each row's cells in the order of their wanted centres, as near to them as the others allow. */
export function packRows(
  { widths, siteWidth }: Problem,
  rows: number[][],
  sites: number,
  xs: Float64Array,
): Arrangement {
  const count = widths.length;
  const arrangement = {
    rows: rows.length,
    sites,
    row: new Int32Array(count),
    site: new Int32Array(count),
    mirrored: new Uint8Array(count),
  };
  rows.forEach((cells, row) => packSpan(arrangement, cells, row, 0, sites, (cell) => xs[cell] / siteWidth, widths));
  return arrangement;
}

/**
 * The same for the sites `from` up to `to` of one row, with the least sum of squared moves: the row step of Spindler,
 * Schlichtmann and Johannes's "Abacus". `wanted` gives a cell's centre in sites.
 */
export function packSpan(
  arrangement: Arrangement,
  cells: number[],
  row: number,
  from: number,
  to: number,
  wanted: (cell: number) => number,
  widths: Int32Array,
): void {
  // Cells that would overlap form a cluster, which lies at the mean of where each would have it start.
  const clusters: { first: number; width: number; count: number; total: number; start: number }[] = [];
  cells.sort((a, b) => wanted(a) - wanted(b));
  cells.forEach((cell, first) => {
    // A cell that is only sent to one end must not drag its neighbours there.
    const total = clamp(wanted(cell) - widths[cell] / 2, from, to - widths[cell]);
    let own = { first, width: widths[cell], count: 1, total, start: 0 };
    for (;;) {
      own.start = Math.min(to - own.width, Math.max(from, Math.round(own.total / own.count)));
      const last = clusters.at(-1);
      if (!last || last.start + last.width <= own.start) break;
      last.total += own.total - own.count * last.width;
      last.count += own.count;
      last.width += own.width;
      own = clusters.pop()!;
    }
    clusters.push(own);
  });
  for (const { first, count, start } of clusters)
    for (let k = first, edge = start; k < first + count; edge += widths[cells[k++]]) {
      arrangement.row[cells[k]] = row;
      arrangement.site[cells[k]] = edge;
    }
}
