import { groupBy, sum } from '../../base/collections';
import { overlap } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { supplyBelow } from '../../db/process';
import { cellBox, isPlaced } from '../../db/shapes';
import { furtherSupplies, furtherSupplyOf, putOnSupply } from '../../db/supplies';
import { addFill } from '../place/fill';
import { FULLEST } from './fit';
import { hardMacros, withHalo } from './macros';
import { capacityOf, type SiteFloor, type SiteSpan } from './spans';

/** The rows of one further power supply. */
export interface Band {
  net: number;
  cells: Instance[];
  floor: SiteFloor;
}

/**
 * Gives each further power supply some whole rows from the top, enough for its share of the cells. Rows that share a
 * power rail, and so a well, go together. A supply of macros alone gets a rail too, which joins its straps. Returns
 * nothing if the rows are too few.
 */
export function bandsOf(
  db: Database,
  cells: Instance[],
  floor: SiteFloor,
  sitesEach: (cell: Instance) => number,
): Band[] | undefined {
  const { process } = db;
  const railOf = ({ row, taps }: SiteSpan): number => row + Number(supplyBelow(process, taps) !== 'power');
  const groups = [...groupBy(floor.spans, railOf).values()].reverse();
  const macros = hardMacros(db).map((one) => withHalo(db, one));
  const isUncut = (spans: SiteSpan[]): boolean =>
    spans.every(({ taps: { y } }) => macros.every(({ y0, y1 }) => y >= y1 || y + process.site.height <= y0));
  // The first supply keeps one rail from side to side, too.
  const free = groups.filter(isUncut).slice(0, -1);
  const bands = furtherSupplies(db).map(({ id: net }): Band | undefined => {
    const own = cells.filter((cell) => furtherSupplyOf(db, cell.id) === net);
    const band = { ...floor, spans: [] as SiteSpan[] };
    while (band.spans.length === 0 || FULLEST * capacityOf(band) < sum(own, sitesEach)) {
      if (free.length === 0) return undefined;
      band.spans.unshift(...free.shift()!);
    }
    return { net, cells: own, floor: band };
  });
  return bands.includes(undefined) ? undefined : (bands as Band[]);
}

/** Fills a band whose cells are placed, puts all that is in it on its supply, and fixes it, so that nothing else comes in. */
export function closeBand(db: Database, { net, floor }: Band): void {
  const { site } = db.process;
  const rows = floor.spans.map(({ taps: { x0, x1, y, orientation } }) => ({
    x0,
    x1,
    y0: y,
    y1: y + site.height,
    orientation,
  }));
  const inside = (): Instance[] =>
    db.instances.all().filter((cell) => isPlaced(cell) && rows.some((row) => overlap(row, cellBox(cell))));
  addFill(db, rows, inside().map(cellBox));
  for (const { id, physical } of inside()) {
    if (physical) putOnSupply(db, id, net);
    db.setStatus(id, 'fixed');
  }
}
