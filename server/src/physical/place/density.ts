import { PoissonSolver } from './poisson';

/**
 * Cells as charges that repel: Lu et al., "ePlace: Electrostatics-Based Placement Using Fast Fourier Transform and
 * Nesterov's Method". Bins lie column after column, and the count of columns must be a `quickCount`.
 */
export class DensityField {
  private readonly binWidth: number;
  private readonly binHeight: number;
  private readonly bins: Float64Array;
  private readonly solver: PoissonSolver;

  constructor(
    private readonly columns: number,
    private readonly rows: number,
    width: number,
    height: number,
    private readonly cellWidths: Float64Array,
    private readonly cellHeight: number,
  ) {
    this.binWidth = width / columns;
    this.binHeight = height / rows;
    this.bins = new Float64Array(columns * rows);
    this.solver = new PoissonSolver(columns, rows, this.binWidth, this.binHeight);
  }

  /** Sets each cell's gradient of the potential, and returns the share of cell area that lies in overfull bins. */
  solve(xs: Float64Array, ys: Float64Array, slopeX: Float64Array, slopeY: Float64Array): number {
    const { bins, binWidth, binHeight } = this;
    bins.fill(0);
    for (let cell = 0; cell < xs.length; cell++) this.deposit(cell, xs[cell], ys[cell]);
    let total = 0;
    let excess = 0;
    for (let k = 0; k < bins.length; k++) {
      total += bins[k];
      if (bins[k] > 1) excess += bins[k] - 1;
    }
    this.solver.solve(bins);

    // The mean slope over a cell is the difference of the potential between its two edges.
    const halfHeight = Math.max(this.cellHeight, 1.4 * binHeight) / 2;
    for (let cell = 0; cell < xs.length; cell++) {
      const x = xs[cell];
      const y = ys[cell];
      const halfWidth = Math.max(this.cellWidths[cell], 1.4 * binWidth) / 2;
      slopeX[cell] = (this.potential(x + halfWidth, y) - this.potential(x - halfWidth, y)) / (2 * halfWidth);
      slopeY[cell] = (this.potential(x, y + halfHeight) - this.potential(x, y - halfHeight)) / (2 * halfHeight);
    }
    return excess / total;
  }

  /** A cell smaller than a bin is smeared over a little more than one, or it would feel no force inside it. */
  private deposit(cell: number, x: number, y: number): void {
    const { bins, columns, rows, binWidth, binHeight } = this;
    const width = Math.min(columns, Math.max(this.cellWidths[cell] / binWidth, 1.4));
    const height = Math.min(rows, Math.max(this.cellHeight / binHeight, 1.4));
    const charge = (this.cellWidths[cell] * this.cellHeight) / (binWidth * binHeight * width * height);
    const left = Math.max(0, Math.min(columns - width, x / binWidth - width / 2));
    const bottom = Math.max(0, Math.min(rows - height, y / binHeight - height / 2));
    const right = Math.min(columns, left + width);
    const top = Math.min(rows, bottom + height);
    for (let column = left | 0; column < right; column++) {
      const share = charge * (Math.min(column + 1, right) - Math.max(column, left));
      for (let row = bottom | 0; row < top; row++)
        bins[column * rows + row] += share * (Math.min(row + 1, top) - Math.max(row, bottom));
    }
  }

  private potential(x: number, y: number): number {
    const { bins, columns, rows } = this;
    const u = Math.max(0, Math.min(columns - 1.000001, x / this.binWidth - 0.5));
    const v = Math.max(0, Math.min(rows - 1.000001, y / this.binHeight - 0.5));
    const at = (u | 0) * rows + (v | 0);
    const dv = v - (v | 0);
    const left = bins[at] + dv * (bins[at + 1] - bins[at]);
    const right = bins[at + rows] + dv * (bins[at + rows + 1] - bins[at + rows]);
    return left + (u - (u | 0)) * (right - left);
  }
}
