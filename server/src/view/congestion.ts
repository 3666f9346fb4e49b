import { sum } from '../base/collections';
import { rect } from '../base/geometry';
import type { Database } from '../db/database';
import type { Scene, SceneObject } from './scene';
import { WireDensity } from './wire-density';

const MOST_TILES_ACROSS = 100;

/** The share of each tile's tracks that wires take, in the fuller direction. Flight lines stand in for missing wires. */
export function congestionOf(db: Database, objects: SceneObject[]): Scene['congestion'] {
  const { process } = db;
  const { die, metalCount } = db.floorplan;
  const [width, height] = [die.x1 - die.x0, die.y1 - die.y0];
  const tile = Math.max(process.site.height, Math.ceil(Math.max(width, height) / MOST_TILES_ACROSS));
  const [columns, rows] = [Math.ceil(width / tile), Math.ceil(height / tile)];
  const density = new WireDensity(columns * tile, rows * tile, columns, rows);
  for (const wire of db.wires) if (!wire.special) density.spread(wire);
  for (const { lines = [] } of objects) for (const [xa, ya, xb, yb] of lines) density.spread(rect(xa, ya, xb, yb));

  // The lowest metal is the cells' own, unless there are only two.
  const metals = process.metals.slice(metalCount > 2 ? 1 : 0, metalCount).map((k) => process.technology.layers[k]);
  const [roomSideways, roomUpright] = [true, false].map(
    (way) => sum(metals, ({ horizontal, pitch }) => (horizontal === way ? tile ** 2 / pitch : 0)) || Infinity,
  );
  const shares = Array.from(density.shares(roomSideways, roomUpright), (share) => Math.round(100 * share) / 100);
  return { tile, columns, shares };
}
