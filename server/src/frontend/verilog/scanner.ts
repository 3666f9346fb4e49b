import type { Code } from '../../base/diagnostics/table';
import { LIMITS } from '../../base/limits';
import type { Span } from '../../base/source';
import { STRING as STRING_SOURCE } from './macros';

export type Token = 'word' | 'escaped' | 'number' | 'string' | 'symbol' | 'end';

const WORD_START = 1;
const WORD_PART = 2;
const CLASSES = new Uint8Array(128).map((_, code) => {
  const character = String.fromCharCode(code);
  return /[A-Za-z_$]/.test(character) ? WORD_START | WORD_PART : /\d/.test(character) ? WORD_PART : 0;
});
const NUMBER = /(?:\d[\d_]*\s*)?'[sS]?[bodhBODH]\s*[\w?]+|'[01xzXZ]|\d[\d_]*(?:\.\d+)?(?:[eE][-+]?\d+|[munpf]?s\b)?/y;
const STRING = new RegExp(STRING_SOURCE, 'y');
const OPERATOR = /~\^|\^~|~&|~\||&&|\|\||[=!]==?|<<<?|>>>?|[<>]=|\*\*|[-+]:/y;
/** That of `@(*)`, which opens no attribute. */
const ANY_EVENT = /\(\*\s*\)/y;
const PUNCTUATION = new Uint8Array(128).map((_, code) => Number('(),;.[]{}:'.includes(String.fromCharCode(code))));
const FOREIGN_LETTER = ' A name with letters beyond ASCII must be escaped: a backslash before it and a space after.';

/** A syntax error; readers catch it and carry on after the statement. */
export class Mistake extends Error {
  constructor(
    message: string,
    readonly start: number,
    readonly end: number,
    readonly code: Code = 'verilog/syntax',
  ) {
    super(message);
  }
}

/** How much of a level each link of a chain such as `a ? b : c ? d : e` counts for. Tables are written so. */
export const LINK_DEPTH = 0.25;

export function tooDeep({ start, end }: Span): Mistake {
  return new Mistake(`Expressions and blocks may nest ${LIMITS.nesting} deep at most.`, start, end, 'file/limit');
}

/** Splits Verilog into tokens one at a time, skipping comments and attributes. Offsets include `base`. */
export class Scanner {
  token: Token = 'end';
  /** An escaped name comes without its backslash. */
  value = '';
  start = 0;
  end = 0;
  previousEnd = 0;
  /** Where a comment opens that never closes, or -1. */
  openComment = -1;

  constructor(
    readonly text: string,
    readonly base: number,
    start = base,
  ) {
    this.seek(start);
  }

  seek(offset: number): void {
    this.end = offset;
    this.advance();
  }

  advance(): void {
    const { text } = this;
    this.previousEnd = this.end;
    const from = this.skipBlanks(this.end - this.base);
    const code = text.charCodeAt(from);
    let to = from + 1;
    if (from >= text.length) {
      this.token = 'end';
      to = from;
    } else if (PUNCTUATION[code]) {
      this.token = 'symbol';
    } else if (CLASSES[code] & WORD_START) {
      while (to < text.length && CLASSES[text.charCodeAt(to)] & WORD_PART) to++;
      this.token = 'word';
    } else if (code === 92) {
      while (to < text.length && text.charCodeAt(to) > 32) to++;
      this.token = 'escaped';
    } else {
      const pattern = code === 34 ? STRING : CLASSES[code] || code === 39 ? NUMBER : OPERATOR;
      const found = this.matchesAt(pattern, from);
      to = found ? pattern.lastIndex : from + String.fromCodePoint(text.codePointAt(from)!).length;
      this.token = !found || pattern === OPERATOR ? 'symbol' : pattern === STRING ? 'string' : 'number';
    }
    this.value = text.slice(this.token === 'escaped' ? from + 1 : from, to);
    this.start = from + this.base;
    this.end = to + this.base;
  }

  /** Whether the token is this keyword or symbol. */
  is(value: string): boolean {
    return this.value === value && this.token !== 'escaped';
  }

  atEnd(): boolean {
    return this.token === 'end';
  }

  atName(): boolean {
    return this.token === 'word' || this.token === 'escaped';
  }

  take(value: string): boolean {
    if (!this.is(value)) return false;
    this.advance();
    return true;
  }

  expect(value: string): void {
    if (!this.take(value)) throw this.expected(`'${value}'`);
  }

  expected(what: string): Mistake {
    const found = this.atEnd() ? 'the end of the file' : `'${this.value.slice(0, 40)}'`;
    const advice = this.token === 'symbol' && /\p{L}/u.test(this.value) ? FOREIGN_LETTER : '';
    const message = `Expected ${what}, found ${found}.${advice}`;
    // What is missing at the end of a line belongs to that line, not to the next one's first word.
    const gap = this.text.slice(this.previousEnd - this.base, this.start - this.base);
    return /[\r\n]/.test(gap) && this.previousEnd > this.base
      ? new Mistake(message, this.previousEnd - 1, this.previousEnd)
      : new Mistake(message, this.start, this.end);
  }

  private skipBlanks(from: number): number {
    const { text } = this;
    let at = from;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      if (code <= 32 || code === 0xa0 || code === 0xfeff) {
        at++;
        continue;
      }
      if (code !== 47 && code !== 40) break;
      const next = text.charCodeAt(at + 1);
      if (code === 47 && next === 47) {
        while (at < text.length && text.charCodeAt(at) !== 10 && text.charCodeAt(at) !== 13) at++;
      } else if (next === 42 && (code === 47 || !this.matchesAt(ANY_EVENT, at))) {
        const close = code === 47 ? text.indexOf('*/', at + 2) : this.attributeEnd(at + 2);
        if (close < 0) this.openComment = at + this.base;
        at = close < 0 ? text.length : close + 2;
      } else break;
    }
    return at;
  }

  private matchesAt(pattern: RegExp, at: number): boolean {
    pattern.lastIndex = at;
    return pattern.test(this.text);
  }

  private attributeEnd(from: number): number {
    const { text } = this;
    for (let at = from; at < text.length; at++) {
      if (text.charCodeAt(at) === 34) {
        this.matchesAt(STRING, at);
        at = STRING.lastIndex - 1;
      } else if (text.charCodeAt(at) === 42 && text.charCodeAt(at + 1) === 41) return at;
    }
    return -1;
  }
}
