import { groupBy } from '../../base/collections';
import { orientation } from '../../base/geometry';
import type { PlacedCell, Row } from '../../db/layout';
import type { Process } from '../../db/process';
import type { Macro } from '../../db/technology';

/** LEF holds no latch-up rule. Taps this far apart keep within the 15 microns that sky130 allows, wide cells and all. */
const TAP_PITCH_MICRONS = 20;

export function tapsInRow({ tap, technology }: Process, width: number): number {
  return tap ? Math.ceil(width / (TAP_PITCH_MICRONS * technology.unitsPerMicron)) : 0;
}

function added(prefix: string, macro: Macro, row: Row, x: number): PlacedCell {
  return {
    name: `${prefix}_${row.y}_${x}`,
    macro,
    x,
    y: row.y,
    orientation: orientation(false, row.upsideDown),
    cell: -1,
  };
}

function byRow(cells: PlacedCell[]): Map<number, PlacedCell[]> {
  return groupBy(
    cells.toSorted((a, b) => a.x - b.x),
    ({ y }) => y,
  );
}

/** Opens evenly spaced gaps between the cells of each row, which has room for that at its right end, and puts taps in. */
export function insertTaps(process: Process, rows: Row[], cells: PlacedCell[], count: number): PlacedCell[] {
  const { tap, site } = process;
  if (!tap) return [];
  const inRows = byRow(cells);
  return rows.flatMap((row) => {
    const inRow = inRows.get(row.y) ?? [];
    const sites = row.sites - (count * tap.width) / site.width;
    const gaps = Array.from({ length: count }, (_, k) => {
      const x = row.x + Math.round(((k + 0.5) * sites) / count) * site.width;
      const under = inRow.find((cell) => cell.x < x && x < cell.x + cell.macro.width);
      return !under ? x : x - under.x < under.macro.width / 2 ? under.x : under.x + under.macro.width;
    });
    for (const cell of inRow) cell.x += tap.width * gaps.filter((x) => x <= cell.x).length;
    return gaps.map((x, k) => added('TAP', tap, row, x + k * tap.width));
  });
}

/** Fills every empty site, with the widest fillers that fit. */
export function fillRows({ fillers, site }: Process, rows: Row[], cells: PlacedCell[]): PlacedCell[] {
  const inRows = byRow(cells);
  const fill: PlacedCell[] = [];
  for (const row of rows) {
    let x = row.x;
    const fillTo = (end: number): void => {
      for (const macro of fillers)
        for (; x + macro.width <= end; x += macro.width) fill.push(added('FILL', macro, row, x));
    };
    for (const cell of inRows.get(row.y) ?? []) {
      fillTo(cell.x);
      x = cell.x + Math.ceil(cell.macro.width / site.width) * site.width;
    }
    fillTo(row.x + row.sites * site.width);
  }
  return fill;
}
