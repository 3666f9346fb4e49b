import { clamp, sum } from '../../model/collections';
import { type Rect, rect } from '../../model/geometry';
import type { Layout } from '../../model/layout';
import type { Scene, SceneObject } from '../../model/scene';

const MOST_TILES_ACROSS = 100;

/** The share of each tile's tracks that wires take, in the fuller direction. Flight lines stand in for missing wires. */
export function congestionOf({ die, process, layerCount, wiring }: Layout, nets: SceneObject[]): Scene['congestion'] {
  const [width, height] = [die.x1 - die.x0, die.y1 - die.y0];
  const tile = Math.max(process.site.height, Math.ceil(Math.max(width, height) / MOST_TILES_ACROSS));
  const [columns, rows] = [Math.ceil(width / tile), Math.ceil(height / tile)];
  const [sideways, upright] = [new Float64Array(columns * rows), new Float64Array(columns * rows)];
  /** The tiles along one axis that a stretch crosses, each with its part of the stretch. */
  const parts = (from: number, to: number, count: number): [number, number][] => {
    const [first, last] = [from, to].map((at) => clamp(Math.floor(at / tile), 0, count - 1));
    return Array.from({ length: last - first + 1 }, (_, k) => [
      first + k,
      first === last ? 1 : (Math.min(to, (first + k + 1) * tile) - Math.max(from, (first + k) * tile)) / (to - from),
    ]);
  };
  const spread = ({ x0, y0, x1, y1 }: Rect): void => {
    const across = parts(x0 - die.x0, x1 - die.x0, columns);
    for (const [row, up] of parts(y0 - die.y0, y1 - die.y0, rows)) {
      for (const [column, along] of across) {
        sideways[row * columns + column] += up * along * (x1 - x0);
        upright[row * columns + column] += up * along * (y1 - y0);
      }
    }
  };
  for (const { wires } of wiring?.values() ?? []) wires.forEach(spread);
  for (const { lines = [] } of nets) for (const [xa, ya, xb, yb] of lines) spread(rect(xa, ya, xb, yb));

  // The lowest metal is the cells' own, unless there are only two.
  const metals = process.metals.slice(layerCount > 2 ? 1 : 0, layerCount).map((k) => process.technology.layers[k]);
  const [roomSideways, roomUpright] = [true, false].map(
    (way) => sum(metals, ({ horizontal, pitch }) => (horizontal === way ? tile ** 2 / pitch : 0)) || Infinity,
  );
  const shares = Array.from(
    sideways,
    (length, k) => Math.round(100 * Math.max(length / roomSideways, upright[k] / roomUpright)) / 100,
  );
  return { tile, columns, shares };
}
