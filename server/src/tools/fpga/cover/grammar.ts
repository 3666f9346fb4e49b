import { append } from '../../../base/collections';
import type { Word } from '../words';

/** Where a signal enters a module: a LUT, the carry chain, or a flip-flop's enable or reset. */
export type Pin = 'lut' | 'carry' | 'control';

/** The symbols that end a pattern. Those with a pin match any operand, as a fan-in; `_` ignores its operand. */
export const TERMINALS: Record<string, { pin?: Pin } | undefined> = {
  word: { pin: 'lut' },
  addend: { pin: 'carry' },
  carry: { pin: 'carry' },
  control: { pin: 'control' },
  constant: {},
  _: {},
};

export interface Rule {
  symbol: string;
  /** For each operand, the symbols that may match it. */
  operands: string[][];
  /** The last entry stands for any number of operands, and operands match in any order. */
  variadic: boolean;
}

/**
 * A target's pattern library (section 3.5 of the paper). Each line is one of:
 *
 * - `symbol: class(operand, ...)`, a pattern of one operator. Larger ones are built through the symbols of their
 *   operands, so that a subpattern is written, and matched, once.
 * - `name = symbol | symbol`, a shorthand.
 * - `module symbol symbol`, the symbols that can stand as a module of their own.
 */
export class Grammar {
  readonly modules: string[] = [];
  private readonly rules = new Map<string, Rule[]>();

  constructor(text: string) {
    const shorthands = new Map<string, string[]>();
    const symbolsOf = (list: string): string[] =>
      list.split('|').flatMap((name) => shorthands.get(name.trim()) ?? name.trim());
    for (const line of text.split('\n').map((one) => one.replace(/#.*/, '').trim())) {
      const pattern = /^(\w+): (\w+)\((.*?)(\.\.\.)?\)$/.exec(line);
      const shorthand = /^(\w+) = (.*)$/.exec(line);
      if (pattern) {
        const [, symbol, kind, operands, more] = pattern;
        append(this.rules, kind, {
          symbol,
          operands: operands.split(',').map(symbolsOf),
          variadic: more !== undefined,
        });
      } else if (shorthand) shorthands.set(shorthand[1], symbolsOf(shorthand[2]));
      else if (line.startsWith('module ')) this.modules.push(...line.split(' ').slice(1));
      else if (line) throw new Error(`This is no rule: ${line}`);
    }
  }

  /** The rules that have this word's class at their root. */
  rulesFor({ class: kind, subclass }: Word): Rule[] {
    return [...(this.rules.get(kind) ?? []), ...(this.rules.get(subclass ?? '') ?? [])];
  }
}
