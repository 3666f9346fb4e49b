import { sum } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { area, centre, covered, grown, overlap, type Rect } from '../../base/geometry';
import { inRow, type Orientation } from '../../base/isometry';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { cellBox, inCell, isPlaced, type PlacedCell, placementBlockages, rowBox } from '../../db/shapes';
import { furtherSupplies } from '../../db/supplies';
import { NONE } from '../../db/table';
import { type Macro, signalPins, sitsInRows } from '../../db/technology';
import { shiftOntoTracks, trackPitches, tracksOver } from '../../db/tracks';
import { freeSpans } from '../place/fill';

/** Room around a macro for the wires to its pins, in row heights. More eases routing, and takes rows. */
const HALO_ROWS = 2;
/** And in tracks for each pin, where that is more. */
const HALO_TRACKS = 0.2;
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
  return grown(cellBox(cell), haloOf(db, cell.macro));
}

/** Wide enough for a share of the macro's wires to go round it. */
function haloOf({ process }: Database, macro: Macro): number {
  const { height } = process.site;
  return (
    height * Math.max(HALO_ROWS, Math.ceil((HALO_TRACKS * signalPins(macro).length * trackPitches(process).x) / height))
  );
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
      const halo = haloOf(db, macro);
      const orientation = facingRows(db, id);
      const [xs, ys] = [
        [core.x0, ...taken.map(({ x1 }) => x1)],
        [core.y0, ...taken.map(({ y1 }) => y1)],
      ];
      const places = ys.flatMap((y) => xs.map((x) => onTracks(db, { macro, orientation, x: x + halo, y: y + halo })));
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
function onTracks(db: Database, from: PlacedCell): PlacedCell {
  const { core, metalCount } = db.floorplan;
  const tracks = tracksOver(core, db.process, metalCount);
  const pins = signalPins(from.macro).flatMap(({ shapes }) => shapes.slice(0, 1).map((s) => inCell(s, from)));
  const along = (axis: 'x' | 'y'): number => from[axis] + shiftOntoTracks(pins, tracks, axis, db.technology);
  return { ...from, x: along('x'), y: along('y') };
}

/** Flips a macro so that most of its pins that lead to other cells face up and to the right, where the rows will be. */
function facingRows(db: Database, instance: number): Orientation {
  const { macro } = db.instances.get(instance);
  const inner = db.pinsOf(instance).filter(({ net, special }) => !special && net !== NONE && db.pinsOn(net).length > 1);
  const points = inner.flatMap(
    ({ name }) =>
      macro.pins
        .find((pin) => pin.name === name)
        ?.shapes.slice(0, 1)
        .map(centre) ?? [],
  );
  const isMostlyLow = (axis: 'x' | 'y', length: number): boolean =>
    sum(points, (point) => point[axis] - length / 2) < 0;
  return inRow(isMostlyLow('x', macro.width), isMostlyLow('y', macro.height));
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
