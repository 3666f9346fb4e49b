import { groupBy, indices } from '../../base/collections';
import type { Database } from '../../db/database';
import type { Process } from '../../db/process';

/** LEF holds no latch-up rule. Taps this far apart keep within the 15 microns that sky130 allows, wide cells and all. */
const TAP_PITCH_MICRONS = 20;

/** How many well taps a row needs beside this width of cells. */
export function tapsInRow({ tap, technology }: Process, width: number): number {
  return tap ? Math.ceil(width / (TAP_PITCH_MICRONS * technology.unitsPerMicron)) : 0;
}

/** Opens evenly spaced gaps between the cells of each row, which has room for that at its right end, and puts taps in. */
export function insertTaps(db: Database, count: number): void {
  const { tap, site } = db.process;
  if (!tap) return;
  const inRows = groupBy(
    db.instances.all().sort((a, b) => a.x - b.x),
    ({ y }) => y,
  );
  for (const { x: left, y, columns, orientation } of db.rows) {
    const cells = inRows.get(y) ?? [];
    const sites = columns - (count * tap.width) / site.width;
    const gaps = indices(count).map((k) => {
      const x = left + Math.round(((k + 0.5) * sites) / count) * site.width;
      const under = cells.find((cell) => cell.x < x && x < cell.x + cell.macro.width);
      return !under ? x : x - under.x < under.macro.width / 2 ? under.x : under.x + under.macro.width;
    });
    for (const cell of cells)
      db.place(cell.id, { ...cell, x: cell.x + tap.width * gaps.filter((x) => x <= cell.x).length });
    gaps.forEach((gap, k) => {
      const x = gap + k * tap.width;
      db.addInstance({ name: `TAP_${y}_${x}`, macro: tap, x, y, orientation, status: 'fixed', physical: true });
    });
  }
}
