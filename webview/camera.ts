import type { Point, Rect } from '../server/src/base/geometry';

/** Scene to screen: `x * k + x0` to the right, and `y0 - y * k` down. */
export interface Camera {
  k: number;
  x: number;
  y: number;
}

export function inScene({ k, x, y }: Camera, left: number, top: number): Point {
  return { x: (left - x) / k, y: (y - top) / k };
}

export function sceneBox({ k, x, y }: Camera, left: number, top: number, right: number, bottom: number): Rect {
  return { x0: (left - x) / k, y0: (y - bottom) / k, x1: (right - x) / k, y1: (y - top) / k };
}

export function onScreen({ k, x, y }: Camera, pointX: number, pointY: number): [number, number] {
  return [pointX * k + x, y - pointY * k];
}

/** Left, top, width and height, as a canvas takes them. */
export function screenBox({ k, x, y }: Camera, r: Rect, grow = 0): [number, number, number, number] {
  return [r.x0 * k + x - grow, y - r.y1 * k - grow, (r.x1 - r.x0) * k + 2 * grow, (r.y1 - r.y0) * k + 2 * grow];
}

/** Adds a line to the context's path. `from` is where its x and y start among the numbers. */
export function trace(context: CanvasRenderingContext2D, camera: Camera, corners: number[], from = 0): void {
  context.moveTo(...onScreen(camera, corners[from], corners[from + 1]));
  for (let k = from + 2; k < corners.length; k += 2) context.lineTo(...onScreen(camera, corners[k], corners[k + 1]));
}
