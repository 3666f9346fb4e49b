/** Carry chains, from ripple to parallel prefix. */
import { type Aig, FALSE, type Literal } from './aig';

/**
 * 0 is a ripple chain. Each step up halves the chain with one more of Brent and Kung's levels, and `FASTEST` is
 * Sklansky's tree.
 */
export type Speed = number;
export const FASTEST = 4;

/** Whether a run of bits makes a carry, and whether it passes one on. */
interface Run {
  generate: Literal;
  propagate: Literal;
}

export function fullAdder(aig: Aig, a: Literal, b: Literal, late: Literal): { sum: Literal; carry: Literal } {
  const half = aig.xor(a, b);
  return { sum: aig.xor(half, late), carry: aig.or(aig.and(a, b), aig.and(half, late)) };
}

/** The sum's bits, and then the carry out. */
export function add(aig: Aig, a: Literal[], b: Literal[], carryIn: Literal, speed: Speed): Literal[] {
  const halves = a.map((bit, k) => aig.xor(bit, b[k]));
  const carries = carriesOf(aig, a, b, halves, carryIn, speed);
  return [...halves.map((half, k) => aig.xor(half, carries[k])), carries[a.length]];
}

/** The carry out alone, for which an OR passes carries as well as an XOR does. */
export function carryOut(aig: Aig, a: Literal[], b: Literal[], carryIn: Literal, speed: Speed): Literal {
  const passes = a.map((bit, k) => aig.or(bit, b[k]));
  return carriesOf(aig, a, b, passes, carryIn, speed > 0 ? FASTEST : 0)[a.length];
}

/** The carry into each bit, and out of the last. */
function carriesOf(aig: Aig, a: Literal[], b: Literal[], passes: Literal[], carryIn: Literal, speed: Speed): Literal[] {
  const join = (high: Run, low: Run): Run => ({
    generate: aig.or(high.generate, aig.and(high.propagate, low.generate)),
    propagate: aig.and(high.propagate, low.propagate),
  });
  const sklansky = (runs: Run[]): Run[] => {
    if (runs.length <= 1) return runs;
    const low = sklansky(runs.slice(0, 2 ** (31 - Math.clz32(runs.length - 1))));
    return [...low, ...sklansky(runs.slice(low.length)).map((run) => join(run, low.at(-1)!))];
  };
  const prefixes = (runs: Run[], levels: number): Run[] => {
    const all: Run[] = [];
    const pairs =
      levels > 0 && runs.length > 3
        ? prefixes(
            runs.flatMap((run, k) => (k % 2 ? join(run, runs[k - 1]) : [])),
            levels - 1,
          )
        : undefined;
    runs.forEach((run, k) => all.push(k === 0 ? run : pairs && k % 2 ? pairs[k >> 1] : join(run, all[k - 1])));
    return all;
  };
  const runs = a.map((bit, k): Run => ({ generate: aig.and(bit, b[k]), propagate: passes[k] }));
  if (runs.length > 0) runs[0] = join(runs[0], { generate: carryIn, propagate: FALSE });
  const all = speed >= FASTEST ? sklansky(runs) : prefixes(runs, speed === FASTEST - 1 ? Infinity : speed);
  return [carryIn, ...all.map(({ generate }) => generate)];
}
