import { LIMITS } from '../../base/limits';
import type { Expression, Range } from './syntax';

const BITS_A_DIGIT: Record<string, number> = { b: 1, o: 3, h: 4 };

/** Reads a literal such as `12`, `4'b10x1` or `'hff`. `x` and `z` bits are marked as floating. */
export function readNumber(text: string, start: number, end: number): Expression {
  if (/^\d{1,99}$/.test(text)) return { kind: 'number', value: BigInt(text), floating: 0n, signed: true, start, end };
  if (/^".*"$/.test(text)) return readString(text.slice(1, -1), start, end);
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
  const fills = fill !== undefined;
  const based = !fills && plain.includes("'");
  return { kind: 'number', value, width, floating, unknown, signed, fills, based, start, end };
}

/** A string is a number of eight bits a character. */
function readString(written: string, start: number, end: number): Expression {
  if (8 * written.length > LIMITS.busWidth) return { kind: 'other', start, end };
  const text = written.replace(/\\([0-7]{1,3}|.)/g, (_, mark: string) =>
    /^[0-7]/.test(mark) ? String.fromCharCode(parseInt(mark, 8)) : mark === 'n' ? '\n' : mark === 't' ? '\t' : mark,
  );
  const digits = Array.from(new TextEncoder().encode(text || '\0'), (byte) => byte.toString(16).padStart(2, '0'));
  const width = 8 * digits.length;
  return { kind: 'number', value: BigInt(`0x${digits.join('')}`), width, floating: 0n, signed: false, start, end };
}

/** An array's size `[n]` stands for `[0:n-1]`. */
export function rangeOfSize(size: Expression): Range {
  const { start, end } = size;
  return {
    left: readNumber('0', start, end),
    right: { kind: 'binary', operator: '-', left: size, right: readNumber('1', start, end), start, end },
  };
}
