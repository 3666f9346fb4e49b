import { indices, minBy } from '../../../base/collections';
import type { Dataflow, Register } from '../../../frontend/dataflow/dataflow';

const MOST_STATES = 64;

/** All that a register can hold, if it only ever takes constants. Without an initial value, it wakes up as 0. */
export function statesOf({ nodes }: Dataflow, { node, next, reset, initial = 0n }: Register): bigint[] | undefined {
  const states = new Set([initial, reset?.value ?? initial]);
  const reached = new Set([next]);
  for (const one of reached) {
    const { operator, operands, value } = nodes[one];
    if (operator === 'mux') for (const arm of operands.slice(1)) reached.add(arm);
    else if (value !== undefined) states.add(value);
    else if (one !== node) return undefined;
  }
  return states.size <= MOST_STATES ? [...states] : undefined;
}

/** A few bits that tell one state from all the others: just one, where the source's codes are one-hot. */
export function tellingBits(state: bigint, states: bigint[], width: number): number[] {
  const bits: number[] = [];
  const agreeing = (among: bigint[], bit: number): bigint[] =>
    among.filter((other) => (((other ^ state) >> BigInt(bit)) & 1n) === 0n);
  for (let left = states.filter((other) => other !== state); left.length > 0;) {
    const bit = minBy(indices(width), (one) => agreeing(left, one).length)!;
    bits.push(bit);
    left = agreeing(left, bit);
  }
  return bits.sort((a, b) => a - b);
}
