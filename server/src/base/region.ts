/** The union of rectangles, as one region: its measures, its outline and its widest parts. */
import { append, DisjointSets } from './collections';
import type { Point, Rect } from './geometry';

/** A stretch of heights over which the region does not change. `spans` holds the left and right of each part in turn. */
interface Band {
  y0: number;
  y1: number;
  spans: number[];
}

/** From the bottom up with no gap, and closed by an empty band. */
export type Region = Band[];

/** The corners of a closed outline, in the order that keeps the region on the left. */
export type Ring = Point[];

export function regionOf(rects: Rect[]): Region {
  const waiting = rects.filter(({ x0, y0, x1, y1 }) => x0 < x1 && y0 < y1).sort((a, b) => b.y0 - a.y0);
  const bands: Region = [];
  let active: Rect[] = [];
  for (let y0 = waiting.at(-1)?.y0 ?? Infinity; y0 < Infinity;) {
    const before = active.length;
    while (waiting.at(-1)?.y0 === y0) active.push(waiting.pop()!);
    if (active.length > before) active.sort((a, b) => a.x0 - b.x0);
    let y1 = waiting.at(-1)?.y0 ?? Infinity;
    const spans: number[] = [];
    for (const r of active) {
      y1 = Math.min(y1, r.y1);
      if (spans.length === 0 || r.x0 > spans[spans.length - 1]) spans.push(r.x0, r.x1);
      else if (r.x1 > spans[spans.length - 1]) spans[spans.length - 1] = r.x1;
    }
    bands.push({ y0, y1: y1 < Infinity ? y1 : y0, spans });
    active = active.filter((r) => r.y1 > y1);
    y0 = y1;
  }
  return bands;
}

/** The spans that are in one of the two lists and not in the other. */
function difference(a: number[], b: number[]): number[] {
  return [...a, ...b].sort((p, q) => p - q);
}

function lengthOf(spans: number[]): number {
  let length = 0;
  for (let k = 0; k < spans.length; k += 2) length += spans[k + 1] - spans[k];
  return length;
}

export function measuresOf(region: Region): { area: number; perimeter: number } {
  let [area, perimeter] = [0, 0];
  region.forEach(({ y0, y1, spans }, k) => {
    area += lengthOf(spans) * (y1 - y0);
    perimeter += spans.length * (y1 - y0) + lengthOf(difference(spans, k ? region[k - 1].spans : []));
  });
  return { area, perimeter };
}

/** Outer rings run anticlockwise, and those of holes clockwise. */
export function ringsOf(region: Region): Ring[] {
  const leaving = new Map<string, Point[]>();
  const edge = (from: Point, to: Point, isForward: boolean): void =>
    isForward ? append(leaving, `${from.x} ${from.y}`, to) : append(leaving, `${to.x} ${to.y}`, from);
  region.forEach(({ y0, y1, spans }, k) => {
    spans.forEach((x, side) => edge({ x, y: y0 }, { x, y: y1 }, side % 2 === 1));
    const changes = difference(spans, k ? region[k - 1].spans : []);
    for (let i = 0, passed = 0; i < changes.length; i += 2) {
      while (spans[passed] <= changes[i]) passed++;
      if (changes[i] < changes[i + 1]) edge({ x: changes[i], y: y0 }, { x: changes[i + 1], y: y0 }, passed % 2 === 1);
    }
  });
  const rings: Ring[] = [];
  for (const starts of leaving.values()) {
    const path: Point[] = [];
    for (let at = starts.pop(); at; at = leaving.get(`${at.x} ${at.y}`)!.pop()) path.push(at);
    if (path.length > 0) rings.push(path.filter((_, k) => turnAt(path, k) !== 0));
  }
  return rings;
}

/** 1 at an outer corner, and -1 at an inner one. */
export function turnAt(ring: Ring, k: number): number {
  const [a, b, c] = [k - 1, k, k + 1].map((at) => ring.at(at % ring.length)!);
  return Math.sign((b.x - a.x) * (c.y - b.y) - (b.y - a.y) * (c.x - b.x));
}

export function holesOf(region: Region): Ring[] {
  if (!hasLoop(region)) return [];
  return ringsOf(region).filter((ring) => ring.reduce((turns, _, k) => turns + turnAt(ring, k), 0) < 0);
}

/** Whether some spans, each resting on the last, lead round in a loop. It is far quicker than tracing the rings. */
function hasLoop(region: Region): boolean {
  if (region.every(({ spans }) => spans.length <= 2)) return false;
  const sets = new DisjointSets();
  let firstBelow = 0;
  return region.some(({ spans }, k) => {
    const [below, first] = [k ? region[k - 1].spans : [], sets.add(spans.length / 2)];
    for (let i = 0, j = 0; i < spans.length && j < below.length;) {
      const meet = spans[i] <= below[j + 1] && below[j] <= spans[i + 1];
      if (meet && !sets.union(first + i / 2, firstBelow + j / 2)) return true;
      if (spans[i + 1] < below[j + 1]) i += 2;
      else j += 2;
    }
    firstBelow = first;
    return false;
  });
}

/** The rectangles within the region that can grow no way, and are wider than `width` both ways. */
export function maximalRects(region: Region, width = 0): Rect[] {
  const found: Rect[] = [];
  let open: Omit<Rect, 'y1'>[] = [];
  for (const { y0, spans } of region) {
    const next: typeof open = [];
    // Those that began lower come first, so the first of a span is the highest.
    const keep = (x0: number, x1: number, from: number): void => {
      if (x1 - x0 > width && !next.some((one) => one.x0 === x0 && one.x1 === x1)) next.push({ x0, y0: from, x1 });
    };
    for (const one of open) {
      let goesOn = false;
      for (let k = 0; k < spans.length; k += 2) {
        goesOn ||= spans[k] <= one.x0 && one.x1 <= spans[k + 1];
        keep(Math.max(one.x0, spans[k]), Math.min(one.x1, spans[k + 1]), one.y0);
      }
      if (!goesOn && y0 - one.y0 > width) found.push({ x0: one.x0, y0: one.y0, x1: one.x1, y1: y0 });
    }
    for (let k = 0; k < spans.length; k += 2) keep(spans[k], spans[k + 1], y0);
    open = next;
  }
  return found;
}

export function widthOf({ x0, y0, x1, y1 }: Rect): number {
  return Math.min(x1 - x0, y1 - y0);
}

/** How far two rectangles run side by side. It is not above zero where they lie corner to corner. */
export function runLength(a: Rect, b: Rect): number {
  return Math.max(Math.min(a.x1, b.x1) - Math.max(a.x0, b.x0), Math.min(a.y1, b.y1) - Math.max(a.y0, b.y0));
}
