/** Sums of any number of operands and products: partial products, an array or a tree of full adders, and one carry chain. */
import { indices } from '../../base/collections';
import { add, fullAdder, type Speed } from './adders';
import { type Aig, FALSE, type Literal, not, TRUE } from './aig';

export interface Word {
  bits: Literal[];
  isSigned: boolean;
}

export interface Addend {
  factors: Word[];
  isNegative: boolean;
}

export interface SumStyle {
  /** At 0 the rows are added one by one, which keeps wires short. Any faster sum is a tree. */
  speed: Speed;
  /** Whether products are recoded in radix 4, which halves their rows. */
  isBooth: boolean;
}

/** A bit in a column. Those of least rank are added first. */
interface Dot {
  literal: Literal;
  rank: number;
}

/** In gate delays, roughly. */
const LATENESS = { sum: 1, carry: 0.7 };

export function extended({ bits, isSigned }: Word, width: number): Literal[] {
  return indices(width).map((k) => bits.at(k) ?? (isSigned ? (bits.at(-1) ?? FALSE) : FALSE));
}

export function buildSum(aig: Aig, addends: Addend[], width: number, style: SumStyle): Literal[] {
  const plain = asOneAdder(addends, width);
  if (plain) return add(aig, plain.a, plain.b, plain.carryIn, style.speed).slice(0, width);
  const columns = new Columns(aig, width, style.speed === 0);
  for (const { factors, isNegative } of addends) {
    const [a, b] = factors.toSorted(
      (x, y) => Number(isConstant(x)) - Number(isConstant(y)) || y.bits.length - x.bits.length,
    );
    if (factors.length === 1) columns.addRow(a, 0, isNegative);
    else if (isConstant(b)) addMultiples(columns, a, b, isNegative);
    else if (style.isBooth) addBoothRows(aig, columns, a, b, isNegative);
    else
      b.bits.forEach((bit, k) => {
        const row = {
          bits: a.bits.slice(0, Math.max(0, width - k) + 1).map((own) => aig.and(own, bit)),
          isSigned: a.isSigned,
        };
        columns.addRow(row, k, isNegative !== (b.isSigned && k === b.bits.length - 1));
      });
  }
  return columns.total(style.speed);
}

/** Two operands and a carry need no more than the chain. */
function asOneAdder(addends: Addend[], width: number): { a: Literal[]; b: Literal[]; carryIn: Literal } | undefined {
  if (addends.some(({ factors }) => factors.length > 1)) return undefined;
  const negatives = addends.filter(({ isNegative }) => isNegative).length;
  const isBit = ({ factors: [{ bits, isSigned }], isNegative }: Addend): boolean =>
    bits.length === 1 && !isSigned && !isNegative;
  const carry = addends.length === 3 && negatives === 0 ? addends.findLast(isBit) : undefined;
  const rows = addends.filter((addend) => addend !== carry);
  if (rows.length > 2 || negatives > 1) return undefined;
  const [a, b = a.map(() => FALSE)] = rows.map(({ factors: [word], isNegative }) =>
    extended(word, width).map((bit) => bit ^ Number(isNegative)),
  );
  return { a, b, carryIn: carry?.factors[0].bits[0] ?? (negatives > 0 ? TRUE : FALSE) };
}

function isConstant({ bits }: Word): boolean {
  return bits.every((bit) => bit <= TRUE);
}

/** A row for each digit of the constant in canonical signed form, which has the fewest. */
function addMultiples(columns: Columns, word: Word, { bits, isSigned }: Word, isNegative: boolean): void {
  let value = bits.reduceRight((all, bit) => 2n * all + BigInt(bit), 0n);
  if (isSigned) value = BigInt.asIntN(bits.length, value);
  for (let shift = 0; value !== 0n; shift++, value >>= 1n) {
    if (!(value & 1n)) continue;
    const digit = (value & 3n) === 3n ? -1n : 1n;
    columns.addRow(word, shift, isNegative !== digit < 0n);
    value -= digit;
  }
}

function addBoothRows(aig: Aig, columns: Columns, word: Word, multiplier: Word, isNegative: boolean): void {
  const count = Math.ceil((multiplier.bits.length + Number(!multiplier.isSigned)) / 2);
  const digits = [FALSE, ...extended(multiplier, 2 * count)];
  const bits = [FALSE, ...extended(word, word.bits.length + 1 + Number(!word.isSigned))];
  for (let row = 0; row < count; row++) {
    const [low, middle, high] = digits.slice(2 * row);
    const once = aig.xor(low, middle);
    const twice = aig.and(not(once), aig.xor(middle, high));
    // Inverting first lets neighbours share an XOR. A digit of 0 then gives zeros, and must not add the 1.
    const flipped = bits.map((bit) => aig.xor(bit, high));
    const multiple = flipped.slice(1).map((bit, k) => aig.or(aig.and(once, bit), aig.and(twice, flipped[k])));
    columns.addRow({ bits: multiple, isSigned: true }, 2 * row, isNegative);
    columns.addRow({ bits: [aig.and(high, not(aig.and(low, middle)))], isSigned: false }, 2 * row, isNegative);
  }
}

class Columns {
  private readonly columns: Dot[][];
  private constant = 0n;
  private rows = 0;

  constructor(
    private readonly aig: Aig,
    private readonly width: number,
    private readonly isArray: boolean,
  ) {
    this.columns = indices(width + 1).map(() => []);
  }

  /** A bit of negative weight is added as its inverse, less the weight. So no sign is ever extended. */
  addRow({ bits, isSigned }: Word, shift: number, isNegative: boolean): void {
    const rank = this.isArray ? this.rows++ : 0;
    bits.slice(0, Math.max(0, this.width - shift)).forEach((bit, k) => {
      const isLess = isNegative !== (isSigned && k === bits.length - 1);
      const [literal, weight] = [bit ^ Number(isLess), 1n << BigInt(shift + k)];
      if (isLess) this.constant -= weight;
      if (literal === TRUE) this.constant += weight;
      else if (literal !== FALSE) this.columns[shift + k].push({ literal, rank });
    });
  }

  total(speed: Speed): Literal[] {
    const { aig, columns, width, isArray } = this;
    const left = isArray ? 1 : 2;
    for (let k = 0; k < width; k++) {
      const dots = columns[k];
      if ((this.constant >> BigInt(k)) & 1n) dots.push({ literal: TRUE, rank: -1 });
      while (dots.length > left) {
        dots.sort((a, b) => a.rank - b.rank);
        // The one half adder that a column may need takes its earliest bits.
        const taken = dots.splice(0, (dots.length - left) % 2 ? 2 : 3);
        const [a, b, late = FALSE] = taken.map(({ literal }) => literal);
        const { sum, carry } = fullAdder(aig, a, b, late);
        const { rank } = taken.at(-1)!;
        dots.push({ literal: sum, rank: rank + (isArray ? 0.5 : LATENESS.sum) });
        columns[k + 1].push({ literal: carry, rank: rank + (isArray ? 0.5 : LATENESS.carry) });
      }
    }
    const [a, b] = [0, 1].map((row) => indices(width).map((k) => columns[k].at(row)?.literal ?? FALSE));
    return add(aig, a, b, FALSE, speed).slice(0, width);
  }
}
