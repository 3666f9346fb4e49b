import { chunks, groupBy, indices, sum } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { overlap } from '../../base/geometry';
import type { Database } from '../../db/database';
import { cellBox, isFixed, placementBlockages, rowBox } from '../../db/shapes';
import { freeSpans } from '../place/fill';
import type { Floor } from '../place/problem';
import { type TapPlan, tapsFor } from '../place/taps';

/** A run of free sites in one row, counted from the core's lower left corner. */
export interface SiteSpan {
  row: number;
  from: number;
  /** Where the room for cells ends. That for the span's taps follows. */
  to: number;
  taps: TapPlan;
}

/** The rows as a grid of sites. What no span holds is taken. */
export interface SiteFloor extends Floor {
  spans: SiteSpan[];
}

export function capacityOf({ spans }: SiteFloor): number {
  return sum(spans, ({ from, to }) => to - from);
}

/** What fixed instances and blockages leave of the rows. `widest` is the width of the widest cell to come. */
export function siteFloorOf(db: Database, widest: number): SiteFloor {
  const { site, tap } = db.process;
  const { core } = db.floorplan;
  const taken = [...placementBlockages(db), ...db.instances.all().filter(isFixed).map(cellBox)];
  const free = db.rows.all().flatMap((row) => {
    const box = rowBox(row);
    if (
      row.rows > 1 ||
      row.site.height !== site.height ||
      (row.x - core.x0) % site.width ||
      (row.y - core.y0) % site.height
    )
      throw new Refusal(
        'layout/unsupported',
        `Row ${row.name} is not on the grid of ${site.name} sites that the other rows make.`,
      );
    const spans = freeSpans(
      box,
      taken.filter((one) => overlap(one, box)),
      site.width,
    );
    return spans.map(([x0, x1]) => ({ x0, x1, y: row.y, orientation: row.orientation }));
  });
  const isFree = new Set(free.map(({ x0, x1, y }) => `${x0} ${x1} ${y}`));
  const spans = free.flatMap((span): SiteSpan[] => {
    const { x0, x1, y } = span;
    const row = (y - core.y0) / site.height;
    const sharesWells = [-1, 1].every((side) => isFree.has(`${x0} ${x1} ${y + side * site.height}`));
    const taps = { ...span, ...tapsFor(db.process, x1 - x0, widest, sharesWells ? row : undefined) };
    const [from, to] = [x0, x1 - taps.count * (tap?.width ?? 0)].map((x) => (x - core.x0) / site.width);
    return [{ row, from, to: Math.max(from, to), taps }];
  });
  return {
    rows: Math.round((core.y1 - core.y0) / site.height),
    sites: Math.round((core.x1 - core.x0) / site.width),
    spans: spans.sort((a, b) => a.row - b.row || a.from - b.from),
  };
}

/** The runs of sites that no span holds. */
export function takenSpans({ rows, sites, spans }: SiteFloor): Omit<SiteSpan, 'taps'>[] {
  const inRows = groupBy(spans, ({ row }) => row);
  return indices(rows).flatMap((row) => {
    const edges = [0, ...(inRows.get(row) ?? []).flatMap(({ from, to }) => [from, to]), sites];
    return chunks(edges, 2).flatMap(([from, to]) => (to > from ? [{ row, from, to }] : []));
  });
}
