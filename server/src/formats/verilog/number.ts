import { LIMITS } from '../../model/limits';
import type { Expression } from './syntax';

const BITS_A_DIGIT: Record<string, number> = { b: 1, o: 3, h: 4 };

/** Reads a literal such as `12`, `4'b10x1` or `'hff`. `x` and `z` bits are marked as floating. */
export function readNumber(text: string, start: number, end: number): Expression {
  if (/^\d+$/.test(text)) return { kind: 'number', value: BigInt(text), floating: 0n, signed: true, start, end };
  const plain = text.replace(/[\s_]/g, '').toLowerCase();
  const match = /^(\d*)(?:'s?([bodh])([0-9a-fxz?]+)|'([01xz]))?$/.exec(plain);
  const other: Expression = { kind: 'other', start, end };
  if (!match) return other;
  const [, size, base = 'd', digits = size, fill] = match;
  const width = size && plain.includes("'") ? Number(size) : undefined;
  if (width === 0 || (width ?? 0) > LIMITS.busWidth || digits.length > LIMITS.busWidth) return other;
  let value = 0n;
  let floating = 0n;
  let unknown: bigint | undefined;
  if (fill) {
    value = fill === '1' ? -1n : 0n;
    floating = /[xz]/.test(fill) ? -1n : 0n;
  } else if (base === 'd') {
    if (/^[xz?]$/.test(digits)) floating = -1n;
    else if (/^\d+$/.test(digits)) value = BigInt(digits);
    else return other;
  } else {
    const radix = 1 << BITS_A_DIGIT[base];
    if ([...digits].some((digit) => parseInt(digit, 16) >= radix)) return other;
    const prefix = base === 'h' ? '0x' : `0${base}`;
    const full = (radix - 1).toString(16);
    value = BigInt(prefix + digits.replace(/[xz?]/g, '0'));
    const marked = (letters: string): bigint =>
      BigInt(prefix + digits.replace(/./g, (digit) => (letters.includes(digit) ? full : '0'))) |
      (letters.includes(digits[0]) ? -1n << BigInt(digits.length * BITS_A_DIGIT[base]) : 0n);
    floating = marked('xz?');
    if (floating) unknown = marked('x');
  }
  if (width) value = BigInt.asUintN(width, value);
  const signed = /'s|^\d+$/.test(plain);
  return { kind: 'number', value, width, floating, unknown, signed, fills: fill !== undefined, start, end };
}
