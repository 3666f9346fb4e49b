import { sum } from '../../base/collections';
import { rect } from '../../base/geometry';
import { spanningTree } from '../../base/spanning-tree';
import type { Process } from '../../db/process';
import { trackLayers, trackPitches } from '../../db/tracks';
import { WireDensity } from '../../view/wire-density';
import type { PassOptions } from '../options';
import type { Centres } from './global';
import type { Floor, Problem } from './problem';

/** The side of the squares that wires and tracks are compared in, in tracks. */
const BIN_TRACKS = 48;
/** How many tracks' worth of length the vias of one pin take from each direction. */
const PIN_TRACKS = 2.5;
/** The layer just above the pins loses this much to the cells' own shapes. */
const FIRST_LAYER_LOSS = 0.25;

/** For each cell, the wire that is expected around it over the wire that fits there, in the tighter direction. */
export function estimateCongestion(
  problem: Problem,
  floor: Floor,
  { xs, ys }: Centres,
  process: Process,
  options: PassOptions,
): Float64Array {
  const pitch = trackPitches(process);
  const [width, height] = [floor.sites * problem.siteWidth, floor.rows * problem.rowHeight];
  const [columns, rows] = [width, height].map((length) =>
    Math.max(1, Math.round(length / (BIN_TRACKS * Math.sqrt(pitch.x * pitch.y)))),
  );
  const density = new WireDensity(width, height, columns, rows);
  for (const { pins } of problem.nets) {
    const [px, py] = [pins.map(({ cell }) => xs[cell]), pins.map(({ cell }) => ys[cell])];
    px.forEach((x, k) => density.spread(rect(x, py[k], x, py[k]), PIN_TRACKS * pitch.x, PIN_TRACKS * pitch.y));
    spanningTree(px, py, 0, pins.length, (a, b) => density.spread(rect(px[a], py[a], px[b], py[b])));
  }
  const layers = trackLayers(process, options.metalCount);
  const capacity = (horizontal: boolean): number =>
    ((options.trackUse * width * height) / (columns * rows) / (horizontal ? pitch.y : pitch.x)) *
    sum(layers.entries(), ([level, { rules, stride }]) =>
      rules.horizontal === horizontal ? (level ? 1 : 1 - FIRST_LAYER_LOSS) / stride : 0,
    );
  const shares = density.shares(capacity(true), capacity(false));
  return xs.map((x, cell) => shares[density.binAt(x, ys[cell])]);
}

/** What all but the worst twentieth of the cells stay under; wires can go around a small knot. */
export function peakOf(congestion: Float64Array): number {
  return congestion.toSorted()[Math.floor(0.95 * (congestion.length - 1))];
}
