import { IntList } from '../../base/collections';
import { DOWN, EAST, NORTH, SOUTH, UP, WEST } from './graph';
import { BIN, BIN_BITS, binsOver, type Terrain } from './terrain';

export const PAGE_BITS = 2 * BIN_BITS;
const PAGE = 1 << PAGE_BITS;

/** Beside the moves that its wires make, a slot's flags tell that the net is on it, or that a search may end at it. */
export const LINKS = EAST | NORTH | WEST | SOUTH | UP | DOWN;
export const ON_NET = 64;
export const GOAL = 128;

/**
 * Numbers the nodes that one net comes near, as slots. A page of them is given out when its bin is first touched, so
 * every net works in the same few pages, which stay in the processor's cache however large the grid is.
 */
export class Pages {
  readonly binColumns: number;
  readonly bins: number;
  readonly slotCount: number;
  /** By page: its first column and row, and its level. */
  readonly lefts: Int32Array;
  readonly bottoms: Int32Array;
  readonly levels: Int32Array;
  readonly flags: Uint8Array;
  /** By level and bin: the first slot of its page, plus 1. */
  private readonly table: Int32Array;
  private readonly used = new IntList();
  private readonly columns: number;
  private readonly area: number;

  constructor({ columns, rows, levels }: Terrain) {
    this.columns = columns;
    this.area = columns * rows;
    this.binColumns = binsOver(columns);
    this.bins = this.binColumns * binsOver(rows);
    const count = levels * this.bins;
    this.slotCount = count * PAGE;
    this.table = new Int32Array(count);
    this.lefts = new Int32Array(count);
    this.bottoms = new Int32Array(count);
    this.levels = new Int32Array(count);
    this.flags = new Uint8Array(this.slotCount);
  }

  clear(): void {
    const { used, table } = this;
    for (let page = 0; page < used.length; page++) table[used.data[page]] = 0;
    this.flags.fill(0, 0, used.length * PAGE);
    used.length = 0;
  }

  binAt(x: number, y: number): number {
    return (y >> BIN_BITS) * this.binColumns + (x >> BIN_BITS);
  }

  slotAt(x: number, y: number, level: number): number {
    const entry = level * this.bins + this.binAt(x, y);
    const first = this.table[entry] || this.open(entry, x, y, level);
    return first - 1 + ((y & (BIN - 1)) << BIN_BITS) + (x & (BIN - 1));
  }

  slotOf(node: number): number {
    const level = (node / this.area) | 0;
    const y = ((node - level * this.area) / this.columns) | 0;
    return this.slotAt(node - level * this.area - y * this.columns, y, level);
  }

  xOf(slot: number): number {
    return this.lefts[slot >> PAGE_BITS] + (slot & (BIN - 1));
  }

  yOf(slot: number): number {
    return this.bottoms[slot >> PAGE_BITS] + ((slot >> BIN_BITS) & (BIN - 1));
  }

  nodeOf(slot: number): number {
    return this.levels[slot >> PAGE_BITS] * this.area + this.yOf(slot) * this.columns + this.xOf(slot);
  }

  /** The slot that a move leads to. */
  after(slot: number, move: number): number {
    return this.slotAt(
      this.xOf(slot) + (move === EAST ? 1 : move === WEST ? -1 : 0),
      this.yOf(slot) + (move === NORTH ? 1 : move === SOUTH ? -1 : 0),
      this.levels[slot >> PAGE_BITS] + (move === UP ? 1 : move === DOWN ? -1 : 0),
    );
  }

  private open(entry: number, x: number, y: number, level: number): number {
    const page = this.used.length;
    this.used.push(entry);
    this.lefts[page] = x & -BIN;
    this.bottoms[page] = y & -BIN;
    this.levels[page] = level;
    return (this.table[entry] = page * PAGE + 1);
  }
}

export function opposite(move: number): number {
  return move >= UP ? move ^ (UP | DOWN) : ((move << 2) | (move >> 2)) & 15;
}
