import { boxIndex } from '../../base/box-index';
import type { Rect } from '../../base/geometry';
import { inRow, isUpsideDown } from '../../base/isometry';
import type { Database } from '../../db/database';
import type { Row } from '../../db/objects';
import { cellBox, type PlacedCell, placementBlockages, rowBox } from '../../db/shapes';
import type { Macro, Site } from '../../db/technology';
import type { Pass } from '../pass';

/** Fills every empty site, with the widest fillers that fit. */
export const fillRows: Pass = {
  name: 'fill',
  step: 'place',
  needs: ['floorplanned', 'placed'],
  ensures: ['placed', 'legal'],
  run(db, { options }) {
    const taken = [...db.instances.all().map(cellBox), ...placementBlockages(db)];
    const rows = db.rows.all().map((row) => ({ ...rowBox(row), orientation: row.orientation }));
    addFill(db, rows, taken, options.fillers);
  },
};

/** Puts fillers wherever `taken` leaves these rows free. */
export function addFill(
  db: Database,
  rows: (Rect & Pick<Row, 'orientation'>)[],
  taken: Rect[],
  macros = db.process.fillers,
): void {
  for (const cell of fillers(rows, taken, macros, db.process.site))
    db.addInstance({ name: `FILL_${cell.y}_${cell.x}`, ...cell, status: 'placed', physical: true });
}

/** `macros` are widest first. */
export function fillers(
  rows: (Rect & Pick<Row, 'orientation'>)[],
  taken: Rect[],
  macros: Macro[],
  site: Site,
): PlacedCell[] {
  const near = boxIndex(taken);
  const fill: PlacedCell[] = [];
  for (const row of rows) {
    const boxes = near(row, -1).map((k) => taken[k]);
    const orientation = inRow(false, isUpsideDown(row.orientation));
    for (const [from, to] of freeSpans(row, boxes, site.width)) {
      let x = from;
      for (const macro of macros)
        for (; x + macro.width <= to; x += macro.width) fill.push({ macro, x, y: row.y0, orientation });
    }
  }
  return fill;
}

/** The runs of whole sites that the boxes leave free in a row, from the left. */
export function freeSpans(row: Rect, boxes: Rect[], siteWidth: number): [number, number][] {
  const onSite = (x: number, round: (sites: number) => number): number =>
    row.x0 + round((x - row.x0) / siteWidth) * siteWidth;
  const spans: [number, number][] = [];
  let from = row.x0;
  for (const { x0, x1 } of [...boxes.toSorted((a, b) => a.x0 - b.x0), { x0: row.x1, x1: row.x1 }]) {
    const to = onSite(Math.min(x0, row.x1), Math.floor);
    if (to > from) spans.push([from, to]);
    from = Math.max(from, onSite(x1, Math.ceil));
  }
  return spans;
}
