import type { Code } from '../../base/diagnostics/table';
import type { Span } from '../../base/source';

export class DotMistake extends Error {
  constructor(
    readonly span: Span,
    message: string,
    readonly code: Code = 'dot/syntax',
  ) {
    super(message);
  }
}

/** A `name` is any of DOT's identifiers: a word, a numeral, or a string in quotes or angle brackets. */
export interface Token extends Span {
  kind: 'name' | 'sign' | 'end';
  /** Of a name, what it stands for. A keyword is a sign, in lower case. */
  text: string;
}

const KEYWORDS = /^(strict|(di|sub)?graph|node|edge)$/i;
const BLANK = /[ \t\r\n\f\v\ufeff]+|(?:\/\/|#)[^\r\n]*/y;
const WORD = /[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*/y;
/** Graphviz splits `2a` into two names, with a warning. Whoever wrote it meant one. */
const NUMERAL = /-?\.?\d[\w.\u0080-\uffff]*/y;
const SIGN = /->|--|[^]/y;

export class Scanner {
  token: Token;
  /** Where the last token that was taken ends. */
  end = 0;
  private at = 0;

  constructor(private readonly text: string) {
    this.token = this.scan();
  }

  advance(): Token {
    const { token } = this;
    this.end = token.end;
    this.token = this.scan();
    return token;
  }

  atEnd(): boolean {
    return this.token.kind === 'end';
  }

  is(...signs: string[]): boolean {
    return this.token.kind === 'sign' && signs.includes(this.token.text);
  }

  take(...signs: string[]): boolean {
    const found = this.is(...signs);
    if (found) this.advance();
    return found;
  }

  expect(sign: string): void {
    if (!this.take(sign)) throw this.expected(`'${sign}'`);
  }

  name(what: string): Token {
    if (this.token.kind !== 'name') throw this.expected(what);
    return this.advance();
  }

  expected(what: string): DotMistake {
    const { kind, start, end, text } = this.token;
    if (kind === 'end')
      return new DotMistake({ start: this.end, end: this.end }, `The file ends where ${what} should follow.`);
    const found = this.text.slice(start, Math.min(end, start + 40)).split(/[\r\n]/)[0];
    const needsQuotes = kind === 'sign' && (KEYWORDS.test(text) || /^[-+*/&|^~!>]$/.test(text));
    const advice = needsQuotes ? ' As a name or a label, it needs quotes.' : '';
    return new DotMistake(this.token, `Expected ${what}, found '${found}'.${advice}`);
  }

  private scan(): Token {
    this.skipBlanks();
    const start = this.at;
    const made = (kind: Token['kind'], text: string): Token => ({ kind, text, start, end: this.at });
    if (start === this.text.length) return made('end', '');
    if (this.text[start] === '"') return made('name', this.joinedStrings());
    if (this.text[start] === '<') return made('name', this.markup());
    const word = this.match(WORD) ?? this.match(NUMERAL);
    if (word === undefined) return made('sign', this.match(SIGN)!);
    return KEYWORDS.test(word) ? made('sign', word.toLowerCase()) : made('name', word);
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private skipBlanks(): void {
    for (;;) {
      if (this.match(BLANK)) continue;
      if (!this.text.startsWith('/*', this.at)) return;
      const close = this.text.indexOf('*/', this.at + 2);
      if (close < 0) throw this.unclosed('comment');
      this.at = close + 2;
    }
  }

  /** Strings with `+` between them are one. */
  private joinedStrings(): string {
    for (let joined = this.string(); ; joined += this.string()) {
      const end = this.at;
      this.skipBlanks();
      if (this.match(/\+/y)) {
        this.skipBlanks();
        if (this.text[this.at] === '"') continue;
      }
      this.at = end;
      return joined;
    }
  }

  /** Only a quote and a line's end can be escaped. */
  private string(): string {
    const { text } = this;
    let close = this.at + 1;
    while (close < text.length && text[close] !== '"') close += text[close] === '\\' ? 2 : 1;
    if (close >= text.length) throw this.unclosed('string');
    const inside = text.slice(this.at + 1, close);
    this.at = close + 1;
    return inside.replace(/\\(\r\n|[^])/g, (pair, second: string) =>
      second === '"' ? second : /[\r\n]/.test(second) ? '' : pair,
    );
  }

  /** Gives the text that it shows, without the tags. */
  private markup(): string {
    const { text } = this;
    let close = this.at;
    for (let depth = 1; depth > 0; depth += text[close] === '<' ? 1 : text[close] === '>' ? -1 : 0)
      if (++close === text.length) throw this.unclosed("'<'");
    const inside = text.slice(this.at + 1, close);
    this.at = close + 1;
    return inside
      .replace(/<[^<>]*>/g, '')
      .replace(/&(lt|gt|amp);/g, (_, entity) => (entity === 'lt' ? '<' : entity === 'gt' ? '>' : '&'));
  }

  private unclosed(what: string): DotMistake {
    return new DotMistake({ start: this.at, end: this.at + 1 }, `This ${what} is never closed.`);
  }
}
