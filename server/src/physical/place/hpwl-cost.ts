import { invert, type Lists } from '../../base/collections';
import { spanningTree } from '../../base/spanning-tree';
import { anchorPoint, type Arrangement, exitDistance, type Problem } from './problem';

/** A net with more pins than this is priced by its spanning tree, since its box says little of its length. */
const MOST_PINS_IN_A_BOX = 4;
/** A Steiner tree is about this much of the spanning tree. */
const STEINER_RATIO = 0.9;

/**
 * The wire length of an arrangement, kept up to date as cells move. It is a sum of terms, each the half-perimeter of a
 * few pins: a small net whole, or one edge of a large net's tree.
 */
export class HpwlCost {
  private readonly cellPins: Lists;
  private readonly netStarts: Int32Array;
  /** Four numbers a pin: its x, lowest and highest y in an upright cell, and its lift. */
  private readonly offsets: Int32Array;
  /** Where each pin is now. */
  private readonly xs: Int32Array;
  private readonly lows: Int32Array;
  private readonly highs: Int32Array;

  private readonly termStarts: Int32Array;
  private readonly termPins: Int32Array;
  private readonly termExits: Uint8Array;
  private readonly termCaps: Int32Array;
  private readonly termWeights: Float64Array;
  private readonly termLengths: Int32Array;
  private termCount = 0;
  private cellTerms!: Lists;
  private readonly pinCells: Int32Array;
  private readonly stamps: Int32Array;
  private stamp = 0;
  /** The terms that the move on trial changes, each with its new length. */
  private readonly touched: Int32Array;
  private touchedCount = 0;
  /** Sideways lengths are stretched by what they count as. */
  private readonly siteWidth: number;
  private readonly width: number;
  private readonly height: number;

  constructor(
    private readonly problem: Problem,
    private readonly arrangement: Arrangement,
  ) {
    const { nets, widths } = problem;
    const { sideways = 1 } = problem;
    this.siteWidth = Math.round(sideways * problem.siteWidth);
    this.width = arrangement.sites * this.siteWidth;
    this.height = arrangement.rows * problem.rowHeight;
    this.netStarts = new Int32Array(nets.length + 1);
    nets.forEach(
      ({ pins, anchor }, net) =>
        (this.netStarts[net + 1] = this.netStarts[net] + pins.length + Number(anchor !== undefined)),
    );
    const pinCount = this.netStarts[nets.length];
    this.pinCells = new Int32Array(pinCount).fill(-1);
    this.offsets = new Int32Array(4 * pinCount);
    [this.xs, this.lows, this.highs] = [new Int32Array(pinCount), new Int32Array(pinCount), new Int32Array(pinCount)];
    nets.forEach(({ pins, lifts, anchor }, net) => {
      let pin = this.netStarts[net];
      pins.forEach(({ cell, x, low, high }, k) => {
        this.pinCells[pin] = cell;
        this.offsets.set([sideways * x, low, high, lifts?.[k] ?? 0], 4 * pin++);
      });
      if (!anchor) return;
      [this.xs[pin], this.lows[pin]] = anchorPoint(anchor, this.width / sideways, this.height);
      this.xs[pin] *= sideways;
      this.highs[pin] = this.lows[pin];
    });
    this.cellPins = invert(this.pinCells, widths.length);
    this.termStarts = new Int32Array(pinCount + 1);
    this.termPins = new Int32Array(2 * pinCount);
    this.termExits = new Uint8Array(pinCount);
    this.termCaps = new Int32Array(pinCount);
    this.termWeights = new Float64Array(pinCount);
    this.termLengths = new Int32Array(pinCount);
    this.stamps = new Int32Array(pinCount);
    this.touched = new Int32Array(2 * pinCount);
    for (let cell = 0; cell < widths.length; cell++)
      this.put(cell, arrangement.row[cell], arrangement.site[cell], arrangement.mirrored[cell]);
    this.renewTrees();
  }

  total(): number {
    let total = 0;
    for (let term = 0; term < this.termCount; term++) total += this.termWeights[term] * this.termLengths[term];
    return total;
  }

  /** Spans the large nets afresh from where their pins are now. */
  renewTrees(): void {
    const { xs, lows, highs, termPins, termStarts } = this;
    const middles = lows.map((low, pin) => (low + highs[pin]) >> 1);
    let filled = 0;
    this.termCount = 0;
    const close = (weight: number, exits: number, cap: number): void => {
      const term = this.termCount++;
      termStarts[term + 1] = filled;
      this.termWeights[term] = weight;
      this.termExits[term] = exits;
      this.termCaps[term] = cap;
      this.termLengths[term] = this.lengthOf(term);
    };
    this.problem.nets.forEach(({ weight, exits, cap = 0 }, net) => {
      const from = this.netStarts[net];
      const to = this.netStarts[net + 1];
      if (to - from <= (cap ? 2 : MOST_PINS_IN_A_BOX)) {
        for (let pin = from; pin < to; pin++) termPins[filled++] = pin;
        close(weight, exits, cap);
        return;
      }
      spanningTree(xs, middles, from, to, (pin, parent) => {
        termPins[filled++] = pin;
        termPins[filled++] = parent;
        close(weight * STEINER_RATIO, 0, cap);
      });
      if (!exits) return;
      const distance = (pin: number): number =>
        exitDistance(exits, xs[pin], this.width - xs[pin], lows[pin], this.height - highs[pin]);
      let nearest = from;
      for (let pin = from; pin < to; pin++) if (distance(pin) < distance(nearest)) nearest = pin;
      termPins[filled++] = nearest;
      close(weight, exits, 0);
    });
    const termOfEntry = new Int32Array(filled);
    for (let term = 0; term < this.termCount; term++)
      for (let at = termStarts[term]; at < termStarts[term + 1]; at++) termOfEntry[at] = term;
    const { start, items } = invert(
      termPins.slice(0, filled).map((pin) => this.pinCells[pin]),
      this.arrangement.row.length,
    );
    this.cellTerms = { start, items: items.map((entry) => termOfEntry[entry]) };
  }

  /** Moves a cell's pins, and nothing else. */
  put(cell: number, row: number, site: number, mirrored: number): void {
    const { offsets, xs, lows, highs } = this;
    const { start, items } = this.cellPins;
    const { rowHeight, widths } = this.problem;
    const x = (mirrored ? site + widths[cell] : site) * this.siteWidth;
    const upsideDown = row & 1;
    const y = (row + upsideDown) * rowHeight;
    for (let at = start[cell]; at < start[cell + 1]; at++) {
      const pin = items[at];
      const base = y + offsets[4 * pin + 3];
      xs[pin] = mirrored ? x - offsets[4 * pin] : x + offsets[4 * pin];
      lows[pin] = upsideDown ? base - offsets[4 * pin + 2] : base + offsets[4 * pin + 1];
      highs[pin] = upsideDown ? base - offsets[4 * pin + 1] : base + offsets[4 * pin + 2];
    }
  }

  /** What the total has changed by, now that the first `count` of `cells` have been `put` elsewhere. */
  change(cells: Int32Array, count: number): number {
    const { stamps, touched, termWeights, termLengths } = this;
    const { start, items } = this.cellTerms;
    const stamp = ++this.stamp;
    let change = 0;
    let filled = 0;
    for (let k = 0; k < count; k++) {
      for (let at = start[cells[k]], end = start[cells[k] + 1]; at < end; at++) {
        const term = items[at];
        if (stamps[term] === stamp) continue;
        stamps[term] = stamp;
        const length = this.lengthOf(term);
        change += termWeights[term] * (length - termLengths[term]);
        touched[filled++] = term;
        touched[filled++] = length;
      }
    }
    this.touchedCount = filled;
    return change;
  }

  keepChange(): void {
    for (let at = 0; at < this.touchedCount; at += 2) this.termLengths[this.touched[at]] = this.touched[at + 1];
  }

  /** A cell that shares a term with this one, picked by a number in [0, 1); -1 if it is a port or there is none. */
  neighbour(cell: number, pick: number): number {
    const { start, items } = this.cellTerms;
    const scaled = pick * (start[cell + 1] - start[cell]);
    if (start[cell] === start[cell + 1]) return -1;
    const term = items[start[cell] + (scaled | 0)];
    const from = this.termStarts[term];
    return this.pinCells[this.termPins[from + (((scaled % 1) * (this.termStarts[term + 1] - from)) | 0)]];
  }

  private lengthOf(term: number): number {
    const { xs, lows, highs, termPins } = this;
    let at = this.termStarts[term];
    const end = this.termStarts[term + 1];
    let pin = termPins[at];
    let left = xs[pin];
    let right = left;
    let bottom = highs[pin];
    let top = lows[pin];
    while (++at < end) {
      pin = termPins[at];
      left = Math.min(left, xs[pin]);
      right = Math.max(right, xs[pin]);
      bottom = Math.min(bottom, highs[pin]);
      top = Math.max(top, lows[pin]);
    }
    const length = right - left + Math.max(0, top - bottom);
    const exits = this.termExits[term];
    if (exits)
      return (
        length +
        exitDistance(exits, left, this.width - right, Math.min(bottom, top), this.height - Math.max(bottom, top))
      );
    const cap = this.termCaps[term];
    return cap && length > cap ? cap : length;
  }
}
