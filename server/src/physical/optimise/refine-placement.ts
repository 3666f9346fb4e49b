import { clamp, groupBy } from '../../base/collections';
import { inRow, isMirrored, isUpsideDown } from '../../base/isometry';
import type { Random } from '../../base/random';
import type { Database } from '../../db/database';
import { logicCells } from '../../db/queries';
import { isFixed } from '../../db/shapes';
import { siteFloorOf, type SiteSpan } from '../floorplan/spans';
import { anneal, type AnnealOptions } from '../place/anneal';
import { FloorProblem } from '../place/floor-problem';
import { sitesOf } from '../place/problem';

/**
 * Anneals a legal placement where it is, by the nets' weights. With `keepsGaps`, each cell takes the empty sites after
 * it along, so that room which was left for wires stays. With `only`, the other instances stay where they are.
 */
export function refinePlacement(
  db: Database,
  options: AnnealOptions,
  keepsGaps: boolean,
  sideways: number,
  random: Random,
  only?: Set<number>,
): void {
  const { site } = db.process;
  const { core } = db.floorplan;
  const cells = logicCells(db).filter((cell) => !isFixed(cell));
  if (cells.length === 0 || cells.some(({ macro }) => macro.height !== site.height)) return;
  cells.sort((a, b) => a.y - b.y || a.x - b.x);
  const planned = siteFloorOf(db, 0);
  // The taps already stand, so the spans keep no room for them.
  const spans = planned.spans.map((span) => ({ ...span, to: (span.taps.x1 - core.x0) / site.width }));
  const inRows = groupBy(spans, (span) => span.row);
  const spanAt = (row: number, column: number): SiteSpan => inRows.get(row)!.findLast(({ from }) => from <= column)!;
  const start = {
    row: Int32Array.from(cells, ({ y }) => (y - core.y0) / site.height),
    site: Int32Array.from(cells, ({ x }) => (x - core.x0) / site.width),
    mirrored: Uint8Array.from(cells, ({ orientation }) => Number(isMirrored(orientation))),
  };
  const pads = Int32Array.from(cells, ({ macro }, k) => {
    const end = Math.min(
      start.row[k + 1] === start.row[k] ? start.site[k + 1] : Infinity,
      spanAt(start.row[k], start.site[k]).to,
    );
    const width = sitesOf(macro, db.process);
    return keepsGaps ? clamp(end - start.site[k] - width, 0, 2 * width) : 0;
  });
  const { problem, arrangement, frozen } = new FloorProblem(db, cells, pads, { ...planned, spans }).withFixedCells(
    start,
  );
  if (only) cells.forEach(({ id }, k) => (frozen[k] = Number(!only.has(id))));
  anneal({ ...problem, sideways }, arrangement, { ...options, frozen }, random);
  cells.forEach((cell, k) => {
    const { y, orientation: level } = spanAt(arrangement.row[k], arrangement.site[k]).taps;
    const [x, orientation] = [
      core.x0 + arrangement.site[k] * site.width,
      inRow(arrangement.mirrored[k] === 1, isUpsideDown(level)),
    ];
    if (x !== cell.x || y !== cell.y || orientation !== cell.orientation) db.place(cell.id, { x, y, orientation });
  });
}
