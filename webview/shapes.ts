import { area } from '../server/src/base/geometry';
import { type Isometry, landing, mapRect, ORIENTATIONS } from '../server/src/base/isometry';
import { CALL_LENGTH, callAt, placementOf, showsGeometry } from '../server/src/view/drawing';
import type { Geometry } from '../server/src/view/scene';
import type { View } from '../server/src/view/view';
import { Boxes } from './boxes';

/** The `form` of a box. That of a polygon is its place in `polygons`, and that of a call `CALL - its turn`. */
export const BOX = -1;
export const CALL = -2;

/** The boxes, polygons and calls of one symbol, or of the view itself. */
export class Level extends Boxes {
  readonly forms: number[] = [];
  /** A shape's layer, or a call's symbol. */
  readonly contents: number[] = [];
  /** In the view, the object that it belongs to; in a symbol, a call's source. */
  readonly tags: number[] = [];
  readonly polygons: number[][] = [];
  /** The longest side of any call. */
  largestCall = -1;

  addGeometry({ shapes = [], polygons = [] }: Geometry, tag: number): void {
    for (let k = 0; k < shapes.length; k += 5) {
      this.add(shapes[k + 1], shapes[k + 2], shapes[k + 3], shapes[k + 4]);
      this.describe(BOX, shapes[k], tag);
    }
    for (const polygon of polygons) {
      this.addAround(polygon, 1);
      this.describe(this.polygons.push(polygon) - 1, polygon[0], tag);
    }
  }

  addCall({ symbols }: View, symbol: number, placement: Isometry, tag: number): void {
    const { x0, y0, x1, y1 } = mapRect(placement, symbols[symbol].box);
    this.add(x0, y0, x1, y1);
    this.largestCall = Math.max(this.largestCall, x1 - x0, y1 - y0);
    this.describe(CALL - ORIENTATIONS.indexOf(placement.orientation), symbol, tag);
  }

  placement({ symbols }: View, k: number): Isometry {
    const corner = { x: this.corners[4 * k], y: this.corners[4 * k + 1] };
    return landing(symbols[this.contents[k]].box, ORIENTATIONS[CALL - this.forms[k]], corner);
  }

  private describe(form: number, content: number, tag: number): void {
    this.forms.push(form);
    this.contents.push(content);
    this.tags.push(tag);
  }
}

/** A view's mask geometry, kept as the hierarchy that it is. Each level is indexed when it first comes into sight. */
export class Shapes {
  readonly top = new Level();
  private readonly levels: Level[] = [];
  private readonly densities: [number, number][][] = [];

  constructor(readonly view: View) {
    view.objects.forEach((object, k) => {
      if (!showsGeometry(object, view)) return;
      this.top.addGeometry(object, k);
      if (object.symbol !== undefined) this.top.addCall(view, object.symbol, placementOf(object, view), k);
    });
  }

  level(symbol: number): Level {
    if (symbol in this.levels) return this.levels[symbol];
    const level = (this.levels[symbol] = new Level());
    const { calls = [] } = this.view.symbols[symbol];
    level.addGeometry(this.view.symbols[symbol], -1);
    for (let at = 0; at < calls.length; at += CALL_LENGTH)
      level.addCall(this.view, calls[at], callAt(calls, at), calls[at + 4]);
    return level;
  }

  /** The share of the symbol's box that each of its layers covers: all that shows of it when it is a few pixels across. */
  density(symbol: number): [number, number][] {
    if (symbol in this.densities) return this.densities[symbol];
    const level = this.level(symbol);
    const whole = area(this.view.symbols[symbol].box) || 1;
    const shares = new Map<number, number>();
    level.contents.forEach((content, k) => {
      const part = area(level.at(k)) / whole;
      for (const [layer, share] of level.forms[k] <= CALL ? this.density(content) : [[content, 1]])
        shares.set(layer, Math.min(1, (shares.get(layer) ?? 0) + part * share));
    });
    return (this.densities[symbol] = [...shares]);
  }
}

/** The masks of the view's cells, each where its cell is. */
export function maskShapes(view: View, { layers, symbols, drawnBy, hidden }: NonNullable<View['masks']>): Shapes {
  const shapes = new Shapes({ ...view, style: 'masks', layers, symbols, hidden, objects: [] });
  view.objects.forEach((object, k) => {
    const symbol = object.symbol === undefined ? -1 : drawnBy[object.symbol];
    if (symbol >= 0) shapes.top.addCall(shapes.view, symbol, placementOf(object, view), k);
  });
  return shapes;
}
