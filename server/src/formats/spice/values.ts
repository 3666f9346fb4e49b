import { Refusal } from '../../model/diagnostic';
import { LIMITS } from '../../model/limits';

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
const NUMBER = /^((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)([a-zµμ]*)$/;
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?[a-zµμ]*|[a-z_][\w.]*|\S/g;

/** The value of a number with its suffix, or of arithmetic on numbers and parameters. Throws a `Refusal` if it has none. */
export function evaluate(text: string, parameter: (name: string) => number): number {
  const tokens =
    text
      .toLowerCase()
      .replace(/^['"]|['"]$/g, '')
      .replaceAll('{', '(')
      .replaceAll('}', ')')
      .match(TOKEN) ?? [];
  const bad = (): Refusal =>
    new Refusal('spice/value', `${text || 'An empty value'} is neither a number nor arithmetic with + - * and /.`);
  if (tokens.length > LIMITS.nesting) throw bad();
  let at = 0;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;

  const factor = (): number => {
    if (take('-')) return -factor();
    if (take('+')) return factor();
    if (take('(')) {
      const inner = total();
      if (!take(')')) throw bad();
      return inner;
    }
    const token = tokens[at++] ?? '';
    const number = NUMBER.exec(token);
    if (number) return Number(number[1]) * (SUFFIXES.find(([suffix]) => number[2].startsWith(suffix))?.[1] ?? 1);
    if (!/^[a-z_]/.test(token) || tokens[at] === '(') throw bad();
    return parameter(token);
  };
  const product = (): number => {
    for (let value = factor(); ;) {
      if (take('*')) value *= factor();
      else if (take('/')) value /= factor();
      else return value;
    }
  };
  const total = (): number => {
    for (let value = product(); ;) {
      if (take('+')) value += product();
      else if (take('-')) value -= product();
      else return value;
    }
  };

  const value = total();
  if (at < tokens.length || !Number.isFinite(value)) throw bad();
  return value;
}

/** Parameters, each worked out when it is first used. */
export class Scope {
  private readonly known = new Map<string, number>();
  private readonly definitions = new Map<string, { text: string; scope: Scope }>();
  private readonly pending = new Set<string>();

  constructor(private readonly outer?: Scope) {}

  /** The values are read in `scope`: those of a call are read in the caller's. */
  define(values: Map<string, { text: string }>, scope: Scope = this): this {
    for (const [name, { text }] of values) this.definitions.set(name, { text, scope });
    return this;
  }

  evaluate(text: string): number {
    return evaluate(text, (name) => this.valueOf(name));
  }

  private valueOf(name: string): number {
    const definition = this.definitions.get(name);
    if (!definition && this.outer) return this.outer.valueOf(name);
    if (!definition) throw new Refusal('spice/value', `There is no parameter ${name}.`);
    if (this.known.has(name)) return this.known.get(name)!;
    if (this.pending.has(name) || this.pending.size > 20)
      throw new Refusal('spice/value', `The parameter ${name} depends on itself, or on too long a chain of others.`);
    this.pending.add(name);
    try {
      this.known.set(name, definition.scope.evaluate(definition.text));
    } finally {
      this.pending.delete(name);
    }
    return this.known.get(name)!;
  }
}
