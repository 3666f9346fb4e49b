import { clamp } from '../../base/collections';
import { bounds, grown, type Rect } from '../../base/geometry';

/** A bin starts with about this many boxes' share of the area, and grows until a box lies in no more than so many on average. */
const BOXES_A_BIN = 4;
const MOST_BINS_A_BOX = 6;

/**
 * Finds boxes as `boxIndex` does, by a grid of bins. A layer's metal is spread evenly and is asked about once for each of its
 * shapes, and there this takes half the time of a tree.
 */
export class BinIndex {
  private readonly extent: Rect;
  private size: number;
  private columns = 1;
  private rows = 1;
  /** Four numbers a box. */
  private readonly corners: Float64Array;
  /** Bin after bin: the boxes that touch it. */
  private readonly starts: Int32Array;
  private readonly items: Int32Array;

  constructor(boxes: Rect[]) {
    const extent = (this.extent = boxes.length > 0 ? bounds(boxes) : { x0: 0, y0: 0, x1: 0, y1: 0 });
    const [width, height] = [extent.x1 - extent.x0 + 1, extent.y1 - extent.y0 + 1];
    const bins = Math.max(1, boxes.length / BOXES_A_BIN);
    const corners = (this.corners = new Float64Array(4 * boxes.length));
    boxes.forEach(({ x0, y0, x1, y1 }, k) => {
      corners[4 * k] = x0;
      corners[4 * k + 1] = y0;
      corners[4 * k + 2] = x1;
      corners[4 * k + 3] = y1;
    });
    let entries: number;
    this.size = Math.max(Math.sqrt((width * height) / bins), width / bins, height / bins) / 2;
    do {
      this.size *= 2;
      [this.columns, this.rows] = [Math.ceil(width / this.size), Math.ceil(height / this.size)];
      entries = 0;
      for (const { x0, y0, x1, y1 } of boxes)
        entries += (this.column(x1) - this.column(x0) + 1) * (this.row(y1) - this.row(y0) + 1);
    } while (entries > MOST_BINS_A_BOX * boxes.length);

    const starts = (this.starts = new Int32Array(this.columns * this.rows + 1));
    const items = (this.items = new Int32Array(entries));
    for (const box of boxes) this.eachBin(box, (bin) => starts[bin]++);
    for (let bin = 1; bin < starts.length; bin++) starts[bin] += starts[bin - 1];
    for (let k = boxes.length - 1; k >= 0; k--) this.eachBin(boxes[k], (bin) => (items[--starts[bin]] = k));
  }

  /** The places of the boxes within `by` of this one. A negative `by` asks for that much overlap. */
  near(box: Rect, by = 0): number[] {
    const { corners, starts, items, columns } = this;
    const { x0, y0, x1, y1 } = grown(box, by);
    const left = this.column(Math.min(x0, x1));
    const right = this.column(Math.max(x0, x1));
    const bottom = this.row(Math.min(y0, y1));
    const top = this.row(Math.max(y0, y1));
    const found: number[] = [];
    for (let row = bottom; row <= top; row++)
      for (let column = left; column <= right; column++)
        for (let bin = row * columns + column, at = starts[bin]; at < starts[bin + 1]; at++) {
          const k = 4 * items[at];
          if (corners[k] > x1 || corners[k + 1] > y1 || corners[k + 2] < x0 || corners[k + 3] < y0) continue;
          // A box in several bins counts in the first that is looked at.
          if (column > left && this.column(corners[k]) < column) continue;
          if (row === bottom || this.row(corners[k + 1]) === row) found.push(k >> 2);
        }
    return found;
  }

  private column(x: number): number {
    return clamp(Math.floor((x - this.extent.x0) / this.size), 0, this.columns - 1);
  }

  private row(y: number): number {
    return clamp(Math.floor((y - this.extent.y0) / this.size), 0, this.rows - 1);
  }

  private eachBin({ x0, y0, x1, y1 }: Rect, visit: (bin: number) => unknown): void {
    const left = this.column(x0);
    const right = this.column(x1);
    const top = this.row(y1);
    for (let row = this.row(y0); row <= top; row++)
      for (let column = left; column <= right; column++) visit(row * this.columns + column);
  }
}
