/**
 * Cells as charges that repel: Lu et al., "ePlace: Electrostatics-Based Placement Using Fast Fourier Transform and
 * Nesterov's Method". The grids are small, so the cosine transforms are plain matrix products and any size will do.
 */
export class DensityField {
  private readonly binWidth: number;
  private readonly binHeight: number;
  private readonly bins: Float64Array;
  private readonly scratch: Float64Array;
  private readonly forward: [Float64Array, Float64Array];
  private readonly backward: [Float64Array, Float64Array];
  private readonly gains: Float64Array;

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
    this.scratch = new Float64Array(columns * rows);
    const basis = (size: number, inverse: boolean): Float64Array =>
      new Float64Array(size * size).map((_, k) => {
        const [outer, inner] = [Math.floor(k / size), k % size];
        const [frequency, place] = inverse ? [inner, outer] : [outer, inner];
        return Math.sqrt((frequency ? 2 : 1) / size) * Math.cos((Math.PI * frequency * (place + 0.5)) / size);
      });
    this.forward = [basis(columns, false), basis(rows, false)];
    this.backward = [basis(columns, true), basis(rows, true)];
    this.gains = this.bins.map((_, k) =>
      k ? 1 / (((Math.PI * (k % columns)) / width) ** 2 + ((Math.PI * Math.floor(k / columns)) / height) ** 2) : 0,
    );
  }

  /** Sets each cell's gradient of the potential, and returns the share of cell area that lies in overfull bins. */
  solve(xs: Float64Array, ys: Float64Array, slopeX: Float64Array, slopeY: Float64Array): number {
    const { bins, scratch, columns, rows, binWidth, binHeight, gains } = this;
    bins.fill(0);
    for (let cell = 0; cell < xs.length; cell++) this.deposit(cell, xs[cell], ys[cell]);
    let total = 0;
    let excess = 0;
    for (let k = 0; k < bins.length; k++) {
      total += bins[k];
      if (bins[k] > 1) excess += bins[k] - 1;
    }
    transform(bins, scratch, this.forward[0], columns, rows);
    transform(scratch, bins, this.forward[1], rows, columns);
    for (let k = 0; k < bins.length; k++) bins[k] *= gains[k];
    transform(bins, scratch, this.backward[0], columns, rows);
    transform(scratch, bins, this.backward[1], rows, columns);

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
    for (let row = bottom | 0; row < top; row++) {
      const share = charge * (Math.min(row + 1, top) - Math.max(row, bottom));
      for (let column = left | 0; column < right; column++)
        bins[row * columns + column] += share * (Math.min(column + 1, right) - Math.max(column, left));
    }
  }

  private potential(x: number, y: number): number {
    const { bins, columns, rows } = this;
    const u = Math.max(0, Math.min(columns - 1.000001, x / this.binWidth - 0.5));
    const v = Math.max(0, Math.min(rows - 1.000001, y / this.binHeight - 0.5));
    const at = (v | 0) * columns + (u | 0);
    const du = u - (u | 0);
    const lower = bins[at] + du * (bins[at + 1] - bins[at]);
    const upper = bins[at + columns] + du * (bins[at + columns + 1] - bins[at + columns]);
    return lower + (v - (v | 0)) * (upper - lower);
  }
}

/** Multiplies each of `count` lines of `size` values by the basis, and writes the result transposed. */
function transform(from: Float64Array, to: Float64Array, basis: Float64Array, size: number, count: number): void {
  for (let line = 0; line < count; line += 2) {
    const first = line * size;
    const second = line + 1 < count ? first + size : first;
    for (let k = 0; k < size; k++) {
      let a = 0;
      let b = 0;
      for (let i = 0, at = k * size; i < size; i++, at++) {
        a += basis[at] * from[first + i];
        b += basis[at] * from[second + i];
      }
      to[k * count + line] = a;
      if (second !== first) to[k * count + line + 1] = b;
    }
  }
}
