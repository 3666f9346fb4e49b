/** A count of bins is a power of two, times one of these. */
const ODD_FACTORS = [1, 3, 5, 7];

/** The count nearest to the one wanted that the transform is quick for. */
export function quickCount(wanted: number): number {
  const counts = ODD_FACTORS.map((odd) => odd * 2 ** Math.max(1, Math.round(Math.log2(wanted / odd))));
  return counts.reduce((a, b) => (Math.abs(Math.log(b / wanted)) < Math.abs(Math.log(a / wanted)) ? b : a));
}

/**
 * Turns charges into their potential, in a box that no field leaves. Lee's fast cosine transform across the columns
 * leaves one tridiagonal system for each frequency. Values lie column after column, and whole columns are worked on at once.
 */
export class PoissonSolver {
  private readonly scratch: Float64Array;
  /** By frequency and row: the inverse pivots of the elimination. */
  private readonly pivots: Float64Array;

  constructor(
    private readonly columns: number,
    private readonly rows: number,
    binWidth: number,
    private readonly binHeight: number,
  ) {
    this.scratch = new Float64Array(columns * rows);
    this.pivots = new Float64Array(columns * rows);
    for (let k = 0; k < columns; k++) {
      const across = ((Math.PI * k * binHeight) / (columns * binWidth)) ** 2;
      for (let row = 0, before = 0; row < rows; row++) {
        const pivot = across + Number(row > 0) + Number(row < rows - 1) - before;
        // The constant part has no level of its own, so its last row is held at zero.
        before = this.pivots[k * rows + row] = k === 0 && row === rows - 1 ? 0 : 1 / pivot;
      }
    }
  }

  solve(values: Float64Array): void {
    const { columns, rows, pivots, scratch } = this;
    this.forward(values, scratch, 0, columns);
    let mean = 0;
    for (let row = 0; row < rows; row++) mean += values[row] / rows;
    for (let row = 0; row < rows; row++) values[row] -= mean;
    for (let k = 0; k < columns; k++) {
      const scale = (this.binHeight ** 2 * (k ? 2 : 1)) / columns;
      const [first, end] = [k * rows, (k + 1) * rows];
      for (let at = first, carried = 0; at < end; at++)
        carried = values[at] = (scale * values[at] + carried) * pivots[at];
      for (let at = end - 2; at >= first; at--) values[at] += pivots[at] * values[at + 1];
    }
    this.backward(values, scratch, 0, columns);
  }

  /** Transforms `count` columns of `values` from `first` on, in place. */
  private forward(values: Float64Array, spare: Float64Array, first: number, count: number): void {
    if (count & 1) return this.plain(values, spare, first, count, false);
    const { rows } = this;
    const half = count >> 1;
    for (let k = 0; k < half; k++) {
      const scale = 0.5 / Math.cos((Math.PI * (k + 0.5)) / count);
      const [low, high, odd] = [(first + k) * rows, (first + count - 1 - k) * rows, (first + half + k) * rows];
      for (let row = 0; row < rows; row++) {
        spare[low + row] = values[low + row] + values[high + row];
        spare[odd + row] = (values[low + row] - values[high + row]) * scale;
      }
    }
    this.forward(spare, values, first, half);
    this.forward(spare, values, first + half, half);
    for (let k = 0; k < half; k++) {
      const [to, even, odd] = [(first + 2 * k) * rows, (first + k) * rows, (first + half + k) * rows];
      const isLast = k === half - 1;
      for (let row = 0; row < rows; row++) {
        values[to + row] = spare[even + row];
        values[to + rows + row] = isLast ? spare[odd + row] : spare[odd + row] + spare[odd + rows + row];
      }
    }
  }

  /** The transpose of `forward`. */
  private backward(values: Float64Array, spare: Float64Array, first: number, count: number): void {
    if (count & 1) return this.plain(values, spare, first, count, true);
    const { rows } = this;
    const half = count >> 1;
    for (let k = 0; k < half; k++) {
      const [from, even, odd] = [(first + 2 * k) * rows, (first + k) * rows, (first + half + k) * rows];
      for (let row = 0; row < rows; row++) {
        spare[even + row] = values[from + row];
        spare[odd + row] = k === 0 ? values[from + rows + row] : values[from + rows + row] + values[from - rows + row];
      }
    }
    this.backward(spare, values, first, half);
    this.backward(spare, values, first + half, half);
    for (let k = 0; k < half; k++) {
      const scale = 0.5 / Math.cos((Math.PI * (k + 0.5)) / count);
      const [low, high, odd] = [(first + k) * rows, (first + count - 1 - k) * rows, (first + half + k) * rows];
      for (let row = 0; row < rows; row++) {
        values[low + row] = spare[low + row] + spare[odd + row] * scale;
        values[high + row] = spare[low + row] - spare[odd + row] * scale;
      }
    }
  }

  private plain(values: Float64Array, spare: Float64Array, first: number, count: number, isBackward: boolean): void {
    if (count === 1) return;
    const { rows } = this;
    for (let at = first * rows; at < (first + count) * rows; at++) {
      spare[at] = values[at];
      values[at] = 0;
    }
    for (let k = 0; k < count; k++)
      for (let i = 0; i < count; i++) {
        const factor = Math.cos((Math.PI * (isBackward ? i * (k + 0.5) : k * (i + 0.5))) / count);
        const [to, from] = [(first + k) * rows, (first + i) * rows];
        for (let row = 0; row < rows; row++) values[to + row] += factor * spare[from + row];
      }
  }
}
