import { getOrMake } from '../../../base/collections';
import type { Call } from '../syntax/syntax';
import type { Interface } from './interfaces';
import type { Cell } from './values';

/** What the many nodes or edges that one statement makes have in common. For a node, only `from` counts. */
export interface Kind {
  call: Call;
  from: Cell;
  to: Cell;
  index: number;
  entry: Interface | undefined;
}

/** Millions of nodes and edges are of a few kinds, so each stores a number. */
export class Kinds {
  readonly all: Kind[] = [];
  private readonly byCall = new Map<Call, number[]>();

  numberOf(call: Call, from: Cell, to: Cell, index: number): number {
    const numbers = getOrMake(this.byCall, call, noNumbers);
    // Looking only at the latest keeps this quick; a kind that is listed twice does no harm.
    for (let k = numbers.length - 1; k >= 0 && k >= numbers.length - 16; k--) {
      const kind = this.all[numbers[k]];
      if (kind.from === from && kind.to === to && kind.index === index) return numbers[k];
    }
    numbers.push(this.all.length);
    return this.all.push({ call, from, to, index, entry: undefined }) - 1;
  }
}

function noNumbers(): number[] {
  return [];
}
