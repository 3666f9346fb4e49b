import type { Severity } from '../../base/diagnostics/codes/entry';
import { type Diagnostics, Refusal } from '../../base/diagnostics/diagnostic';
import { area, type Rect, rect } from '../../base/geometry';
import { didYouMean, listed } from '../../base/wording';
import type { Database } from '../../db/database';
import type { Origin } from '../../db/objects';
import { dieAreaOf, isPlaced, portDrawing } from '../../db/shapes';
import { shiftOfTracks, tracksOver } from '../../db/tracks';
import { addFloorplan, alternatingRows, margins } from './floorplan';
import { hardMacros } from './macros';

/** Floorplans that the user gives: the size of a die, or a DEF such as a tile's template. */

/** Rows across a die, inside the least margins. They are shifted so that the ports that are placed lie on tracks. */
export function addRowsInDie(db: Database, die: Rect, metalCount: number): void {
  const { process } = db;
  const { site } = process;
  const margin = margins(process, metalCount);
  const pins = db.ports.all().flatMap((port) => portDrawing(port).shapes);
  // A fixed port needs room for a via between it and the outermost rail.
  const least = { x: margin.x, y: pins.length > 0 ? Math.max(margin.y, site.height) : margin.y };
  const first = rect(die.x0 + least.x, die.y0 + least.y, die.x1 - least.x, die.y1 - least.y);
  const tracks = tracksOver(first, process, metalCount);
  const [x0, y0] = (['x', 'y'] as const).map(
    (axis) => first[`${axis}0`] + shiftOfTracks(pins, tracks, axis, db.technology),
  );
  const [columns, rows] = [
    Math.floor((die.x1 - least.x - x0) / site.width),
    Math.floor((die.y1 - least.y - y0) / site.height),
  ];
  if (columns < 1 || rows < 1)
    throw new Refusal('layout/fit', 'The die is too small for one row of cells and its margins.');
  const core = { x0, y0, x1: x0 + columns * site.width, y1: y0 + rows * site.height };
  addFloorplan(db, { die, core, metalCount }, alternatingRows(core, site));
}

/**
 * Takes the die, rows, blockages, ports and fixed macros of another database, which is on the same technology. What does
 * not match the design is reported on its line.
 */
export function adoptFloorplan(db: Database, given: Database, metalCount: number, diagnostics: Diagnostics): void {
  const complain = (about: { origin: Origin }, message: string, severity: Severity = 'error'): void =>
    diagnostics.add('layout/floorplan', given.rangeOf(about)!, message, { severity });
  if (!given.hasFloorplan) return complain(given, 'A floorplan needs a DIEAREA.');
  if (given.technology.unitsPerMicron !== db.technology.unitsPerMicron)
    return complain(given, `Its units do not divide the LEF's ${db.technology.unitsPerMicron} to a micron.`);
  if (given.technology.layers.length > db.technology.layers.length)
    return complain(given, `The technology has no layer ${given.technology.layers.at(-1)!.name}.`);
  const { die, outline, core } = given.floorplan;
  if (outline && dieAreaOf(given.floorplan) !== area(die))
    return complain(given.floorplan, 'Only a die that is a box can be laid out.');

  const ports = new Map(db.ports.all().map((port) => [port.name, port]));
  for (const port of given.ports) {
    const own = ports.get(port.name);
    // The power grid makes the supplies' ports.
    if (given.nets.get(port.net).supply || own?.special) continue;
    if (!own) complain(port, `${db.name} has no port ${port.name}.${didYouMean(port.name, ports.keys())}`);
    else if (port.parts.some(isPlaced)) db.updatePort(own.id, { parts: port.parts, movable: false, wish: undefined });
  }
  for (const { kind, shapes, polygons, advisory } of given.blockages)
    db.add('blockages', { kind, shapes, polygons, advisory });
  const macros = new Map(hardMacros(db).map((one) => [one.name, one]));
  const others = given.instances
    .all()
    .filter(isPlaced)
    .filter((instance) => {
      const own = macros.get(instance.name);
      if (own?.macro.name !== instance.macro.name) return true;
      db.setStatus(db.place(own.id, instance).id, 'fixed');
      return false;
    });
  if (others.length > 0)
    complain(
      others[0],
      `Of a floorplan's components only the design's macros are taken, and not ${listed(others.map(({ name }) => name))}.`,
      'warning',
    );
  const [wired] = [...given.wires, ...given.vias];
  if (wired)
    complain(wired, "The floorplan's wires are passed over: the power grid and the signals are drawn anew.", 'warning');

  if (given.rows.size === 0) return addRowsInDie(db, die, metalCount);
  addFloorplan(db, { die, core, metalCount }, []);
  for (const { name, site, orientation, x, y, columns, rows, step } of given.rows)
    db.add('rows', { name, site, orientation, x, y, columns, rows, step });
}
