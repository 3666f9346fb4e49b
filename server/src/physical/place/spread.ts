import { boxIndex } from '../../base/box-index';
import { clamp, sum } from '../../base/collections';
import { centre, type Point, pointBox } from '../../base/geometry';
import type { Random } from '../../base/random';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { logicCells } from '../../db/queries';
import { cellBox } from '../../db/shapes';
import type { Metrics, PassContext } from '../pass';
import { estimateCongestion, peakOf, TOLERATED_CONGESTION } from './congestion';
import { type Centres, type Given, placeGlobally } from './global';
import { inflated, inWholeSites, paddingWithin } from './padding';
import { type Floor, type Problem, sitesOf } from './problem';
import { placeFromStack } from './stack-order';

/** Each inflation goes on from the last spread, which is far cheaper than a route that fails. */
const MOST_INFLATIONS = { first: 5, rehearsal: 1, retry: 1 };
/** Wire in one direction counts for at most this many times that in the other. */
const MOST_BIAS = 1.4;
/** Within so many rows of a conflict, congestion is taken to be this much worse than estimated. */
const KNOT = { rows: 4, factor: 1.1 };

/** A floor for cells with some padding, and the problem of placing them in it. */
export interface Ground {
  problem: Problem;
  floor: Floor;
  given?(random: Random): Given;
}

export interface Spread<G extends Ground> {
  ground: G;
  centres: Centres;
  pads: Int32Array;
}

/**
 * Places globally, routes globally, and inflates the cells wherever the wires would not fit, as long as `spare` sites
 * last. The database is left as the last call of `groundFor` left it.
 */
export function spreadCells<G extends Ground>(
  db: Database,
  cells: Instance[],
  firstPads: Int32Array,
  spare: number,
  groundFor: (pads: Int32Array) => G,
  context: PassContext,
  random: Random,
): Spread<G> {
  const { progress, metrics, hints, options } = context;
  const widths = firstPads.map((pad, k) => pad + sitesOf(cells[k].macro, db.process));
  const room = Math.max(0, spare - sum(firstPads, (pad) => pad));
  const rounds = MOST_INFLATIONS[context.isRehearsal ? 'rehearsal' : context.isRetry ? 'retry' : 'first'];
  let extras: Float64Array = Float64Array.from(cells, ({ id }, k) => widths[k] * (metrics.inflation.get(id) ?? 0));
  let resumed = hints && cells.map(({ id }) => hints.get(id));
  for (let round = 0; ; round++) {
    const mark = db.mark();
    const pads = paddingWithin(spare, inWholeSites(extras.map((extra, k) => extra + firstPads[k])));
    const ground = groundFor(pads);
    const { problem, floor } = ground;
    problem.sideways = metrics.sideways;
    const place = (from = resumed, push?: number): Centres =>
      placeGlobally(problem, floor, random, progress, ground.given?.(random), from, push);
    const centres = options.stack && !resumed ? placeFromStack(options.stack, cells, problem, place) : place();
    const [across, up] = estimateCongestion(problem, floor, centres, db.process, context).map((all) =>
      Float64Array.from(cells, ({ id }, k) => all[k] * (metrics.knots.get(id) ?? 1)),
    );
    const peak = peakOf(across.map((share, k) => Math.max(share, up[k])));
    const isRoomy = round === 0 && peak < 1 / TOLERATED_CONGESTION && extras.some((extra) => extra > 0);
    if (round === rounds || !(peak > TOLERATED_CONGESTION || isRoomy)) {
      metrics.inflation = new Map(cells.flatMap(({ id }, k) => (extras[k] > 0 ? [[id, extras[k] / widths[k]]] : [])));
      return { ground, centres, pads };
    }
    // Wire moves to the direction that has tracks to spare, and only the rest needs room.
    const sideways = clamp((metrics.sideways * peakOf(across)) / (peakOf(up) || 1), 1 / MOST_BIAS, MOST_BIAS);
    const shift = Math.sqrt(sideways / metrics.sideways);
    metrics.sideways = sideways;
    const congestion = across.map((share, k) => Math.max(share / shift, up[k] * shift));
    extras = inflated(extras, widths, congestion);
    const share = room / sum(extras, (extra) => extra);
    if (share < 1) extras = extras.map((extra) => extra * share);
    const [width, height] = [floor.sites * problem.siteWidth, floor.rows * problem.rowHeight];
    resumed = cells.map((_, k) => ({ x: centres.xs[k] / width, y: centres.ys[k] / height }));
    db.undo(mark);
  }
}

/** Where each cell lies, as shares of the core's sides: the hints for a placement that is to go on from this one. */
export function placesOf(db: Database): Map<number, Point> {
  const { x0, y0, x1, y1 } = db.floorplan.core;
  return new Map(
    logicCells(db).map((cell) => {
      const { x, y } = centre(cellBox(cell));
      return [cell.id, { x: (x - x0) / (x1 - x0), y: (y - y0) / (y1 - y0) }];
    }),
  );
}

/** Notes the cells around the router's last conflicts, so that the next spread gives them more room. */
export function noteKnots(db: Database, { conflicts, knots }: Metrics): void {
  const near = boxIndex(conflicts.map(pointBox));
  for (const cell of logicCells(db))
    if (near(cellBox(cell), KNOT.rows * db.process.site.height).length > 0)
      knots.set(cell.id, KNOT.factor * (knots.get(cell.id) ?? 1));
}
