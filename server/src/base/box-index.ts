import Flatbush from 'flatbush';
import type { Rect } from './geometry';

/** Returns what finds the places in `boxes` of those within `by` of a box. A negative `by` asks for that much overlap. */
export function boxIndex(boxes: Rect[]): (box: Rect, by?: number) => number[] {
  if (boxes.length === 0) return () => [];
  const index = new Flatbush(boxes.length, 16, Int32Array);
  for (const { x0, y0, x1, y1 } of boxes) index.add(x0, y0, x1, y1);
  index.finish();
  return ({ x0, y0, x1, y1 }, by = 0) => index.search(x0 - by, y0 - by, x1 + by, y1 + by);
}
