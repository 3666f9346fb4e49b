import { sum } from '../base/collections';
import { moved, onLayer, type Point, type Polygon, type Rect, rect, type Shape, shape } from '../base/geometry';
import { keepNumbersInline } from '../base/inline-numbers';
import { mapPoint, mapRect, type Orientation } from '../base/isometry';
import type { ViaDefinition } from './technology';

/** A straight centre line. A signal wire runs half its width past each end; a special wire ends flush. */
export interface Wire extends Rect {
  layer: number;
  width: number;
  /** How far it runs past its two ends, where that is otherwise. */
  extensions?: [number, number];
  /** What it covers, if that is no upright box. Its line may then be slanted, with `y1` below `y0`. */
  outline?: Point[];
}

export interface PlacedVia extends Point {
  via: ViaDefinition;
  orientation?: Orientation;
  /** The layer that a DEF reaches it on, where that is not its lowest. */
  from?: number;
}

export interface Wiring {
  wires: Wire[];
  vias: PlacedVia[];
  /** Metal that fills a notch or makes up a least area. With `points` it is that polygon, within the box. */
  patches: (Shape & { points?: Point[] })[];
}

keepNumbersInline((n) => ({ layer: n, width: n, x0: n, y0: n, x1: n, y1: n }));
keepNumbersInline((n) => ({ via: n, x: n, y: n }));

export function noWiring(): Wiring {
  return { wires: [], vias: [], patches: [] };
}

export function hasMetal({ wires, vias, patches }: Wiring): boolean {
  return wires.length + vias.length + patches.length > 0;
}

export function wire(layer: number, width: number, from: Point, to: Point): Wire {
  const { x0, y0, x1, y1 } = rect(from.x, from.y, to.x, to.y);
  return { layer, width, x0, y0, x1, y1 };
}

export function wireShape({ layer, width, x0, y0, x1, y1, extensions }: Wire, special: boolean): Shape {
  const half = width / 2;
  const back = extensions?.[0] ?? (special ? 0 : half);
  const ahead = extensions?.[1] ?? (special ? 0 : half);
  const { round } = Math;
  return y0 === y1
    ? shape(layer, round(x0 - back), round(y0 - half), round(x1 + ahead), round(y1 + half))
    : shape(layer, round(x0 - half), round(y0 - back), round(x1 + half), round(y1 + ahead));
}

export function viaShapes({ via, x, y, orientation }: PlacedVia): Shape[] {
  return via.shapes.map((s) => (orientation ? onLayer(s.layer, mapRect({ orientation, x, y }, s)) : moved(s, x, y)));
}

/** The upright boxes of some wiring. `polygonsOf` gives the rest. */
export function shapesOf({ wires, vias, patches }: Wiring, special = false): Shape[] {
  const shapes: Shape[] = [];
  for (const one of wires) if (!one.outline && one.width > 0) shapes.push(wireShape(one, special));
  for (const via of vias) for (const s of viaShapes(via)) shapes.push(s);
  for (const patch of patches) if (!patch.points) shapes.push(onLayer(patch.layer, patch));
  return shapes;
}

export function polygonsOf({ wires, vias, patches }: Wiring): Polygon[] {
  const polygons: Polygon[] = [];
  for (const { layer, outline } of wires) if (outline) polygons.push({ layer, points: outline });
  for (const { via, x, y, orientation = 'N' } of vias)
    for (const { layer, points } of via.polygons ?? [])
      polygons.push({ layer, points: points.map((point) => mapPoint({ orientation, x, y }, point)) });
  for (const { layer, points } of patches) if (points) polygons.push({ layer, points });
  return polygons;
}

export function lengthOf({ wires }: Pick<Wiring, 'wires'>): number {
  return sum(wires, ({ x0, y0, x1, y1, outline }) => (outline ? Math.hypot(x1 - x0, y1 - y0) : x1 - x0 + y1 - y0));
}
