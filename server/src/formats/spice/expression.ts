import { power } from '../../base/arithmetic';
import { indices } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { LIMITS } from '../../base/limits';

const SUFFIXES: [string, number][] = [
  ['meg', 1e6],
  ['mil', 25.4e-6],
  ['t', 1e12],
  ['g', 1e9],
  ['k', 1e3],
  ['m', 1e-3],
  ['u', 1e-6],
  ['µ', 1e-6],
  ['μ', 1e-6],
  ['n', 1e-9],
  ['p', 1e-12],
  ['f', 1e-15],
  ['a', 1e-18],
];
const NUMBER = /^((?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)([a-zµμ]*)$/;
const NAME = /^[\p{L}_]/u;
const TOKEN = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?[a-zµμ]*|[\p{L}_][\p{L}\w.]*|\*\*|[<>=!]=|&&|\|\||\S/gu;

type Operator = [strength: number, apply: (a: number, b: number) => number | boolean];

/** By multiplying where it can, so that `2**3` is a whole number on every machine. */
function raised(base: number, exponent: number): number {
  if (!Number.isInteger(exponent) || Math.abs(exponent) > 64) return power(base, exponent);
  const product = indices(Math.abs(exponent)).reduce((value) => value * base, 1);
  return exponent < 0 ? 1 / product : product;
}

const POWER = 6;
const OPERATORS = new Map<string, Operator>([
  ['||', [1, (a, b) => a !== 0 || b !== 0]],
  ['&&', [2, (a, b) => a !== 0 && b !== 0]],
  ['==', [3, (a, b) => a === b]],
  ['!=', [3, (a, b) => a !== b]],
  ['<', [3, (a, b) => a < b]],
  ['>', [3, (a, b) => a > b]],
  ['<=', [3, (a, b) => a <= b]],
  ['>=', [3, (a, b) => a >= b]],
  ['+', [4, (a, b) => a + b]],
  ['-', [4, (a, b) => a - b]],
  ['*', [5, (a, b) => a * b]],
  ['/', [5, (a, b) => a / b]],
  ['**', [POWER, raised]],
  ['^', [POWER, raised]],
]);

const FUNCTIONS = new Map<string, (...values: number[]) => number>([
  ['abs', Math.abs],
  ['ceil', Math.ceil],
  ['floor', Math.floor],
  ['int', Math.trunc],
  ['max', Math.max],
  ['min', Math.min],
  ['nint', Math.round],
  ['pow', raised],
  ['sqrt', Math.sqrt],
]);

/** Gives a parameter's value. `depth` is how deeply its use is nested, which its own definition adds to. */
export type Lookup = (name: string, depth: number) => number;

/** The value of a number with its suffix, or of arithmetic on numbers and parameters. Throws a `Refusal` if it has none. */
export function evaluate(text: string, lookup: Lookup, depth = 0): number {
  const bare = text.toLowerCase().replace(/['"]/g, ' ').replaceAll('{', '(').replaceAll('}', ')');
  const tokens = bare.match(TOKEN) ?? [];
  const refuse = (why: string): Refusal =>
    new Refusal('spice/value', `${text.replace(/\s+/g, ' ').slice(0, 80) || 'An empty value'} ${why}.`);
  const malformed = (): Refusal => refuse('is neither a number nor an expression');
  let at = 0;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;
  const expect = (token: string): void => {
    if (!take(token)) throw malformed();
  };

  const call = (name: string, level: number): number => {
    const known = FUNCTIONS.get(name);
    if (!known) throw refuse(`calls ${name}, and the only functions are ${[...FUNCTIONS.keys()].join(', ')}`);
    const values = [choice(level)];
    while (take(',')) values.push(choice(level));
    expect(')');
    if (values.length !== known.length) throw refuse(`gives ${name} the wrong number of values`);
    return known(...values);
  };
  const operand = (level: number): number => {
    if (level > LIMITS.nesting)
      throw new Refusal('spice/value', `Parentheses and parameters nest more than ${LIMITS.nesting} deep.`);
    if (take('-')) return -binary(POWER, level + 1);
    if (take('+')) return binary(POWER, level + 1);
    if (take('!')) return Number(operand(level + 1) === 0);
    if (take('(')) {
      const inner = choice(level + 1);
      expect(')');
      return inner;
    }
    const token = tokens[at++] ?? '';
    const number = NUMBER.exec(token);
    if (number) return Number(number[1]) * (SUFFIXES.find(([suffix]) => number[2].startsWith(suffix))?.[1] ?? 1);
    if (!NAME.test(token)) throw malformed();
    return take('(') ? call(token, level + 1) : lookup(token, level + 1);
  };
  /** Takes the operators of at least the given strength. */
  const binary = (least: number, level: number): number => {
    let value = operand(level);
    for (let next = OPERATORS.get(tokens[at]); next && next[0] >= least; next = OPERATORS.get(tokens[at])) {
      const [strength, apply] = next;
      at++;
      value = Number(apply(value, binary(strength + 1, level)));
    }
    return value;
  };
  const choice = (level: number): number => {
    const condition = binary(1, level);
    if (!take('?')) return condition;
    const yes = choice(level + 1);
    expect(':');
    const no = choice(level + 1);
    return condition ? yes : no;
  };

  const value = choice(depth);
  if (at < tokens.length) throw malformed();
  if (!Number.isFinite(value)) throw refuse('has no finite value');
  return value;
}
