import { append, indices, permutations } from '../../base/collections';
import { mix } from '../../base/random';
import type { Cells, Gate } from './cells';
import type { Cut } from './cuts';

/** A gate wired to the leaves of a cut. */
export interface Match {
  gate: Gate;
  /** For each input: twice the place of its leaf, plus 1 if it takes the inverse. */
  pins: number[];
  cost: number;
  size: number;
  low: number;
  high: number;
  /** Which leaves it needs, in which phases. */
  needs: number;
}

/** What the wire to a pin is taken to cost, as a share of an inverter. Without it, wide gates lose to swarms of small ones. */
const PIN_SHARE = 0.36;

/** Every way in which the library's gates compute a function of up to six leaves. */
export class Matches {
  readonly pinCost: number;
  private readonly byTable = new Map<number, Match[]>();

  constructor(readonly cells: Cells) {
    this.pinCost = PIN_SHARE * cells.inverter.area;
    for (const gate of cells.gates) {
      const rows = Uint8Array.from({ length: 1 << gate.inputs.length }, (_, row) =>
        Number((gate.table >> BigInt(row)) & 1n),
      );
      if (gate.inputs.length > 1) for (const pins of wirings(rows, gate.inputs.length)) this.addAll(gate, rows, pins);
    }
  }

  costOf({ area, inputs }: Pick<Gate, 'area' | 'inputs'>, outputs = 1): number {
    return area + this.pinCost * (inputs.length + outputs);
  }

  forEach({ leaves, low, high }: Cut, isInverted: number, visit: (match: Match) => void): void {
    const [wantedLow, wantedHigh] = [low ^ -isInverted, high ^ -isInverted];
    for (const match of this.byTable.get(mix(wantedLow, wantedHigh)) ?? [])
      if (match.low === wantedLow && match.high === wantedHigh && match.size === leaves.length) visit(match);
  }

  /** Whether one gate is `a & b | c & d | e & f`, or its inverse. */
  hasThreeAndOr(): boolean {
    let found = false;
    const cut = { leaves: indices(6), low: 0xf888f888 | 0, high: 0xfffff888 | 0, mask: 0 };
    for (const phase of [0, 1]) this.forEach(cut, phase, () => (found = true));
    return found;
  }

  private addAll(gate: Gate, rows: Uint8Array, wiring: number[]): void {
    const size = (Math.max(...wiring) >> 1) + 1;
    const seen = new Set<string>();
    for (const order of permutations(indices(size))) {
      const ordered = wiring.map((pin) => 2 * order[pin >> 1] + (pin & 1));
      const values = valuesOf(rows, ordered, size);
      if (seen.size === seen.add(values.join('')).size) continue;
      for (let flips = 0; flips < 1 << size; flips++) {
        const words = [0, 0];
        for (let row = 0; row < 64; row++) words[row >> 5] |= values[(row ^ flips) & (values.length - 1)] << row;
        const pins = ordered.map((pin) => pin ^ ((flips >> (pin >> 1)) & 1));
        const needs = pins.reduce((all, pin) => all | (1 << pin), 0);
        this.add({ gate, pins, cost: this.costOf(gate), size, low: words[0], high: words[1], needs });
      }
    }
  }

  /** One that needs no more, costs no more and is no slower makes another needless. */
  private add(match: Match): void {
    const slowness = ({ gate }: Match): number => Math.max(...gate.delays) + 2 * gate.drive;
    const beats = (a: Match, b: Match): boolean =>
      a.low === b.low &&
      a.high === b.high &&
      a.size === b.size &&
      (a.needs & ~b.needs) === 0 &&
      a.cost <= b.cost &&
      slowness(a) <= slowness(b);
    const key = mix(match.low, match.high);
    const others = this.byTable.get(key);
    if (!others) append(this.byTable, key, match);
    else if (!others.some((other) => beats(other, match)))
      this.byTable.set(key, [...others.filter((other) => !beats(match, other)), match]);
  }
}

/** A gate's own pins, and those with one or two signals in both phases, which make a multiplexer or an XOR of an AOI22. */
function wirings(rows: Uint8Array, count: number): number[][] {
  const all = [indices(count).map((pin) => 2 * pin)];
  const seen = new Set<string>();
  for (const wiring of count >= 4 ? all : []) {
    const size = (Math.max(...wiring) >> 1) + 1;
    const lone = indices(size).filter((leaf) => !wiring.includes(2 * leaf + 1));
    for (const gone of count - size < 2 ? lone : [])
      for (const kept of lone.filter((leaf) => leaf < gone)) {
        const tied = wiring.map((pin) => (pin >> 1 === gone ? 2 * kept + 1 : pin >> 1 > gone ? pin - 2 : pin));
        const values = valuesOf(rows, tied, size - 1);
        const moves = (leaf: number, to: number): boolean =>
          values.some((value, row) => !((row >> leaf) & 1) && value !== to && values[row | (1 << leaf)] === to);
        const isUseful =
          moves(kept, 0) && moves(kept, 1) && indices(size - 1).every((leaf) => moves(leaf, 0) || moves(leaf, 1));
        if (isUseful && seen.size < seen.add(values.join('')).size) all.push(tied);
      }
  }
  return all;
}

function valuesOf(rows: Uint8Array, pins: number[], size: number): Uint8Array {
  const values = new Uint8Array(1 << size);
  for (let row = 0; row < values.length; row++) {
    let own = 0;
    for (let k = 0; k < pins.length; k++) own |= (((row >> (pins[k] >> 1)) ^ pins[k]) & 1) << k;
    values[row] = rows[own];
  }
  return values;
}
