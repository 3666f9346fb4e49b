import { clamp, groupBy, sum } from '../../base/collections';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import type { Process } from '../../db/process';
import { logicCells } from '../../db/queries';
import { signalPins } from '../../db/technology';
import { trackLayers, trackPitches } from '../../db/tracks';
import { portStride } from '../floorplan/port-slots';
import { sitesOf } from './problem';

/** One round changes a cell's room by a factor between these. */
const LEAST_GROWTH = 0.8;
const MOST_GROWTH = 1.9;

/** Empty sites for each cell that bring the utilisation down: alike for a type, and most where pins are dense. */
export function evenPadding(cells: Instance[], process: Process, utilisation: number): Int32Array {
  const byMacro = groupBy(cells, ({ macro }) => macro);
  const macros = [...byMacro.keys()];
  const counts = Array.from(byMacro.values(), ({ length }) => length);
  const widths = macros.map((macro) => sitesOf(macro, process));
  const needs = widths.map((width, type) => signalPins(macros[type]).length + width / 4);
  const pads = macros.map(() => 0);
  let spare = sum(counts.keys(), (type) => counts[type] * widths[type]) * (1 / utilisation - 1);
  // Seats are given out as in an election, to the type that is furthest behind; one that no longer fits drops out.
  for (const open = new Set(counts.keys()); open.size > 0;) {
    const type = [...open].reduce((a, b) => (needs[b] / (pads[b] + 0.5) > needs[a] / (pads[a] + 0.5) ? b : a));
    if (counts[type] > spare) open.delete(type);
    else {
      pads[type]++;
      spare -= counts[type];
    }
  }
  const padOf = new Map(macros.map((macro, type) => [macro, pads[type]]));
  return Int32Array.from(cells, ({ macro }) => padOf.get(macro)!);
}

/**
 * How many more sites each cell should have than its `widths`, where it had `extras` more and met this congestion.
 * Wires grow with the root of an area and tracks with the area itself, so the room goes with the square of the congestion.
 */
export function inflated(extras: Float64Array, widths: Int32Array, congestion: Float64Array): Float64Array {
  return extras.map((extra, cell) => {
    const growth = clamp(congestion[cell] ** 2, LEAST_GROWTH, MOST_GROWTH);
    return Math.max(0, (widths[cell] + extra) * growth - widths[cell]);
  });
}

/** Whole sites, of which each cell hands on what is left over to the next. */
export function inWholeSites(pads: Float64Array): Int32Array {
  let owed = 0;
  return Int32Array.from(pads, (pad) => {
    const whole = Math.floor((owed += pad));
    owed -= whole;
    return whole;
  });
}

/** The pads, all cut down alike until they take no more than `spare` sites. */
export function paddingWithin(spare: number, pads: Int32Array): Int32Array {
  const share = spare / sum(pads, (pad) => pad);
  return share < 1 ? inWholeSites(Float64Array.from(pads, (pad) => pad * share)) : pads;
}

/** The highest utilisation at which the core's edge is long enough for the ports, with a slot to spare for each. */
export function roomForPorts(db: Database, metalCount: number): number {
  const { process } = db;
  const pitch = trackPitches(process);
  const slotsPerLength = sum(
    trackLayers(process, metalCount),
    (layer) => 2 / (portStride(process, layer) * (layer.rules.horizontal ? pitch.y : pitch.x)),
  );
  const side = (2 * sum(db.ports, ({ special }) => Number(!special))) / slotsPerLength;
  return sum(logicCells(db), ({ macro }) => macro.width * macro.height) / side ** 2;
}
