import { inRow, isUpsideDown } from '../../base/isometry';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { addFloorplan, alternatingRows, floorplanAround } from '../floorplan/floorplan';
import type { Candidate } from './choose';
import { sitesOf } from './problem';
import { insertTaps, tapsFor } from './taps';

/** Makes the least floorplan that holds an arrangement of `cells` and its taps, and places them in it. */
export function commitInOwnDie(
  db: Database,
  cells: Instance[],
  { problem, arrangement }: Candidate,
  metalCount: number,
): void {
  const { process } = db;
  const { site, tap } = process;
  const widest = cells.reduce((most, { macro }) => Math.max(most, macro.width), 0);
  const taps = tapsFor(process, arrangement.sites * site.width, widest);
  const width = (arrangement.sites + (tap ? taps.count * sitesOf(tap, process) : 0)) * site.width;
  const floorplan = floorplanAround(process, metalCount, width, arrangement.rows * site.height);
  const rows = addFloorplan(db, floorplan, alternatingRows(floorplan.core, site));
  cells.forEach(({ id, macro }, cell) => {
    const { x, y, orientation } = rows[arrangement.row[cell]];
    const inset = (problem.widths[cell] - sitesOf(macro, process)) >> 1;
    db.place(id, {
      x: x + (arrangement.site[cell] + inset) * site.width,
      y,
      orientation: inRow(arrangement.mirrored[cell] === 1, isUpsideDown(orientation)),
    });
  });
  insertTaps(
    db,
    rows.map(({ y, orientation }) => ({ x0: floorplan.core.x0, x1: floorplan.core.x1, y, orientation, ...taps })),
  );
}
