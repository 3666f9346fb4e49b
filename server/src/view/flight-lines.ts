import type { Point } from '../base/geometry';
import { spanningTree } from '../base/spanning-tree';

/** A larger net would only cloud the picture, and its tree takes quadratic time. */
const MOST_POINTS = 2000;

/** Straight lines for a net that has no wires. */
export function flightLines(points: Point[]): number[][] {
  const [xs, ys] = [points.map(({ x }) => Math.round(x)), points.map(({ y }) => Math.round(y))];
  const lines: number[][] = [];
  if (points.length > 1 && points.length <= MOST_POINTS)
    spanningTree(xs, ys, 0, points.length, (a, b) => lines.push([xs[a], ys[a], xs[b], ys[b]]));
  return lines;
}
