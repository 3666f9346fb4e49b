import type { Aig } from './aig';

/** Nodes that together decide another, and its truth table over them in two words. The first leaf is a row's lowest bit. */
export interface Cut {
  leaves: number[];
  low: number;
  high: number;
  /** One bit for each leaf, which tells at a glance that most unions are too large. */
  mask: number;
}

/** A node that so many read is a control, and no gate of its readers takes its logic in. */
export const CONTROL_FANOUT = 8;
const KEPT = 14;
const FIRST_VARIABLE = 0xaaaaaaaa | 0;
/** To exchange a variable with the next: the rows that stay, and those that move up. */
const STAY = [0x99999999, 0xc3c3c3c3, 0xf00ff00f, 0xff0000ff];
const UP = [0x22222222, 0x0c0c0c0c, 0x00f000f0, 0x0000ff00];

/** Visits each AND that is in use, in order, with its cuts of up to `size` leaves. */
export function forEachCuts(
  aig: Aig,
  fanouts: Int32Array,
  size: number,
  visit: (node: number, cuts: Cut[]) => void,
): void {
  const kept = new Array<Cut[] | undefined>(aig.size);
  const unread = fanouts.slice();
  const take = (node: number): Cut[] => {
    const cuts = kept[node] ?? [alone(node)];
    if (--unread[node] === 0) kept[node] = undefined;
    return cuts;
  };
  for (let node = aig.inputCount + 1; node < aig.size; node++) {
    if (fanouts[node] === 0) continue;
    const [left, right] = [aig.left[node], aig.right[node]];
    const [firsts, seconds] = [take(left >> 1), take(right >> 1)];
    const cuts: Cut[] = [];
    for (const first of firsts)
      for (const second of seconds) {
        const mask = first.mask | second.mask;
        const leaves = bitCount(mask) > size ? undefined : union(first.leaves, second.leaves, size);
        if (!leaves || cuts.some((other) => (other.mask & ~mask) === 0 && isWithin(other.leaves, leaves))) continue;
        const cut = { leaves, low: -1, high: -1, mask };
        restrict(cut, first, left & 1);
        restrict(cut, second, right & 1);
        cuts.push(cut);
      }
    visit(node, cuts);
    if (fanouts[node] < CONTROL_FANOUT)
      kept[node] = [alone(node), ...cuts.sort((a, b) => a.leaves.length - b.leaves.length).slice(0, KEPT)];
  }
}

function alone(node: number): Cut {
  return { leaves: [node], low: FIRST_VARIABLE, high: FIRST_VARIABLE, mask: 1 << node };
}

function bitCount(word: number): number {
  let count = 0;
  for (let rest = word; rest !== 0; rest &= rest - 1) count++;
  return count;
}

function union(a: number[], b: number[], size: number): number[] | undefined {
  const all: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    if (all.length === size) return undefined;
    if (j === b.length || (i < a.length && a[i] < b[j])) all.push(a[i++]);
    else {
      if (i < a.length && a[i] === b[j]) i++;
      all.push(b[j++]);
    }
  }
  return all;
}

function isWithin(some: number[], all: number[]): boolean {
  let found = 0;
  for (let at = 0; at < all.length && found < some.length; at++) if (all[at] === some[found]) found++;
  return found === some.length;
}

/** ANDs the table of a part of a cut's leaves into its own. */
function restrict(cut: Cut, part: Cut, isInverted: number): void {
  let { low, high } = part;
  for (let from = part.leaves.length - 1; from >= 0; from--)
    for (let at = from; cut.leaves[at] !== part.leaves[from]; at++) {
      if (at === 4) {
        const lower = (low & 0xffff) | (high << 16);
        high = (high & 0xffff0000) | (low >>> 16);
        low = lower;
        continue;
      }
      const shift = 1 << at;
      low = (low & STAY[at]) | ((low & UP[at]) << shift) | ((low >>> shift) & UP[at]);
      high = (high & STAY[at]) | ((high & UP[at]) << shift) | ((high >>> shift) & UP[at]);
    }
  cut.low &= low ^ -isInverted;
  cut.high &= high ^ -isInverted;
}
