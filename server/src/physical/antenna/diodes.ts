import { boxIndex } from '../../base/box-index';
import { clamp, minBy } from '../../base/collections';
import { bounds, overlap, type Rect } from '../../base/geometry';
import { inRow, isUpsideDown } from '../../base/isometry';
import type { Database } from '../../db/database';
import type { KitCell } from '../../db/kit';
import type { Instance, Pin, Row } from '../../db/objects';
import { isFiller } from '../../db/queries';
import { cellBox, isFixed, isPlaced, pinBox, type PlacedCell, placementBlockages, rowBox } from '../../db/shapes';
import { signalPins, sitsInRows } from '../../db/technology';
import { addFill, freeSpans } from '../place/fill';
import type { Antenna } from './gauge';

/** How much the way to the gate counts, beside that to the antenna's metal. */
const GATE_WEIGHT = 0.2;
/** How many places are tried for a diode that the router can reach. */
const MOST_PLACES = 12;

/** Free sites in a row. */
type Gap = Rect & Pick<Row, 'orientation'>;

/** The kit's diode, or else the smallest that the LEF files mark as one. */
export function diodeOf({ process, keepsNetlist }: Database): (Pick<KitCell, 'macro'> & Partial<KitCell>) | undefined {
  if (keepsNetlist) return undefined;
  if (process.kit) return process.kit.diode;
  const marked = [...process.technology.macros.values()].filter(
    (one) =>
      sitsInRows(one) &&
      one.kind.includes('ANTENNACELL') &&
      one.height === process.site.height &&
      signalPins(one).length === 1,
  );
  const macro = minBy(marked, ({ width }) => width);
  return macro && { macro };
}

/** Puts diodes where the rows have room, or hold only fill and decaps. */
export class DiodePlacer {
  private gaps?: Gap[];

  constructor(private readonly db: Database) {}

  /** Adds one to the antenna's net, beside its metal, and returns its pin. Nothing, if there is no diode or no room. */
  add({ gates, shapes }: Antenna, isReachable: (cell: PlacedCell, pin: string) => boolean): Pin | undefined {
    const { db } = this;
    const diode = diodeOf(db);
    if (!diode) return undefined;
    const { macro } = diode;
    const { site } = db.process;
    const gate = pinBox(db, gates[0]);
    const gaps = (this.gaps ??= this.findGaps(macro.width));
    const scored = gaps.map((gap) => {
      const nearest = minBy([gate, ...shapes], (s) => distance(s, gap))!;
      const wanted = gap.x0 + Math.round((clamp(gate.x0, nearest.x0, nearest.x1) - gap.x0) / site.width) * site.width;
      const cell = {
        macro,
        x: clamp(wanted, gap.x0, gap.x1 - macro.width),
        y: gap.y0,
        orientation: inRow(false, isUpsideDown(gap.orientation)),
      };
      return { gap, cell, cost: distance(nearest, cellBox(cell)) + GATE_WEIGHT * distance(gate, cellBox(cell)) };
    });
    const best = scored
      .sort((a, b) => a.cost - b.cost)
      .slice(0, MOST_PLACES)
      .find(({ cell }) => isReachable(cell, signalPins(macro)[0].name));
    if (!best) return undefined;
    const { gap, cell } = best;
    const box = cellBox(cell);
    const rest = [
      { ...gap, x1: box.x0 },
      { ...gap, x0: box.x1 },
    ].filter(({ x0, x1 }) => x1 - x0 >= macro.width);
    gaps.splice(gaps.indexOf(gap), 1, ...rest);
    this.makeRoom(box, gap);
    const { id } = db.addInstance({ name: this.nameAt(box), ...cell, type: diode.type, status: 'placed' });
    return db.connect(db.pinsOf(id)[0].id, gates[0].net);
  }

  private nameAt({ x0, y0 }: Rect): string {
    const taken = new Set([...this.db.instances, ...this.db.nets].map(({ name }) => name));
    let name = `ANTENNA_${y0}_${x0}`;
    while (taken.has(name)) name += '_';
    return name;
  }

  private findGaps(width: number): Gap[] {
    const { db } = this;
    const cells = db.instances.all().filter((cell) => isPlaced(cell) && !this.givesWay(cell));
    const taken = [...cells.map(cellBox), ...placementBlockages(db)];
    const near = boxIndex(taken);
    return db.rows.all().flatMap((row) => {
      const box = rowBox(row);
      const spans = freeSpans(
        box,
        near(box, -1).map((k) => taken[k]),
        db.process.site.width,
      );
      return spans.flatMap(([x0, x1]) => (x1 - x0 >= width ? { ...box, x0, x1, orientation: row.orientation } : []));
    });
  }

  private givesWay(cell: Instance): boolean {
    return cell.physical && !isFixed(cell) && isFiller(cell.macro) && cell.macro.name !== this.db.process.tap?.name;
  }

  /** Takes out the fill under a box, and fills what that leaves open beside it. */
  private makeRoom(box: Rect, { orientation }: Gap): void {
    const { db } = this;
    const under = db.instances.all().filter((cell) => this.givesWay(cell) && overlap(cellBox(cell), box));
    if (under.length === 0) return;
    for (const { id } of under) db.removeInstance(id);
    const opened = { ...bounds(under.map(cellBox)), orientation };
    addFill(db, [opened], [box]);
  }
}

function distance(a: Rect, b: Rect): number {
  return Math.max(0, a.x0 - b.x1, b.x0 - a.x1) + Math.max(0, a.y0 - b.y1, b.y0 - a.y1);
}
