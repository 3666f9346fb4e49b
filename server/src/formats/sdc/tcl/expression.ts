import { power } from '../../../base/arithmetic';
import { type Cursor, skip, type Tcl } from './interpreter';
import { closingBrace, isNumber, isTrue, numberOf, splitList, TclError } from './lists';

/** From the loosest. */
const LEVELS = ['||', '&&', '|', '^', '&', 'in ni eq ne == !=', '< > <= >=', '<< >>', '+ -', '* / %', '**'].map(
  (level) => level.split(' '),
);
const OPERATOR = /\*\*|<<|>>|[<>=!]=|&&|\|\||(?:eq|ne|in|ni)\b|[-+*/%<>&|^]/y;
const LITERAL = /0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[a-z]\w*/iy;

const isWhole = (text: string): boolean => /^\s*[-+]?(\d+|0x[\da-f]+)\s*$/i.test(text);
const raised = (a: number, b: number): number =>
  (a < 0 && b % 2 ? -1 : 1) * Number(power(Math.abs(a), b).toPrecision(14));

const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a - b * Math.floor(a / b),
  '**': raised,
  '<<': (a, b) => a * 2 ** b,
  '>>': (a, b) => a / 2 ** b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
};

/** Each function, and whether its result is whole; by default it is as its arguments are. */
const FUNCTIONS = new Map<string, [(...values: number[]) => number, boolean?]>([
  ['abs', [Math.abs]],
  ['min', [Math.min]],
  ['max', [Math.max]],
  ['int', [Math.trunc, true]],
  ['round', [(value) => Math.sign(value) * Math.round(Math.abs(value)), true]],
  ['double', [(value) => value, false]],
  ['floor', [Math.floor, false]],
  ['ceil', [Math.ceil, false]],
  ['sqrt', [Math.sqrt, false]],
  ['exp', [Math.exp, false]],
  ['log', [Math.log, false]],
  ['pow', [raised, false]],
  ['fmod', [(a, b) => a % b, false]],
]);

/** Tcl's `expr`. As there, whole numbers divide to a whole number. */
export function evaluate(text: string, tcl: Tcl, base = -1): string {
  const reader = new ExpressionReader({ text, at: 0, base }, tcl);
  const value = reader.choice(true);
  reader.expect('');
  return value;
}

function written(value: number, whole: boolean): string {
  if (!Number.isFinite(value)) throw new TclError('The expression has no finite value; it may divide by zero.');
  return whole ? String(Math.floor(value)) : Number.isInteger(value) ? value.toFixed(1) : String(value);
}

function applied(operator: string, a: string, b: string): string {
  if (operator in ARITHMETIC) return written(ARITHMETIC[operator](numberOf(a), numberOf(b)), isWhole(a) && isWhole(b));
  const [x, y] = isNumber(a) && isNumber(b) && !/eq|ne/.test(operator) ? [Number(a), Number(b)] : [a, b];
  const isIn = /in|ni/.test(operator) && splitList(b).includes(a);
  const results = { '<': x < y, '>': x > y, '<=': x <= y, '>=': x >= y, '==': x === y, '!=': x !== y };
  return String(Number({ ...results, eq: x === y, ne: x !== y, in: isIn, ni: !isIn }[operator]));
}

/** Unless `live`, an operand is only passed over, as the other branch of a condition is. */
class ExpressionReader {
  constructor(
    private readonly cursor: Cursor,
    private readonly tcl: Tcl,
  ) {}

  choice(live: boolean): string {
    const condition = this.binary(0, live);
    if (!this.take('?')) return condition;
    const holds = live && isTrue(condition);
    const first = this.tcl.nested(() => this.choice(holds));
    this.expect(':');
    const second = this.tcl.nested(() => this.choice(live && !holds));
    return holds ? first : second;
  }

  /** The empty string stands for the end. */
  expect(character: string): void {
    if (!this.take(character)) throw this.mistake();
  }

  private binary(level: number, live: boolean): string {
    if (level === LEVELS.length) return this.tcl.nested(() => this.operand(live));
    let value = this.binary(level + 1, live);
    for (;;) {
      OPERATOR.lastIndex = skip(this.cursor, /\s*/y);
      const operator = OPERATOR.exec(this.cursor.text)?.[0];
      if (!operator || !LEVELS[level].includes(operator)) return value;
      this.cursor.at += operator.length;
      const isLogical = level < 2;
      const isSettled = live && isLogical && isTrue(value) === (operator === '||');
      const right = this.tcl.nested(() => this.binary(operator === '**' ? level : level + 1, live && !isSettled));
      if (live) value = isLogical ? String(Number(isTrue(isSettled ? value : right))) : applied(operator, value, right);
    }
  }

  private operand(live: boolean): string {
    const { cursor, tcl } = this;
    const sign = ['-', '+', '!'].find((one) => this.take(one));
    if (sign) {
      const value = tcl.nested(() => this.operand(live));
      return !live ? '' : sign === '!' ? String(Number(!isTrue(value))) : applied(sign, '0', value);
    }
    if (this.take('(')) return this.list(live)[0];
    if (this.take('"')) return tcl.enclosed(cursor, '"', live);
    const { text, at } = cursor;
    if (text[at] === '$' || text[at] === '[') return tcl.substitution(cursor, live);
    if (text[at] === '{') return text.slice(at + 1, (cursor.at = closingBrace(text, at) + 1) - 1);
    const word = text.slice(at, skip(cursor, LITERAL));
    if (isNumber(word) || /^(true|false|yes|no|on|off)$/i.test(word)) return word;
    const [apply, whole] = FUNCTIONS.get(word) ?? [];
    if (!apply || !this.take('(')) throw this.mistake();
    const values = this.list(live);
    return live ? written(apply(...values.map(numberOf)), whole ?? values.every(isWhole)) : '';
  }

  private list(live: boolean): string[] {
    const values = [this.choice(live)];
    while (this.take(',')) values.push(this.choice(live));
    this.expect(')');
    return values;
  }

  private take(character: string): boolean {
    return this.cursor.text.charAt(skip(this.cursor, /\s*/y)) === character && ++this.cursor.at > 0;
  }

  private mistake(): TclError {
    return new TclError(`The expression '${this.cursor.text.trim().slice(0, 80)}' cannot be read.`);
  }
}
