import { IntList, lastAtOrBelow } from '../../base/collections';
import type { SourceFile, SourceRange, Span } from '../../base/source';
import { identifier } from '../verilog/identifier';
import { readMacro } from '../verilog/macros';
import { IGNORED, IGNORED_WITH_LINE } from '../verilog/preprocess';
import { Scanner } from '../verilog/scanner';

export interface MacroName extends Span {
  name: string;
  defines: boolean;
}

const NAME = 1;
const KEYWORD = 2;
const SYMBOL = 3;
const REST_OF_LINE = /[^\r\n]*/y;
const NAMING_DIRECTIVES = new Set(['define', 'undef', 'ifdef', 'ifndef', 'elsif']);
const LINE_DIRECTIVES = new Set(['include', 'default_nettype', ...IGNORED_WITH_LINE]);
const BARE_DIRECTIVES = new Set(['else', 'endif', 'resetall', 'undefineall', ...IGNORED]);

export function isDirective(name: string): boolean {
  return [NAMING_DIRECTIVES, LINE_DIRECTIVES, BARE_DIRECTIVES].some((directives) => directives.has(name));
}

/** The tokens of a file as it is written: macros are not expanded, and every branch of an `ifdef is there. */
export class TokenList {
  readonly count: number;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly macros: MacroName[] = [];
  /** The words in macros' bodies, which may mean anything once expanded. */
  readonly inMacros = new Set<string>();
  private readonly kinds: Int32Array;
  private readonly ids: Int32Array;
  private readonly words: string[] = [''];
  private readonly idsByWord = new Map<string, number>();

  constructor(readonly file: SourceFile) {
    const [starts, ends, kinds, ids] = [new IntList(), new IntList(), new IntList(), new IntList()];
    const reserved = [false];
    for (const scanner = new Scanner(file.text, 0); !scanner.atEnd(); scanner.advance()) {
      const { start, token, value } = scanner;
      if (scanner.is('`') && !this.readDirective(scanner)) continue;
      const isWord = token === 'escaped' || (token === 'word' && value[0] !== '$');
      let id = isWord || token === 'symbol' ? this.idsByWord.get(value) : 0;
      if (id === undefined) {
        this.idsByWord.set(value, (id = this.words.push(value) - 1));
        reserved.push(identifier(value) !== value);
      }
      starts.push(start);
      ends.push(scanner.end);
      ids.push(id);
      kinds.push(isWord ? (token === 'word' && reserved[id] ? KEYWORD : NAME) : id ? SYMBOL : 0);
    }
    this.count = starts.length;
    [this.starts, this.ends, this.kinds, this.ids] = [starts, ends, kinds, ids].map((list) => list.toArray());
    // SystemVerilog reserves words, such as `logic`, that older netlists use as names.
    for (let at = 0; at < this.count; at++) {
      if (this.kinds[at] !== KEYWORD) continue;
      const isListed = this.mark(at + 1) === ';' && /^(input|output|inout|wire|,|\])$/.test(this.mark(at - 1));
      if (isListed || this.mark(at - 1) === '.' || /^[,)]$/.test(this.mark(at + 1))) this.kinds[at] = NAME;
    }
  }

  isName(at: number): boolean {
    return this.kinds[at] === NAME;
  }

  /** A name without its backslash. */
  word(at: number): string {
    return this.words[this.ids[at] ?? 0];
  }

  /** The keyword or symbol, or nothing for any other token. */
  mark(at: number): string {
    return this.kinds[at] >= KEYWORD ? this.word(at) : '';
  }

  text(at: number): string {
    return this.file.text.slice(this.starts[at], this.ends[at]);
  }

  range(first: number, last = first): SourceRange {
    return this.file.range(this.starts[first], this.ends[last]);
  }

  /** The last token that starts before the offset, or -1. */
  before(offset: number): number {
    return this.count > 0 && this.starts[0] < offset ? lastAtOrBelow(this.starts, offset - 1) : -1;
  }

  /** The name that the cursor is in or at either end of, or -1. */
  nameAt(offset: number): number {
    return (
      [this.before(offset + 1), this.before(offset)].find((at) => this.isName(at) && offset <= this.ends[at]) ?? -1
    );
  }

  named(word: string): number[] {
    const id = this.idsByWord.get(word) ?? -1;
    const found: number[] = [];
    for (let at = this.ids.indexOf(id); at >= 0; at = this.ids.indexOf(id, at + 1)) if (this.isName(at)) found.push(at);
    return found;
  }

  /** Leaves the scanner on the directive's last token. Returns whether it is a macro's use, which stands for a value. */
  private readDirective(scanner: Scanner): boolean {
    const { text } = scanner;
    if (!/[A-Za-z_]/.test(text.charAt(scanner.end))) return false;
    scanner.advance();
    const directive = scanner.value;
    if (BARE_DIRECTIVES.has(directive)) return false;
    if (LINE_DIRECTIVES.has(directive)) {
      REST_OF_LINE.lastIndex = scanner.end;
      scanner.end += REST_OF_LINE.exec(text)![0].length;
      return false;
    }
    const isUse = !NAMING_DIRECTIVES.has(directive);
    if (!isUse) scanner.advance();
    const { value: name, start, end } = scanner;
    this.macros.push({ name, start, end, defines: directive === 'define' });
    if (directive === 'define') this.readBody(end, (scanner.end = readMacro(text, end).end));
    return isUse;
  }

  private readBody(from: number, to: number): void {
    for (const { index, 0: word } of this.file.text.slice(from, to).matchAll(/`?[A-Za-z_][\w$]*/g)) {
      const start = from + index;
      if (word[0] !== '`') this.inMacros.add(word);
      else this.macros.push({ name: word.slice(1), start: start + 1, end: start + word.length, defines: false });
    }
  }
}
