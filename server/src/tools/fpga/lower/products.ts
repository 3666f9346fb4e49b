import { indices, sum } from '../../../base/collections';
import { isConstant, type Literal, ONE, ZERO } from '../truth';
import { bitsOf, type Words } from '../words';
import { shiftedUp, type Sums, type Term } from './sums';

/** The bits of each factor that a multiplier block takes. */
export const FACTOR_BITS = 16;
/** A product of fewer rows than this is quicker in adders, and not much larger. */
const LEAST_ROWS = 4;

/** Some bits of a factor, from bit `low` up. Only its top part has a sign. */
interface Part {
  bits: Literal[];
  low: number;
  signed: boolean;
}

/** What a product asks of the multiplier blocks, and about how many cells they would save it. */
export interface Claim {
  blocks: number;
  worth: number;
}

export function claimOf(left: Literal[], right: Literal[]): Claim {
  const worths = pairsOf(left, right)
    .map(([a, b]) => worthOf(a, b, left.length))
    .filter(Boolean);
  return { blocks: worths.length, worth: sum(worths, (worth) => worth) };
}

/** The products that get blocks: those that gain most from each, while any are left. */
export function granted<K>(claims: Map<K, Claim>, blocks: number): Set<K> {
  const asking = [...claims].filter(([, claim]) => claim.blocks > 0);
  const chosen = new Set<K>();
  let left = blocks;
  for (const [key, claim] of asking.sort(([, a], [, b]) => b.worth / b.blocks - a.worth / a.blocks)) {
    if (claim.blocks > left) continue;
    left -= claim.blocks;
    chosen.add(key);
  }
  return chosen;
}

/** Terms whose sum is the product: one from a block for each pair of parts that is worth one. */
export function productInBlocks(words: Words, sums: Sums, left: Literal[], right: Literal[]): Term[] {
  const width = left.length;
  return pairsOf(left, right).flatMap(([a, b]) => {
    const low = a.low + b.low;
    if (worthOf(a, b, width) === 0)
      return sums
        .product(extended(a, width), extended(b, width))
        .map(({ bits, negative }) => ({ bits: shiftedUp(bits, low), negative }));
    const factors = [a, b].map((part) => extended(part, FACTOR_BITS));
    const word = words.share('product', 2 * FACTOR_BITS, factors, { low, signs: [a.signed, b.signed] });
    const bits = bitsOf(word).slice(0, a.bits.length + b.bits.length);
    return { bits: shiftedUp(extended({ bits, signed: a.signed || b.signed }, width), low), negative: false };
  });
}

function extended({ bits, signed }: Omit<Part, 'low'>, width: number): Literal[] {
  return indices(width).map((i) => bits[i] ?? (signed ? bits[bits.length - 1] : ZERO));
}

function pairsOf(left: Literal[], right: Literal[]): [Part, Part][] {
  const others = partsOf(right);
  return partsOf(left).flatMap((a) =>
    others.filter((b) => a.low + b.low < left.length).map((b): [Part, Part] => [a, b]),
  );
}

/** Zeros at either end are left out, and a bit that repeats up to the top is a sign. */
function partsOf(factor: Literal[]): Part[] {
  let end = factor.length;
  while (end > 1 && factor[end - 1] === factor[end - 2]) end--;
  const signed = end < factor.length && factor[end - 1] !== ZERO;
  if (factor[end - 1] === ZERO) end--;
  const parts: Part[] = [];
  for (
    let low = Math.max(
      0,
      factor.findIndex((bit) => bit !== ZERO),
    );
    low < end;
    low += FACTOR_BITS
  )
    parts.push({
      bits: factor.slice(low, Math.min(end, low + FACTOR_BITS)),
      low,
      signed: signed && low + FACTOR_BITS >= end,
    });
  return parts;
}

/** The bits that adders would have to sum, or 0 if they are too few. A constant has a row only where its bits change. */
function worthOf(a: Part, b: Part, width: number): number {
  const room = width - a.low - b.low;
  const rowsOf = (bits: Literal[]): number =>
    bits.every(isConstant)
      ? Math.min(
          bits.filter((bit) => bit === ONE).length,
          bits.filter((bit, i) => bit !== (bits[i - 1] ?? ZERO)).length,
        )
      : bits.filter((bit) => bit !== ZERO).length;
  const [first, second] = [a, b].map(({ bits }) => bits.slice(0, room));
  const rows = Math.min(rowsOf(first), rowsOf(second));
  return rows < LEAST_ROWS ? 0 : rows * Math.max(first.length, second.length);
}
