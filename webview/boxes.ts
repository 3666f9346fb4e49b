import Flatbush from 'flatbush';
import type { Rect } from '../server/src/base/geometry';

/** Below this many, looking at each is quicker than a tree. */
const FEW = 48;

/** Numbered rectangles, which can be searched by area. */
export class Boxes {
  /** x0, y0, x1 and y1 of each. */
  readonly corners: number[] = [];
  private tree?: Flatbush;

  get count(): number {
    return this.corners.length / 4;
  }

  add(x0: number, y0: number, x1: number, y1: number): void {
    this.corners.push(x0, y0, x1, y1);
  }

  /** The box around x and y pairs that start at `from`. */
  addAround(points: number[], from = 0): void {
    let [x0, y0, x1, y1] = [Infinity, Infinity, -Infinity, -Infinity];
    for (let k = from; k < points.length; k += 2) {
      [x0, x1] = [Math.min(x0, points[k]), Math.max(x1, points[k])];
      [y0, y1] = [Math.min(y0, points[k + 1]), Math.max(y1, points[k + 1])];
    }
    this.add(x0, y0, x1, y1);
  }

  at(k: number): Rect {
    const [x0, y0, x1, y1] = this.corners.slice(4 * k, 4 * k + 4);
    return { x0, y0, x1, y1 };
  }

  /** In no order. Nothing may be added afterwards. */
  search({ x0, y0, x1, y1 }: Rect): number[] {
    const { corners: c, count } = this;
    if (count > FEW) {
      if (!this.tree) {
        this.tree = new Flatbush(count);
        for (let k = 0; k < c.length; k += 4) this.tree.add(c[k], c[k + 1], c[k + 2], c[k + 3]);
        this.tree.finish();
      }
      return this.tree.search(x0, y0, x1, y1);
    }
    const found: number[] = [];
    for (let k = 0; k < c.length; k += 4)
      if (c[k] <= x1 && c[k + 1] <= y1 && c[k + 2] >= x0 && c[k + 3] >= y0) found.push(k / 4);
    return found;
  }
}
