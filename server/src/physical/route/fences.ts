import type { Rect } from '../../base/geometry';
import { EAST, type Graph, NORTH, SOUTH, WEST } from './graph';

/** A box of grid lines that one net may leave only above `level`. Its wire so makes a jumper. */
export interface Fence extends Rect {
  level: number;
}

export function isInside({ x0, y0, x1, y1 }: Rect, spot: Rect): boolean {
  return x0 <= spot.x0 && spot.x1 <= x1 && y0 <= spot.y0 && spot.y1 <= y1;
}

export function crosses(path: number[], fence: Fence, grid: Graph): boolean {
  const within = (k: number): boolean => isInside(fence, grid.spot(path[k]));
  return path.some((node, k) => k > 0 && grid.levelOf(node) <= fence.level && within(k) !== within(k - 1));
}

/** Runs a search while the moves across the fences are closed. */
export function behindFences<T>(fences: Fence[], grid: Graph, search: () => T): T {
  const { moves, columns, rows } = grid;
  const before = new Map<number, number>();
  const close = (node: number, move: number): void => {
    if (!before.has(node)) before.set(node, moves[node]);
    moves[node] &= ~move;
  };
  const part = (node: number, move: number, step: number, back: number): void => {
    close(node, move);
    close(node + step, back);
  };
  for (const { x0, y0, x1, y1, level: top } of fences) {
    for (let level = 0; level <= top; level++) {
      for (const column of [x0 - 1, x1].filter((line) => line >= 0 && line < columns - 1))
        for (let row = Math.max(0, y0); row <= Math.min(rows - 1, y1); row++)
          part(grid.node(level, column, row), EAST, 1, WEST);
      for (const row of [y0 - 1, y1].filter((line) => line >= 0 && line < rows - 1))
        for (let column = Math.max(0, x0); column <= Math.min(columns - 1, x1); column++)
          part(grid.node(level, column, row), NORTH, columns, SOUTH);
    }
  }
  const result = search();
  for (const [node, open] of before) moves[node] = open;
  return result;
}
