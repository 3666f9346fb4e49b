import { type Point, rect, type Rect } from '../../base/geometry';

/** Curves are drawn as KLayout draws them: 32 sides that touch the circle from outside. */
const HALF_CIRCLE_SIDES = 16;

/** How far a wire runs on past its last point, or that it ends in a half circle. */
type WireEnd = number | 'round';
export type WireEnds = [WireEnd, WireEnd] | 'round';

/** A point of a wire makes up to five corners, and a GDSII boundary holds 8,190. */
const MOST_POINTS = 1600;

export function corners({ x0, y0, x1, y1 }: Rect): Point[] {
  return [
    { x: x0, y: y0 },
    { x: x1, y: y0 },
    { x: x1, y: y1 },
    { x: x0, y: y1 },
  ];
}

export function withoutRepeats(points: Point[]): Point[] {
  return points.filter(({ x, y }, k) => k === 0 || x !== points[k - 1].x || y !== points[k - 1].y);
}

/** The upright box that four corners make, if they do. */
export function asBox(points: Point[]): Rect | undefined {
  if (points.length !== 4) return undefined;
  const [a, b, c, d] = points;
  const upright =
    (a.x === b.x && b.y === c.y && c.x === d.x && d.y === a.y) ||
    (a.y === b.y && b.x === c.x && c.y === d.y && d.x === a.x);
  return upright ? rect(a.x, a.y, c.x, c.y) : undefined;
}

function direction(from: Point, to: Point): Point {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  return length === 0 ? { x: 1, y: 0 } : { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

/** The point that lies `ahead` along the unit vector and `left` of it. */
function beside({ x, y }: Point, along: Point, ahead: number, left: number): Point {
  return { x: x + along.x * ahead - along.y * left, y: y + along.y * ahead + along.x * left };
}

/** A box whose length lies along any direction. */
export function turnedBox(centre: Point, length: number, width: number, towards: Point): Point[] {
  const along = direction({ x: 0, y: 0 }, towards);
  return corners(rect(-length / 2, -width / 2, length / 2, width / 2)).map(({ x, y }) => beside(centre, along, x, y));
}

/** A long wire comes in pieces that share a segment, so that each bend lies within a piece. */
export function wireOutlines(path: Point[], width: number, ends: WireEnds): Point[][] {
  const points = withoutRepeats(path);
  const [begin, end] = ends === 'round' ? [ends, ends] : ends;
  const outlines: Point[][] = [];
  for (let from = 0; ; from += MOST_POINTS - 2) {
    const isLast = from + MOST_POINTS >= points.length;
    outlines.push(wireOutline(points.slice(from, from + MOST_POINTS), width, [from ? 0 : begin, isLast ? end : 0]));
    if (isLast) return outlines;
  }
}

/** The outline of a wire. Bends are mitred, and those sharper than a right angle are cut off. */
export function wireOutline(path: Point[], width: number, ends: WireEnds): Point[] {
  const points = withoutRepeats(path);
  const [begin, end] = ends === 'round' ? [ends, ends] : ends;
  const half = width / 2;
  const side = (run: Point[], along: Point, extension: WireEnd): Point[] => [
    ...(extension === 'round'
      ? halfCircle(run[0], along, half)
      : [-half, half].map((left) => beside(run[0], along, -extension, left))),
    ...run.slice(1, -1).flatMap((point, k) => leftOfBend(run[k], point, run[k + 2], half)),
  ];
  const back = points.toReversed();
  return points.length === 1
    ? [...side(points, { x: 1, y: 0 }, begin), ...side(back, { x: -1, y: 0 }, end)]
    : [...side(points, direction(points[0], points[1]), begin), ...side(back, direction(back[0], back[1]), end)];
}

function halfCircle(centre: Point, along: Point, radius: number): Point[] {
  const step = Math.PI / HALF_CIRCLE_SIDES;
  const reach = radius / Math.cos(step / 2);
  return Array.from({ length: HALF_CIRCLE_SIDES }, (_, k) =>
    beside(centre, along, -reach * Math.sin((k + 0.5) * step), -reach * Math.cos((k + 0.5) * step)),
  );
}

function leftOfBend(before: Point, at: Point, after: Point, half: number): Point[] {
  const [into, out] = [direction(before, at), direction(at, after)];
  const sine = into.x * out.y - into.y * out.x;
  const cosine = into.x * out.x + into.y * out.y;
  if (sine <= 0 && cosine < -1e-9) return [beside(at, into, half, half), beside(at, out, -half, half)];
  const mitre = (-half * sine) / (1 + cosine);
  const room = Math.min(...[before, after].map(({ x, y }) => Math.hypot(x - at.x, y - at.y)));
  // An inner mitre that is longer than a segment would stick out of the wire's far side.
  return -mitre <= room ? [beside(at, into, mitre, half)] : [beside(at, into, 0, half), at, beside(at, out, 0, half)];
}
