import { sum } from '../../base/collections';
import type { Process } from '../../db/process';
import { trackLayers, trackPitches } from '../../db/tracks';
import type { PassContext } from '../pass';
import { GlobalRouter } from '../route/global';
import { BIN } from '../route/terrain';
import type { Centres } from './global';
import type { Floor, Problem } from './problem';

/** Up to this peak, no room is made for the wires. */
export const TOLERATED_CONGESTION = 1.04;
/** The layer just above the pins loses this much to the cells' own shapes, and more if the rails lie on it. */
const FIRST_LAYER_LOSS = { plain: 0.25, withRails: 0.5 };
/** The straps of a kit, with their vias, close this many times their own width to wires. */
const STRAP_LOSS = 1.3;
/** Wires and tracks are compared over this many bins each way around a cell. */
const REACH = 1;

/** Routes a spread globally. Gives for each cell the wire around it over the wire that fits, sideways and upright. */
export function estimateCongestion(
  problem: Problem,
  floor: Floor,
  { xs, ys }: Centres,
  process: Process,
  { options, progress }: PassContext,
): [Float64Array, Float64Array] {
  const pitch = trackPitches(process);
  const [width, height] = [floor.sites * problem.siteWidth, floor.rows * problem.rowHeight];
  const [columns, rows] = [width / pitch.x, height / pitch.y];
  // The bins are stretched a little to fit, since a sliver of one at the edge would seem to have room.
  const whole = (lines: number): number => BIN * Math.max(1, Math.round(lines / BIN));
  const router = new GlobalRouter(whole(columns), whole(rows), pitch.y / pitch.x);
  const layers = trackLayers(process, options.metalCount);
  const loss = layers[0].index === process.rails.power.layer ? FIRST_LAYER_LOSS.withRails : FIRST_LAYER_LOSS.plain;
  const [sideways, upright] = [true, false].map(
    (horizontal) =>
      (horizontal ? rows / router.rows : columns / router.columns) *
      sum(layers.entries(), ([level, { rules, stride }]) =>
        rules.horizontal === horizontal ? (level ? 1 : 1 - loss) / stride : 0,
      ),
  );
  const straps = process.kit?.straps;
  const open = straps ? Math.max(0.5, 1 - (STRAP_LOSS * 2 * straps.width) / straps.pitch) : 1;
  router.capacities.forEach((_, edge) => (router.capacities[edge] = open * (edge & 1 ? upright : sideways)));
  const [lineXs, lineYs] = [xs.map((x) => (x * whole(columns)) / width), ys.map((y) => (y * whole(rows)) / height)];
  router.route(
    problem.nets.map(({ pins, weight }) => ({
      xs: pins.map(({ cell }) => lineXs[cell]),
      ys: pins.map(({ cell }) => lineYs[cell]),
      weight,
    })),
    () => progress.report('Placing', 0.4),
  );
  const along = (direction: 0 | 1): Float64Array => {
    const shares = router.shares(direction, REACH);
    return lineXs.map((x, cell) => shares[router.binAt(x, lineYs[cell])] / options.trackUse);
  };
  return [along(0), along(1)];
}

/** What all but the worst fiftieth of the cells stay under; wires can go around a small knot. */
export function peakOf(congestion: Float64Array): number {
  return congestion.toSorted()[Math.floor(0.98 * (congestion.length - 1))];
}
