import { toMicrons } from '../../base/arithmetic';
import { groupBy, sum } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { area, type Rect } from '../../base/geometry';
import { grouped, listed } from '../../base/wording';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { macrosInUse } from '../../db/queries';
import { isPlaced } from '../../db/shapes';
import { sitsInRows } from '../../db/technology';
import type { PassOptions } from '../options';
import { sitesOf } from '../place/problem';
import { narrowestCore } from '../power/straps';
import { addFloorplan, alternatingRows, floorplanAround } from './floorplan';
import { cutRows, hardMacros, insistOnMacroPlaces, placeMacros, rowsAboveMacros, withHalo } from './macros';
import { lengthForPorts } from './ports';
import { capacityOf, type SiteFloor, siteFloorOf } from './spans';

/** Sizes a floorplan for a design, or says why the design does not fit in the one that is given. */

/** Rows are never packed closer than this: their ends waste a little. */
export const FULLEST = 0.992;

/** Makes the least floorplan of about this aspect that has `sites` for cells beside the macros, and returns its rows. */
export function fitFloorplan(
  db: Database,
  sites: number,
  widest: number,
  { aspect = 1, metalCount }: PassOptions,
): SiteFloor {
  const { site } = db.process;
  insistOnMacroPlaces(db);
  const halos = hardMacros(db).map((one) => withHalo(db, one));
  const fixed = hardMacros(db)
    .filter(isPlaced)
    .map((one) => withHalo(db, one));
  const wanted = sites * site.width * site.height + sum(halos, area);
  const least = (side: (box: Rect) => number): number => Math.max(0, ...halos.map(side));
  const tallest = Math.max(
    0,
    ...macrosInUse(db)
      .filter(sitsInRows)
      .map(({ height }) => height),
  );
  const forPorts = lengthForPorts(db, metalCount);
  const fewestRows = Math.max(
    Math.ceil(forPorts.y / site.height),
    Math.ceil((halos.length > 0 ? least(({ y0, y1 }) => y1 - y0) + 2 * site.height : 0) / site.height),
    ...fixed.map(({ y1 }) => Math.ceil(y1 / site.height) + rowsAboveMacros(db)),
    rowsAboveMacros(db),
    Math.ceil(tallest / site.height) * (tallest > site.height ? 2 : 1),
    1,
  );
  let rows = Math.max(fewestRows, Math.round(Math.sqrt(wanted / aspect) / site.height));
  let columns = Math.ceil(
    Math.max(
      wanted / rows / site.height,
      widest,
      forPorts.x,
      least(({ x0, x1 }) => x1 - x0),
      narrowestCore(db, metalCount),
      ...fixed.map(({ x1 }) => x1),
    ) / site.width,
  );
  /** Makes that floorplan, and says how many sites it lacks: infinitely many if the macros do not fit. */
  const make = (): { floor: SiteFloor; lack: number } => {
    const floorplan = floorplanAround(db.process, metalCount, columns * site.width, rows * site.height);
    addFloorplan(db, floorplan, alternatingRows(floorplan.core, site));
    const fits = placeMacros(db);
    if (fits) cutRows(db);
    const floor = siteFloorOf(db, widest);
    const takesWidest = floor.spans.some(({ from, to }) => (to - from) * site.width >= widest);
    return { floor, lack: fits ? Math.max(sites - capacityOf(floor), takesWidest ? 0 : 1) : Infinity };
  };
  const lackOf = (): number => {
    const mark = db.mark();
    const { lack } = make();
    db.undo(mark);
    return lack;
  };
  // Beside macros, rows that are too short to keep can swallow a small gain.
  for (let lack = lackOf(); lack > 0; lack = lackOf())
    if (lack < Infinity) columns += Math.ceil(lack / rows);
    else if (columns * site.width > aspect * rows * site.height) rows++;
    else columns += Math.ceil(columns / 50);
  // Rows that were added before the macros fitted side by side may not be needed.
  if (halos.length > 0 || forPorts.x > 0) {
    do rows--;
    while (rows >= fewestRows && lackOf() <= 0);
    rows++;
  }
  return make().floor;
}

/** The rows of the floorplan that is given, with the macros in their places. Throws a `Refusal` if the cells cannot fit. */
export function givenFloor(db: Database, cells: Instance[], widest: number): SiteFloor {
  const { site, technology } = db.process;
  insistOnMacroPlaces(db, db.floorplan.die);
  if (!placeMacros(db)) {
    const { name, macro } = hardMacros(db).find((one) => !isPlaced(one))!;
    const [width, height] = [macro.width, macro.height].map((length) => toMicrons(length, technology.unitsPerMicron));
    throw new Refusal(
      'layout/fit',
      `The die has no room for macro ${name}, which is ${width} by ${height} µm, and its halo.`,
    );
  }
  cutRows(db);
  const floor = siteFloorOf(db, widest);
  const room = FULLEST * capacityOf(floor) * site.width * site.height;
  const areaOf = (some: Instance[]): number =>
    sum(some, ({ macro }) => sitesOf(macro, db.process) * site.width * macro.height);
  if (areaOf(cells) <= room) return floor;

  const shown = (size: number): string => `${grouped(toMicrons(size, technology.unitsPerMicron ** 2, 0))} µm²`;
  const largest = [...groupBy(cells, ({ macro }) => macro.name)]
    .sort((a, b) => areaOf(b[1]) - areaOf(a[1]))
    .slice(0, 3);
  const shares = largest.map(
    ([name, some]) => `${grouped(some.length)} ${name} (${Math.round((100 * areaOf(some)) / areaOf(cells))}%)`,
  );
  throw new Refusal(
    'layout/fit',
    `The cells take ${shown(areaOf(cells))} and the rows have room for ${shown(room)}, so ${shown(areaOf(cells) - room)} must go. Most is taken by ${listed(shares)}.`,
  );
}
