import { clamp } from '../base/collections';
import type { Rect } from '../base/geometry';

/** How much wire runs each way in each bin of an area: Spindler and Johannes's RUDY. */
export class WireDensity {
  /** By bin, row after row. */
  private readonly sideways: Float64Array;
  private readonly upright: Float64Array;

  /** The area has its lower left corner at the origin. */
  constructor(
    private readonly width: number,
    private readonly height: number,
    private readonly columns: number,
    private readonly rows: number,
  ) {
    this.sideways = new Float64Array(columns * rows);
    this.upright = new Float64Array(columns * rows);
  }

  binAt(x: number, y: number): number {
    return this.rowOf(y) * this.columns + this.columnOf(x);
  }

  /** Shares wire evenly among the bins that a box reaches: by default, enough to join two opposite corners. */
  spread({ x0, y0, x1, y1 }: Rect, sideways = x1 - x0, upright = y1 - y0): void {
    const [left, right, bottom, top] = [this.columnOf(x0), this.columnOf(x1), this.rowOf(y0), this.rowOf(y1)];
    const bins = (right - left + 1) * (top - bottom + 1);
    for (let row = bottom; row <= top; row++) {
      for (let at = row * this.columns + left; at <= row * this.columns + right; at++) {
        this.sideways[at] += sideways / bins;
        this.upright[at] += upright / bins;
      }
    }
  }

  /** For each bin, its wire over the wire that fits there, in the tighter direction. */
  shares(roomSideways: number, roomUpright: number): Float64Array {
    return this.sideways.map((length, bin) => Math.max(length / roomSideways, this.upright[bin] / roomUpright));
  }

  private columnOf(x: number): number {
    return clamp(Math.floor((x * this.columns) / this.width), 0, this.columns - 1);
  }

  private rowOf(y: number): number {
    return clamp(Math.floor((y * this.rows) / this.height), 0, this.rows - 1);
  }
}
