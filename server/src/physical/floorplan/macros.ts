import { Refusal } from '../../base/diagnostics/diagnostic';
import { area, covered, grown, moved, overlap, type Point, type Rect } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { cellBox, isPlaced, type PlacedCell, placementBlockages, rowBox } from '../../db/shapes';
import { furtherSupplies } from '../../db/supplies';
import { type Macro, signalPins, sitsInRows } from '../../db/technology';
import { shiftOntoTracks, tracksOver } from '../../db/tracks';
import { freeSpans } from '../place/fill';

/** Room around a macro for the wires to its pins, in row heights. More eases routing, and takes rows. */
const HALO_ROWS = 2;
/** A piece of row must be long enough for a strap of each supply and a few cells, in row heights. */
const SHORTEST_ROW = 6;

export function hardMacros(db: Database): Instance[] {
  return db.instances.all().filter(({ macro }) => !sitsInRows(macro));
}

/** Each power supply needs a rail from side to side, to join the straps that run over the macros. */
export function rowsAboveMacros(db: Database): number {
  const further = furtherSupplies(db).length;
  return further > 0 ? 2 * further + 3 : 1;
}

/** Where no cell may stand. */
export function withHalo(db: Database, cell: PlacedCell): Rect {
  return grown(cellBox(cell), HALO_ROWS * db.process.site.height);
}

/** Throws a `Refusal` if macros that the user has placed overlap, or leave the die. */
export function insistOnMacroPlaces(db: Database, die?: Rect): void {
  const placed = hardMacros(db).filter(isPlaced);
  for (const macro of placed) {
    const other = placed.find((one) => one !== macro && overlap(cellBox(one), cellBox(macro)));
    if (other) throw new Refusal('layout/floorplan', `The macros ${macro.name} and ${other.name} overlap.`);
    if (die && !covered(cellBox(macro), [die]))
      throw new Refusal('layout/floorplan', `The macro ${macro.name} is not within the die.`);
  }
}

/**
 * Fixes the macros that the user has not placed: the largest first, each as low as it fits and then as far left. Returns
 * whether all do fit, with a rail of each supply above them for their straps to reach.
 */
export function placeMacros(db: Database): boolean {
  const { site } = db.process;
  const { core } = db.floorplan;
  const halo = HALO_ROWS * site.height;
  const room = { ...core, y1: core.y1 - rowsAboveMacros(db) * site.height };
  const taken = [
    ...placementBlockages(db),
    ...hardMacros(db)
      .filter(isPlaced)
      .map((one) => withHalo(db, one)),
  ];
  const waiting = hardMacros(db).filter((one) => !isPlaced(one));
  return waiting
    .sort((a, b) => area(cellBox(b)) - area(cellBox(a)))
    .every(({ id, macro }) => {
      const [xs, ys] = [
        [core.x0, ...taken.map(({ x1 }) => x1)],
        [core.y0, ...taken.map(({ y1 }) => y1)],
      ];
      const places = ys.flatMap((y) => xs.map((x) => onTracks(db, macro, { x: x + halo, y: y + halo })));
      const fits = (place: PlacedCell): boolean => {
        const box = withHalo(db, place);
        return covered(box, [room]) && !taken.some((other) => overlap(other, box));
      };
      const place = places.sort((a, b) => a.y - b.y || a.x - b.x).find(fits);
      if (!place) return false;
      db.place(id, place);
      db.setStatus(id, 'fixed');
      taken.push(withHalo(db, place));
      return true;
    });
}

/** The place at or just beyond a point that puts most of the macro's pins on the router's tracks. */
function onTracks(db: Database, macro: Macro, from: Point): PlacedCell {
  const { core, metalCount } = db.floorplan;
  const tracks = tracksOver(core, db.process, metalCount);
  const pins = signalPins(macro).flatMap(({ shapes }) => shapes.slice(0, 1));
  const along = (axis: 'x' | 'y'): number =>
    from[axis] +
    shiftOntoTracks(
      pins.map((s) => moved(s, from.x, from.y)),
      tracks,
      axis,
      db.technology,
    );
  return { macro, orientation: 'N', x: along('x'), y: along('y') };
}

/** Takes the rows away from under the macros and their halos. */
export function cutRows(db: Database): void {
  const taken = [...hardMacros(db).map((one) => withHalo(db, one)), ...placementBlockages(db)];
  for (const row of db.rows) {
    const box = rowBox(row);
    const inTheWay = taken.filter((one) => overlap(one, box));
    if (inTheWay.length === 0) continue;
    db.remove('rows', row.id);
    const pieces = freeSpans(box, inTheWay, row.site.width).filter(
      ([from, to]) => to - from >= SHORTEST_ROW * row.site.height,
    );
    pieces.forEach(([x, end], k) =>
      db.add('rows', { ...row, name: `${row.name}_${k}`, x, columns: (end - x) / row.site.width }),
    );
  }
}
