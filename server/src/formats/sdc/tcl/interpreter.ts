import { LIMITS } from '../../../base/limits';
import { didYouMean } from '../../../base/wording';
import { closingBrace, splitList, TclError, unescaped } from './lists';

/** Text being read. `base` is the offset of its start in the file, and -1 for text that the script itself made. */
export interface Cursor {
  text: string;
  at: number;
  base: number;
}

/** `bases` tells where in the file each argument is, for those that are scripts themselves. */
export type Command = (args: string[], tcl: Tcl, bases: number[]) => string | void;

/** How `break`, `continue` and `return` leave the commands around them. */
export class Jump extends TclError {
  constructor(
    readonly kind: string,
    readonly value = '',
  ) {
    super(`There is nothing here to ${kind} from.`);
  }
}

/** Nothing after one of these is run. */
export class Overrun extends TclError {}

/** Far more than real constraints take, and still only seconds. */
const MOST_STEPS = 500_000;
const MOST_CHARACTERS = 200_000_000;
const BLANKS = /(?:[ \t\f\v]|\\(?:\r\n?|\n))*/y;
const BETWEEN_COMMANDS = /(?:[\s;]|\\(?:\r\n?|\n)|#(?:[^\\\r\n]|\\\r\n|\\[^])*)*/y;
/** A bus index is no command, though strict Tcl would try to run it. */
const BUS_INDEX = /\[(?:\d+(?::\d+)?|\*)\]/y;

/** Runs Tcl that has only the commands given to it, so it cannot reach a file or a program of its own accord. */
export class Tcl {
  /** An array's element is kept under `name(key)`. */
  readonly globals = new Map<string, string>();
  /** Within a procedure: its variables, and the global names that it has taken in. */
  frame?: { own: Map<string, string>; shared: Set<string> };
  /** The command that is running. */
  where = { start: 0, end: 0 };
  private steps = 0;
  private characters = 0;
  private depth = 0;

  constructor(readonly commands: Map<string, Command>) {}

  /** The variables that a name is among, and its key there. */
  scopeOf(name: string): [Map<string, string>, string] {
    const { frame } = this;
    const isGlobal = !frame || name.startsWith('::') || frame.shared.has(name.split('(')[0]);
    return [isGlobal ? this.globals : frame.own, name.replace(/^::/, '')];
  }

  find(name: string): string | undefined {
    const [scope, key] = this.scopeOf(name);
    return scope.get(key);
  }

  get(name: string): string {
    const value = this.find(name);
    if (value !== undefined) return value;
    const advice = /^(::)?env\(/.test(name)
      ? ' Set it in the environment, or under timing.env in slicewright.json.'
      : '';
    throw new TclError(`The variable ${name} is not set.${advice}`);
  }

  set(name: string, value: string): string {
    const [scope, key] = this.scopeOf(name);
    scope.set(key, value);
    return value;
  }

  /** Counts work that has been done, so that a script which never ends is stopped. */
  spend(characters = 0): void {
    if (++this.steps > MOST_STEPS || (this.characters += characters) > MOST_CHARACTERS)
      throw new Overrun('The constraints take too long to run; a loop may never end.');
  }

  run(text: string, base = -1): string {
    return this.script({ text, at: 0, base }, false);
  }

  /** Runs a file. After a command that fails, the next is still run, unless its start cannot be found. */
  runFile(text: string, onError: (error: TclError) => void): void {
    const cursor = { text, at: 0, base: 0 };
    while (skip(cursor, BETWEEN_COMMANDS) < text.length) {
      const start = cursor.at;
      let isRead = false;
      try {
        this.command(cursor, false, false);
        isRead = true;
        this.command({ ...cursor, at: start }, false, true);
      } catch (error) {
        if (!(error instanceof TclError)) throw error;
        if (error instanceof Jump && error.kind === 'return') return;
        onError(error);
        if (!isRead || error instanceof Overrun) return;
      }
    }
  }

  /** Reads what `$` or `[` starts. Unless `live`, it is only passed over. */
  substitution(cursor: Cursor, live: boolean): string {
    const { text } = cursor;
    if (text[cursor.at] === '[') {
      const start = cursor.at;
      if (skip(cursor, BUS_INDEX) > start) return text.slice(start, cursor.at);
      cursor.at++;
      return this.script(cursor, true, live);
    }
    const variable = /\$(?:\{([^}]*)\}|((?:\w|::)+)(\()?)/y;
    variable.lastIndex = cursor.at;
    const found = variable.exec(text);
    if (!found) return text[cursor.at++];
    cursor.at = variable.lastIndex;
    const key = found[3] ? `(${this.enclosed(cursor, ')', live)})` : '';
    return live ? this.get((found[1] ?? found[2]) + key) : '';
  }

  /** The text up to a closing character, with its substitutions made. */
  enclosed(cursor: Cursor, closer: string, live: boolean): string {
    const value = this.nested(() => this.pieces(cursor, (character) => character === closer, live));
    if (cursor.text[cursor.at++] === closer) return value;
    throw new TclError(`A closing ${closer} is missing.`);
  }

  nested<T>(step: () => T): T {
    try {
      if (++this.depth > LIMITS.nesting) throw new Overrun('The commands are nested too deeply.');
      return step();
    } finally {
      this.depth--;
    }
  }

  private script(cursor: Cursor, isBracketed: boolean, live = true): string {
    return this.nested(() => {
      for (let result = ''; ; result = this.command(cursor, isBracketed, live)) {
        const isAtEnd = skip(cursor, BETWEEN_COMMANDS) >= cursor.text.length;
        if (isAtEnd && isBracketed) throw new TclError('A closing ] is missing.');
        if (isAtEnd || (isBracketed && cursor.text[cursor.at] === ']' && ++cursor.at)) return result;
      }
    });
  }

  private command(cursor: Cursor, isBracketed: boolean, live: boolean): string {
    const { text, base, at: start } = cursor;
    const outer = this.where;
    const here = (): Tcl['where'] => (base < 0 ? outer : { start: base + start, end: base + cursor.at });
    const ends = (character = ';'): boolean => /[;\r\n]/.test(character) || (isBracketed && character === ']');
    const words: string[] = [];
    const bases: number[] = [];
    try {
      while (!ends(text[skip(cursor, BLANKS)])) {
        const expands = text.startsWith('{*}', cursor.at) && /\S/.test(text[cursor.at + 3] ?? '');
        if (expands) cursor.at += 3;
        const from = base >= 0 && text[cursor.at] === '{' ? base + cursor.at + 1 : -1;
        const word = this.word(cursor, ends, live);
        for (const one of expands ? splitList(word) : [word]) bases[words.push(one) - 1] = expands ? -1 : from;
      }
      if (!live || words.length === 0) return '';
      const name = words[0].replace(/^::/, '');
      const command = this.commands.get(name);
      if (!command)
        throw new TclError(`${name} is not a command that is known here.${didYouMean(name, this.commands.keys())}`);
      this.where = here();
      const result = command(words.slice(1), this, bases.slice(1)) ?? '';
      this.spend(result.length);
      return result;
    } catch (error) {
      if (error instanceof TclError) error.where ??= here();
      throw error;
    } finally {
      this.where = outer;
    }
  }

  private word(cursor: Cursor, ends: (character?: string) => boolean, live: boolean): string {
    const { text, at } = cursor;
    const isOver = (character?: string): boolean =>
      ends(character) || /[ \t\f\v]/.test(character!) || /^\\[\r\n]/.test(text.slice(cursor.at, cursor.at + 2));
    let word: string;
    if (text[at] === '{') {
      cursor.at = closingBrace(text, at) + 1;
      // Blanks of the same length keep the offsets within a body true.
      word = text.slice(at + 1, cursor.at - 1).replace(/\\(\r\n?|\n)/g, (joint) => ' '.repeat(joint.length));
    } else if (text[at] === '"' && ++cursor.at) word = this.enclosed(cursor, '"', live);
    else return this.pieces(cursor, isOver, live);
    if (isOver(text[cursor.at])) return word;
    throw new TclError(`A blank must follow the closing ${text[cursor.at - 1]}.`);
  }

  private pieces(cursor: Cursor, isOver: (character: string) => boolean, live: boolean): string {
    const { text } = cursor;
    let value = '';
    while (cursor.at < text.length && !isOver(text[cursor.at])) {
      const character = text[cursor.at];
      if (character === '$' || character === '[') {
        const piece = this.substitution(cursor, live);
        if (live) this.spend(piece.length);
        value += piece;
      } else if (character === '\\') value += unescaped(text[(cursor.at += 2) - 1]);
      else value += text[cursor.at++];
    }
    return value;
  }
}

/** Moves past what a sticky pattern matches, and returns the new offset. */
export function skip(cursor: Cursor, pattern: RegExp): number {
  pattern.lastIndex = cursor.at;
  if (pattern.test(cursor.text)) cursor.at = pattern.lastIndex;
  return cursor.at;
}
