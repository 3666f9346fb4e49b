import { constantBits } from '../../../frontend/dataflow/evaluate';
import { AND, CARRY, inverted, isConstant, type Literal, ONE, repeated, SUM, ZERO } from '../truth';
import type { Words } from '../words';
import { balance } from './balance';
import { add } from './carries';

export interface Term {
  bits: Literal[];
  negative: boolean;
}

export interface Addition {
  a: Literal[];
  b: Literal[];
  carry: Literal;
}

export interface SumStyle {
  /** How many words one adder takes: three where the target has a carry-save stage. */
  arity: 2 | 3;
  /** How many rows of a product are added one after another, each under its multiplier bit, before a tree takes over. */
  rowsInSeries: number;
}

export function shiftedUp(bits: Literal[], by: number): Literal[] {
  return bits.map((_, i) => (i < by ? ZERO : bits[i - by]));
}

function valueOf(bits: Literal[]): bigint | undefined {
  return bits.every(isConstant) ? BigInt(`0b${bits.toReversed().join('')}`) : undefined;
}

/** Builds sums of many terms, and products, as trees of adders. */
export class Sums {
  /** The last addition of each result, for a multiplexer that would share one adder between two. */
  readonly additions = new WeakMap<Literal[], Addition>();

  constructor(
    private readonly words: Words,
    private readonly style: SumStyle,
  ) {}

  add(addition: Addition): Literal[] {
    const bits = add(this.words, addition.a, addition.b, addition.carry);
    this.additions.set(bits, addition);
    return bits;
  }

  sum(all: Term[], width: number): Literal[] {
    const { words } = this;
    let constant = 0n;
    const terms = all.filter(({ bits, negative }) => {
      const value = valueOf(bits);
      if (value !== undefined) constant += negative ? -value : value;
      return value === undefined;
    });
    if (constant !== 0n || terms.every(({ negative }) => negative))
      terms.push({ bits: constantBits(constant, width), negative: false });

    // A term of one bit rides on an adder's carry input, unless subtractions need those.
    const isBit = ({ bits }: Term): boolean => bits.every((literal, i) => i === 0 || literal === ZERO);
    const levelOf = ({ bits }: Term): number => words.levelOf(bits);
    const rides = this.style.arity === 2 && !terms.some(({ negative }) => negative);
    const carries = rides ? terms.filter(isBit).sort((a, b) => levelOf(b) - levelOf(a)) : [];
    const wide = rides ? terms.filter((term) => !isBit(term)) : terms;
    const join = (group: Term[]): Term => this.join(group, carries.pop()?.bits[0] ?? ZERO);
    while (carries.length > Math.max(0, wide.length - 1))
      wide.push(carries.length > 1 ? join([carries.pop()!, carries.pop()!]) : carries.pop()!);
    return balance(wide, levelOf, join, this.style.arity).bits;
  }

  /** Terms whose sum is the product. */
  product(left: Literal[], right: Literal[]): Term[] {
    const rowsOf = (bits: Literal[]): number =>
      bits.every(isConstant) ? 0 : bits.filter((literal, i) => literal !== ZERO && literal !== bits[i - 1]).length;
    const [a, multiplier] = rowsOf(left) < rowsOf(right) ? [right, left] : [left, right];
    const value = valueOf(multiplier);
    if (value !== undefined)
      return signedDigits(value, a.length).map(({ at, negative }) => ({ bits: shiftedUp(a, at), negative }));

    // A bit that repeats up to the top is a sign: those rows together are its own row, negated.
    let top = multiplier.length - 1;
    while (top > 0 && multiplier[top] === multiplier[top - 1]) top--;
    const rows = multiplier
      .slice(0, top + 1)
      .map((bit, at) => ({ bit, bits: shiftedUp(a, at), negative: at === top && top < multiplier.length - 1 }))
      .filter(({ bit }) => bit !== ZERO);
    const { rowsInSeries, arity } = this.style;
    let terms: Term[] = [];
    rows.forEach(({ bit, bits, negative }, i) => {
      if (i % rowsInSeries === 0)
        return void terms.push({ bits: this.words.logic(AND, [bits, repeated(bit, bits.length)]), negative });
      const before = terms.pop()!;
      const after = this.join([before, { bits, negative }], ZERO);
      terms.push({ bits: this.words.mux(bit, after.bits, before.bits), negative: false });
    });
    // Neighbouring rows overlap most, so their adders are the narrowest.
    while (terms.length > 1) {
      const below = terms;
      terms = below.flatMap((_, i) => (i % arity ? [] : this.join(below.slice(i, i + arity), ZERO)));
    }
    return terms;
  }

  /** One adder. It is negative only if most of its terms are, and then no carry may be given. */
  private join(group: Term[], carry: Literal): Term {
    if (group.length === 1) return group[0];
    const negative = group.every((term) => term.negative);
    const ordered = group.toSorted((a, b) => Number(a.negative) - Number(b.negative));
    const addends = ordered.map((term) => (term.negative === negative ? term.bits : inverted(term.bits)));
    const ones = negative ? 0 : group.filter((term) => term.negative).length;
    if (group.length === 2)
      return { bits: this.add({ a: addends[0], b: addends[1], carry: ones ? ONE : carry }), negative };
    const [a, saved] = [SUM, CARRY].map((table) => this.words.logic(table, addends, 'save'));
    const b = [ones > 1 ? ONE : ZERO, ...saved.slice(0, -1)];
    return { bits: add(this.words, a, b, ones ? ONE : ZERO), negative };
  }
}

/** The canonical signed-digit form, which has the fewest digits that are not zero. */
function signedDigits(value: bigint, width: number): { at: number; negative: boolean }[] {
  const digits = [];
  for (let [rest, at] = [value, 0]; at < width && rest > 0n; rest >>= 1n, at++) {
    if (!(rest & 1n)) continue;
    // A lone pair of ones is as short as it stands, and needs no subtraction.
    const negative = (rest & 3n) === 3n && rest !== 3n && at < width - 1;
    digits.push({ at, negative });
    if (negative) rest += 1n;
  }
  return digits;
}
