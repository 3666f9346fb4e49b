import { A, AND, B, C, CARRY, isConstant, type Literal, OR, SUM, ZERO } from '../truth';
import { bitsOf, NARROW, type Words } from '../words';

/** A longer carry chain is broken, so that any module fits a column of the device. */
const LONGEST_CHAIN = 128;
/** A comparison of no more bits is quicker in LUTs than on a chain. */
const SHORT_COMPARISON = 4;

/** `a + b + carry`, with a chain only over the bits that need one. */
export function add(words: Words, a: Literal[], b: Literal[], carryIn: Literal): Literal[] {
  // Once both addends only repeat their top bits, so does the sum.
  let last = a.length - 1;
  while (last > 0 && a[last] === a[last - 1] && b[last] === b[last - 1]) last--;
  const width = Math.min(a.length, last + (isConstant(a[last]) && a[last] === (b[last] ^ 1) ? 1 : 2));
  const stops = (i: number): boolean => isConstant(a[i]) && a[i] === b[i];

  const sum: Literal[] = [];
  for (let carry = carryIn; sum.length < width;) {
    const low = sum.length;
    let end = low + 1;
    while (end < width && end - low < LONGEST_CHAIN && !stops(end - 1)) end++;
    const passes = isConstant(carry) && (a[low] === carry || b[low] === carry);
    if (passes || end - low <= NARROW) {
      for (let i = low; i < (passes ? low + 1 : end); i++) {
        sum.push(words.gate(SUM, a[i], b[i], carry));
        carry = words.gate(CARRY, a[i], b[i], carry);
      }
      continue;
    }
    const goesOn = end < width && !stops(end - 1);
    const addends = [a, b].map((addend) => [...addend.slice(low, end), ...(goesOn ? [ZERO] : [])]);
    if (addends[0].every(isConstant)) addends.reverse();
    // `x + 1` becomes `x + 0` with a carry, whose constant is the same in every bit.
    if (isConstant(carry) && isConstant(addends[1][0]) && addends[1][1] === carry)
      [carry, addends[1][0]] = [addends[1][0], carry];
    const bits = bitsOf(words.share('add', addends[0].length, [...addends, [carry]], { low }));
    carry = goesOn ? bits.pop()! : a[end - 1];
    sum.push(...bits);
  }
  return a.map((_, i) => sum[Math.min(i, width - 1)]);
}

/** The carry out of `a + b + carry`; if `signed`, with both top bits inverted. */
export function carryOut(words: Words, a: Literal[], b: Literal[], carryIn: Literal, signed: boolean): Literal {
  let carry = carryIn;
  let pairs: [Literal, Literal][] = [];
  const finish = (hasSigns: boolean): Literal => {
    const sides = [0, 1].map((side) => pairs.map((pair) => pair[side]));
    if (pairs.length > SHORT_COMPARISON && !sides.some((side) => side.every(isConstant)))
      return 2 * words.share('compare', 1, [...sides, [carry]], { signed: hasSigns }).first;
    const flip = (i: number): number => Number(hasSigns && i === pairs.length - 1);
    return carryTree(
      words,
      pairs.map(([x, y], i) => [x ^ flip(i), y ^ flip(i)]),
      carry,
    );
  };
  a.forEach((x, i) => {
    const y = b[i];
    const last = pairs.at(-1);
    if (pairs.length === LONGEST_CHAIN) [carry, pairs] = [finish(false), []];
    if (signed && i === a.length - 1) pairs.push([x, y]);
    else if (x === y) [carry, pairs] = [x, []];
    else if (x !== (y ^ 1) && !(last?.[0] === x && last[1] === y)) pairs.push([x, y]);
  });
  return finish(signed);
}

/** A look-ahead tree. Each span of bits has the carry that it gives without a carry in, and the one with. */
function carryTree(words: Words, pairs: Literal[][], carry: Literal): Literal {
  const through = ([without, withCarry]: Literal[], below: Literal): Literal =>
    words.gate(A | (B & C), without, withCarry, below);
  let spans = pairs.map((pair) => [words.gate(AND, ...pair), words.gate(OR, ...pair)]);
  if (spans.length === 0) return carry;
  spans[0].fill(through(spans[0], carry));
  while (spans.length > 1) {
    const below = spans;
    spans = below.flatMap((span, i) =>
      i % 2 ? [] : [i + 1 < below.length ? span.map((out) => through(below[i + 1], out)) : span],
    );
  }
  return spans[0][0];
}
