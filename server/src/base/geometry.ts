import { keepNumbersInline } from './inline-numbers';

/** Integer database units throughout. */
export interface Point {
  x: number;
  y: number;
}

export interface Rect {
  x0: number;
  y0: number;
  x1: number;
  y1: number;
}

/** A rectangle on one of the technology's layers. */
export interface Shape extends Rect {
  layer: number;
}

export interface Polygon {
  layer: number;
  points: Point[];
}

keepNumbersInline((n) => ({ x: n, y: n }));
keepNumbersInline((n) => ({ x0: n, y0: n, x1: n, y1: n }));
keepNumbersInline((n) => ({ layer: n, x0: n, y0: n, x1: n, y1: n }));

export function rect(xa: number, ya: number, xb: number, yb: number): Rect {
  return { x0: Math.min(xa, xb), y0: Math.min(ya, yb), x1: Math.max(xa, xb), y1: Math.max(ya, yb) };
}

export function shape(layer: number, x0: number, y0: number, x1: number, y1: number): Shape {
  return { layer, x0, y0, x1, y1 };
}

export function onLayer(layer: number, { x0, y0, x1, y1 }: Rect): Shape {
  return { layer, x0, y0, x1, y1 };
}

export function moved(s: Shape, dx: number, dy: number): Shape {
  return shape(s.layer, s.x0 + dx, s.y0 + dy, s.x1 + dx, s.y1 + dy);
}

export function movedPolygon({ layer, points }: Polygon, dx: number, dy: number): Polygon {
  return { layer, points: points.map(({ x, y }) => ({ x: x + dx, y: y + dy })) };
}

export function pointBox({ x, y }: Point): Rect {
  return { x0: x, y0: y, x1: x, y1: y };
}

export function bounds(rects: Iterable<Rect>): Rect {
  const all = { x0: Infinity, y0: Infinity, x1: -Infinity, y1: -Infinity };
  for (const r of rects) {
    all.x0 = Math.min(all.x0, r.x0);
    all.y0 = Math.min(all.y0, r.y0);
    all.x1 = Math.max(all.x1, r.x1);
    all.y1 = Math.max(all.y1, r.y1);
  }
  return all;
}

export function centre(r: Rect): Point {
  return { x: (r.x0 + r.x1) / 2, y: (r.y0 + r.y1) / 2 };
}

export function area(r: Rect): number {
  return (r.x1 - r.x0) * (r.y1 - r.y0);
}

export function polygonArea(points: Point[]): number {
  const twice = points.reduce(
    (total, a, k) => total + a.x * (points[(k + 1) % points.length].y - points.at(k - 1)!.y),
    0,
  );
  return Math.abs(twice) / 2;
}

export function isSameBox(a: Rect, b: Rect): boolean {
  return a.x0 === b.x0 && a.y0 === b.y0 && a.x1 === b.x1 && a.y1 === b.y1;
}

/** The rectilinear distance from a point to a box: 0 inside it. */
export function gapTo({ x0, y0, x1, y1 }: Rect, { x, y }: Point): number {
  return Math.max(0, x0 - x, x - x1) + Math.max(0, y0 - y, y - y1);
}

export function grown(r: Rect, by: number): Rect {
  return { x0: r.x0 - by, y0: r.y0 - by, x1: r.x1 + by, y1: r.y1 + by };
}

/** Whether the two have an area in common. */
export function overlap(a: Rect, b: Rect): boolean {
  return a.x0 < b.x1 && b.x0 < a.x1 && a.y0 < b.y1 && b.y0 < a.y1;
}

/** Whether the two overlap or share a stretch of edge; a corner alone is no contact. */
export function touches(a: Rect, b: Rect): boolean {
  const x = Math.min(a.x1, b.x1) - Math.max(a.x0, b.x0);
  const y = Math.min(a.y1, b.y1) - Math.max(a.y0, b.y0);
  return x >= 0 && y >= 0 && x + y > 0;
}

/** Whether the Euclidean distance between the two is under `spacing`. */
export function closerThan(a: Rect, b: Rect, spacing: number): boolean {
  const dx = Math.max(0, a.x0 - b.x1, b.x0 - a.x1);
  const dy = Math.max(0, a.y0 - b.y1, b.y0 - a.y1);
  return dx * dx + dy * dy < spacing * spacing;
}

/**
 * The room between two rectangles that do not overlap: facing edges, or the box between their nearest corners.
 * Of two that overlap or touch, it is what they have in common.
 */
export function between(a: Rect, b: Rect): Rect {
  return rect(Math.max(a.x0, b.x0), Math.max(a.y0, b.y0), Math.min(a.x1, b.x1), Math.min(a.y1, b.y1));
}

/** Whether the rectangles together cover all of `r`, which may be a line. */
export function covered(r: Rect, by: Rect[], from = 0): boolean {
  for (let i = from; i < by.length; i++) {
    const c = by[i];
    const meetsX = r.x0 === r.x1 ? c.x0 <= r.x0 && r.x1 <= c.x1 : c.x0 < r.x1 && r.x0 < c.x1;
    const meetsY = r.y0 === r.y1 ? c.y0 <= r.y0 && r.y1 <= c.y1 : c.y0 < r.y1 && r.y0 < c.y1;
    if (!meetsX || !meetsY) continue;
    const x0 = Math.max(r.x0, c.x0);
    const x1 = Math.min(r.x1, c.x1);
    return (
      (r.x0 >= c.x0 || covered(rect(r.x0, r.y0, c.x0, r.y1), by, i + 1)) &&
      (r.x1 <= c.x1 || covered(rect(c.x1, r.y0, r.x1, r.y1), by, i + 1)) &&
      (r.y0 >= c.y0 || covered(rect(x0, r.y0, x1, c.y0), by, i + 1)) &&
      (r.y1 <= c.y1 || covered(rect(x0, c.y1, x1, r.y1), by, i + 1))
    );
  }
  return false;
}

/** Whether two rectangles meet only corner over corner, in a neck thinner than `width` that `others` do not widen. */
export function pinched(a: Rect, b: Rect, width: number, others: () => Rect[]): boolean {
  const side = (low: number, high: number): number => (low < 0 && high < 0 ? -1 : low > 0 && high > 0 ? 1 : 0);
  const diagonal = side(a.x0 - b.x0, a.x1 - b.x1) * side(a.y0 - b.y0, a.y1 - b.y1);
  if (diagonal === 0) return false;
  const { x0, y0, x1, y1 } = between(a, b);
  if ((x1 - x0) ** 2 + (y1 - y0) ** 2 >= width * width) return false;
  // The two inner corners of the neck; metal in either one widens it.
  const corners =
    diagonal > 0
      ? [rect(x0 - 1, y1, x0, y1 + 1), rect(x1, y0 - 1, x1 + 1, y0)]
      : [rect(x0 - 1, y0 - 1, x0, y0), rect(x1, y1, x1 + 1, y1 + 1)];
  const all = others();
  return !corners.some((corner) => covered(corner, all));
}

/** Whether a rectangle is thinner than `width` one way, with no metal among `others` beside it to make that up. */
export function slender({ x0, y0, x1, y1 }: Rect, width: number, others: () => Rect[]): boolean {
  const widens = (lack: number, stretch: (back: number, ahead: number) => Rect): boolean =>
    lack <= 0 || [0, lack >> 1, lack].some((back) => covered(stretch(back, lack - back), others()));
  return !(
    widens(width - (x1 - x0), (back, ahead) => rect(x0 - back, y0, x1 + ahead, y1)) &&
    widens(width - (y1 - y0), (back, ahead) => rect(x0, y0 - back, x1, y1 + ahead))
  );
}

/** The area that the rectangles cover together. */
export function unionArea(rects: Rect[]): number {
  const xs = [...new Set(rects.flatMap((r) => [r.x0, r.x1]))].sort((a, b) => a - b);
  const upward = rects.toSorted((a, b) => a.y0 - b.y0);
  let total = 0;
  for (let i = 1; i < xs.length; i++) {
    let top = -Infinity;
    for (const r of upward) {
      if (r.x0 > xs[i - 1] || r.x1 < xs[i] || r.y1 <= top) continue;
      total += (r.y1 - Math.max(top, r.y0)) * (xs[i] - xs[i - 1]);
      top = r.y1;
    }
  }
  return total;
}

/** A trapezium of a polygon: the x of its two sides, at its bottom and its top. */
export interface Slab {
  y0: number;
  y1: number;
  left: number[];
  right: number[];
}

/** Cuts a polygon at these heights, which hold those of all its corners in order. */
export function slabsOf(points: Point[], ys: number[]): Slab[] {
  return ys.slice(1).flatMap((y1, level) => {
    const y0 = ys[level];
    const crossings = points.flatMap((a, k) => {
      const b = points[(k + 1) % points.length];
      const at = (y: number): number => a.x + ((b.x - a.x) * (y - a.y)) / (b.y - a.y);
      return Math.min(a.y, b.y) > y0 || Math.max(a.y, b.y) < y1 ? [] : [[at(y0), at(y1)]];
    });
    crossings.sort((a, b) => a[0] + a[1] - b[0] - b[1]);
    return crossings.flatMap((right, k) => (k % 2 ? [{ y0, y1, left: crossings[k - 1], right }] : []));
  });
}

/** A slanted edge is taken at its outer end, so nothing is left uncovered. */
export function polygonToRects(points: Point[]): Rect[] {
  const ys = [...new Set(points.map((p) => p.y))].sort((a, b) => a - b);
  return slabsOf(points, ys).map(({ y0, y1, left, right }) =>
    rect(Math.round(Math.min(...left)), y0, Math.round(Math.max(...right)), y1),
  );
}

/** The box less the holes, in upright strips. */
export function without(box: Rect, holes: Rect[]): Rect[] {
  const inside = holes.filter((hole) => overlap(hole, box)).sort((a, b) => a.y0 - b.y0);
  const xs = [...new Set([box.x0, box.x1, ...inside.flatMap(({ x0, x1 }) => [x0, x1])])]
    .filter((x) => x >= box.x0 && x <= box.x1)
    .sort((a, b) => a - b);
  const open = new Map<string, Rect>();
  const pieces: Rect[] = [];
  xs.slice(1).forEach((x1, k) => {
    const x0 = xs[k];
    let y0 = box.y0;
    for (const hole of [...inside.filter((one) => one.x0 < x1 && one.x1 > x0), { y0: box.y1, y1: box.y1 }]) {
      const before = open.get(`${y0} ${hole.y0}`);
      if (before?.x1 === x0) before.x1 = x1;
      else if (hole.y0 > y0) open.set(`${y0} ${hole.y0}`, pieces[pieces.push({ x0, y0, x1, y1: hole.y0 }) - 1]);
      y0 = Math.max(y0, hole.y1);
    }
  });
  return pieces;
}
