import { groupBy, sum } from '../../../base/collections';
import { type Finger, fingersOf, Reaches, type RowSpec } from './fingers';
import { spacingTable } from './style';

export const EMPTY = -1;

/** For the n strip and the p strip, what stands in each column: twice a finger's number, plus one if its drain is on the right. */
export type Order = [Int16Array, Int16Array];

/** What a column costs whose two gates are on different nets, in gate pitches of wire: with room for two contacts, for two wires, or for neither. */
const SPLIT = { roomy: 2.5, tight: 12, impossible: 40 };
/** What it costs to wire one more gate or diffusion. */
const TERMINAL = 1;
/** What the square of the number of nets that pass a column costs. */
const CROWDING = 0.12;

const SPARE_COLUMNS = 2;

/** With some more columns than the longer strip has fingers, and enough for each gate to face its like or none. */
export function columnsFor(spec: RowSpec): Columns {
  const fingers = fingersOf(spec);
  const longer = (some: Finger[]): number =>
    Math.max(...Array.from(groupBy(some, ({ transistor }) => transistor.polarity).values(), ({ length }) => length));
  const aligned = sum(groupBy(fingers, ({ transistor }) => transistor.gate).values(), longer);
  return new Columns(spec, fingers, Math.max(aligned, longer(fingers) + SPARE_COLUMNS + (fingers.length >> 3)));
}

/** Measures orders of one cell's fingers. A column with no finger takes no room. */
export class Columns {
  /** By entry of an order. */
  readonly left: Int16Array;
  readonly right: Int16Array;
  readonly gate: Int16Array;
  /** Of the last order that was measured: each column's place, and how many nets pass on to the next. */
  readonly xs: Int32Array;
  readonly passing: Int32Array;
  readonly pitch: number;
  private readonly distances: Int32Array;
  private readonly margins: Int32Array;
  private readonly first: Int32Array;
  private readonly last: Int32Array;
  private readonly firstMargin: number;
  /** How wide two fingers may be together, for two contacts or two wires to lie between them. */
  private readonly room: { contacts: number; wires: number };

  constructor(
    private readonly spec: RowSpec,
    readonly fingers: Finger[],
    readonly count: number,
  ) {
    const { style, circuit } = spec;
    const reaches = new Reaches(style);
    const entries = fingers.flatMap((finger) => [finger, finger]);
    this.left = Int16Array.from(entries, ({ transistor }, k) => (k & 1 ? transistor.source : transistor.drain));
    this.right = this.left.map((_, k) => this.left[k ^ 1]);
    this.gate = Int16Array.from(entries, ({ transistor }) => transistor.gate);
    this.distances = Int32Array.from(
      entries.flatMap((a, i) => entries.map((b, j) => reaches.between(a, b, this.right[i] === this.left[j]))),
    );
    const least = { ...fingers[0], length: style.levels[0].width };
    this.pitch = 2 * reaches.contact(least);
    this.firstMargin = style.pinGrid ? reaches.onGrid(reaches.margin(least)) : reaches.margin(least);
    this.margins = Int32Array.from(
      entries,
      (one) => this.firstMargin + reaches.onGrid(reaches.end(one) - reaches.end(least)),
    );
    [this.xs, this.passing] = [new Int32Array(count), new Int32Array(count + 1)];
    [this.first, this.last] = [new Int32Array(circuit.nets.length), new Int32Array(circuit.nets.length)];
    const spacings = spacingTable(style);
    const [cut, pad] = style.vias[0][0];
    const poly = style.levels[0].layer;
    const free = style.strips.p.edge - style.strips.n.edge - spacings[poly][poly];
    this.room = {
      contacts: free - 2 * (spacings[cut.layer][style.active] + cut.y1 + pad.y1),
      wires: free - 2 * (spacings[poly][style.active] + style.levels[0].width + style.step),
    };
  }

  /** Sets `xs`, and returns the width. `extra` has more room before each column, and after the last. */
  place(order: Order, extra?: number[]): number {
    const { xs, distances, margins, pitch } = this;
    const size = margins.length;
    let [n, p, nx, px, x, width] = [EMPTY, EMPTY, 0, 0, this.firstMargin - pitch, 0];
    for (let k = 0; k < this.count; k++) {
      const a = order[0][k];
      const b = order[1][k];
      if (a !== EMPTY || b !== EMPTY) {
        x += pitch;
        if (a !== EMPTY) x = Math.max(x, n === EMPTY ? margins[a] : nx + distances[n * size + a]);
        if (b !== EMPTY) x = Math.max(x, p === EMPTY ? margins[b] : px + distances[p * size + b]);
      }
      if (extra) x += extra[k];
      xs[k] = x;
      if (a !== EMPTY) {
        n = a;
        nx = x;
        width = Math.max(width, x + margins[a]);
      }
      if (b !== EMPTY) {
        p = b;
        px = x;
        width = Math.max(width, x + margins[b]);
      }
    }
    return width + (extra?.[this.count] ?? 0);
  }

  /** How hard the order that was last placed is to wire, in gate pitches of wire. Sets `passing`. */
  wiring(order: Order): number {
    const { first, last, passing, left, right, gate, count, xs, fingers } = this;
    first.fill(2 * count + 2);
    last.fill(-1);
    passing.fill(0);
    let cost = 0;
    // Places are counted in half columns, with the gates on the odd ones.
    const visit = (net: number, place: number): void => {
      if (place < first[net]) first[net] = place;
      if (place > last[net]) last[net] = place;
    };
    for (let strip = 0; strip < 2; strip++)
      for (let k = 0, before = EMPTY; k < count; k++) {
        const entry = order[strip][k];
        if (entry === EMPTY) continue;
        if (before === EMPTY || right[before] !== left[entry]) {
          visit(left[entry], 2 * k);
          cost += TERMINAL;
        }
        visit(gate[entry], 2 * k + 1);
        visit(right[entry], 2 * k + 2);
        before = entry;
        const below = strip === 1 ? order[0][k] : EMPTY;
        if (below === EMPTY) cost += TERMINAL;
        else if (gate[below] !== gate[entry])
          cost += this.splitCost(fingers[below >> 1].width + fingers[entry >> 1].width);
      }
    const { power, ground } = this.spec.supplies;
    for (let net = 0; net < first.length; net++) {
      if (last[net] <= first[net] || net === power || net === ground) continue;
      cost += (last[net] - first[net]) / 4;
      passing[(first[net] + 1) >> 1]++;
      passing[(last[net] + 1) >> 1]--;
    }
    for (let k = 1; k < count; k++) {
      passing[k] += passing[k - 1];
      if (xs[k] > xs[k - 1]) cost += CROWDING * passing[k] * passing[k];
    }
    return cost;
  }

  private splitCost(widths: number): number {
    return widths > this.room.wires ? SPLIT.impossible : widths > this.room.contacts ? SPLIT.tight : SPLIT.roomy;
  }
}
