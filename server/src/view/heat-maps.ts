import { boxIndex } from '../base/box-index';
import { sum } from '../base/collections';
import { area, type Rect, rect } from '../base/geometry';
import type { Database } from '../db/database';
import { logicCells } from '../db/queries';
import { cellBox, isPlaced } from '../db/shapes';
import type { SceneObject } from './scene';
import type { HeatMap } from './survey';
import { WireDensity } from './wire-density';

const MOST_TILES_ACROSS = 100;
/** A tile of fewer rows than this is either full or empty. */
const DENSITY_ROWS = 3;

/** The share of each tile's tracks that wires take, in the fuller direction. Flight lines stand in for missing wires. */
export function congestionOf(db: Database, objects: SceneObject[]): HeatMap {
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
  const shares = density.shares(roomSideways, roomUpright);
  const boxes = tilesOver(die, tile).flatMap((box, k) => packed(box, Math.round(100 * shares[k])));
  return { name: 'Congestion', unit: '%', meaning: 'of the tracks in use', cool: 0, hot: 100, boxes };
}

/** The share of each tile of the core that cells cover, fill and taps apart. */
export function densityOf(db: Database): HeatMap {
  const { core } = db.floorplan;
  const { height } = db.process.site;
  const longest = Math.max(core.x1 - core.x0, core.y1 - core.y0);
  const side = height * Math.max(DENSITY_ROWS, Math.ceil(longest / height / MOST_TILES_ACROSS));
  const tiles = tilesOver(core, side);
  const covered = tiles.map(() => 0);
  const near = boxIndex(tiles);
  for (const box of logicCells(db).filter(isPlaced).map(cellBox))
    for (const k of near(box, 0)) {
      const { x0, y0, x1, y1 } = tiles[k];
      covered[k] += (Math.min(x1, box.x1) - Math.max(x0, box.x0)) * (Math.min(y1, box.y1) - Math.max(y0, box.y0));
    }
  const boxes = tiles.flatMap((box, k) => packed(box, Math.round((100 * covered[k]) / area(box))));
  return { name: 'Density', unit: '%', meaning: 'of the rows under cells', cool: 0, hot: 100, boxes };
}

/** A box for each instance that has a value. */
export function cellHeat(db: Database, values: Map<number, number>): number[] {
  return [...values].flatMap(([id, value]) => packed(cellBox(db.instances.get(id)), Number(value.toPrecision(3))));
}

/** Row by row from the lower left corner. Those at the far edges are cut short. */
function tilesOver(whole: Rect, side: number): Rect[] {
  const tiles: Rect[] = [];
  for (let y = whole.y0; y < whole.y1; y += side)
    for (let x = whole.x0; x < whole.x1; x += side)
      tiles.push(rect(x, y, Math.min(x + side, whole.x1), Math.min(y + side, whole.y1)));
  return tiles;
}

function packed({ x0, y0, x1, y1 }: Rect, value: number): number[] {
  return [x0, y0, x1, y1, value];
}
