import { groupBy, indices } from '../../base/collections';
import type { Database } from '../../db/database';
import type { Row } from '../../db/objects';
import type { Process } from '../../db/process';
import { isPlaced } from '../../db/shapes';

/** Where LEF is all that there is, which holds no latch-up rule. It keeps within sky130's, wide cells and all. */
const TAP_PITCH_MICRONS = 20;

/** The well taps of one run of free sites. */
export interface TapPlan extends Pick<Row, 'y' | 'orientation'> {
  x0: number;
  x1: number;
  count: number;
  /** Where the first one lies, as a share of the pitch. */
  phase: number;
}

/**
 * How many taps go with this width of cells. A tap gives way to a cell, by up to half of the `widest`. A row that shares
 * both its wells with like rows is told by its number: it alternates with them, and needs half as many.
 */
export function tapsFor(
  { tap, technology, kit }: Process,
  width: number,
  widest = 0,
  row?: number,
): Pick<TapPlan, 'count' | 'phase'> {
  if (!tap) return { count: 0, phase: 0 };
  const distance = kit?.tapDistance;
  if (!distance) return { count: Math.ceil(width / (TAP_PITCH_MICRONS * technology.unitsPerMicron)), phase: 0.5 };
  const pitch = Math.max(distance / 2, 2 * distance - widest - tap.width);
  return row === undefined
    ? { count: Math.ceil(width / pitch), phase: 0.5 }
    : { count: Math.ceil(width / (2 * pitch)), phase: row % 2 ? 0.25 : 0.75 };
}

/** Opens evenly spaced gaps between the cells of each run, which has room for that at its right end, and puts taps in. */
export function insertTaps(db: Database, plans: TapPlan[]): void {
  const { tap, site } = db.process;
  if (!tap) return;
  const inRows = groupBy(
    db.instances
      .all()
      .filter(isPlaced)
      .sort((a, b) => a.x - b.x),
    ({ y }) => y,
  );
  for (const { x0, x1, y, orientation, count, phase } of plans) {
    const cells = inRows.get(y)?.filter(({ x }) => x0 <= x && x < x1) ?? [];
    const sites = (x1 - x0 - count * tap.width) / site.width;
    const gaps = indices(sites < 0 ? 0 : count).map((k) => {
      const x = x0 + Math.round(((k + phase) * sites) / count) * site.width;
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
