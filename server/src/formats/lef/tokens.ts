import type { Code } from '../../base/diagnostics/table';
import type { SourceFile, SourceRange } from '../../base/source';

/** What cannot be read. The reader reports it and carries on further down, unless it is `final`. */
export class BadStatement extends Error {
  constructor(
    message: string,
    readonly range: SourceRange,
    readonly final = false,
    readonly code?: Code,
  ) {
    super(message);
  }
}

/** A semicolon should stand alone, but is often written straight after a word. */
const WORD = /#[^\r\n]*|"[^"\\]*(?:\\[^][^"\\]*)*"|;|\S+?(?=\s|$|(?<!\\);(?:[\s#]|$))/g;
const UNITS = /^[1-9]\d{0,5}(\.0*)?$/;

/** The words of a LEF or DEF file. Keywords are compared without regard to case. */
export class Tokens {
  /** Empty at the end of the text. */
  word = '';
  start = 0;
  /** Where the word before this one ends. */
  lastEnd = 0;
  private end = 0;

  constructor(
    readonly file: SourceFile,
    from = 0,
  ) {
    this.seek(from);
  }

  seek(offset: number): void {
    this.end = offset;
    this.next();
  }

  next(): string {
    const { word, file } = this;
    WORD.lastIndex = this.lastEnd = this.end;
    let match = WORD.exec(file.text);
    while (match?.[0].startsWith('#')) match = WORD.exec(file.text);
    if (match) [this.start, this.end] = [match.index, WORD.lastIndex];
    this.word = match?.[0] ?? '';
    return word;
  }

  /** The next word, which must be there. */
  name(what = 'a name'): string {
    if (this.atEnd() || this.word === ';') throw this.expected(what);
    return this.next();
  }

  keyword(): string {
    if (this.atEnd()) throw this.expected('more');
    return this.next().toUpperCase();
  }

  atEnd(): boolean {
    return this.word === '';
  }

  /** Or past it. */
  atLastWord(): boolean {
    return new Tokens(this.file, this.end).atEnd();
  }

  is(keyword: string): boolean {
    return this.word.length === keyword.length && this.word.toUpperCase() === keyword;
  }

  take(keyword: string): boolean {
    const found = this.is(keyword);
    if (found) this.next();
    return found;
  }

  expect(keyword: string): void {
    if (!this.take(keyword)) throw this.expected(keyword.length > 1 ? keyword : `'${keyword}'`);
  }

  atNumber(): boolean {
    return /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(this.word);
  }

  /** At most `most` either side of zero. */
  number(most: number): number {
    if (!this.atNumber()) throw this.expected('a number');
    if (Math.abs(Number(this.word)) > most) throw this.fault('This number is too large.');
    return Number(this.next());
  }

  count(most = 2 ** 31): number {
    if (!/^\d+$/.test(this.word) || Number(this.word) < 1) throw this.expected('a count of 1 or more');
    return this.number(most);
  }

  /** Checks the rest of a statement of units, whose number `findUnits` has taken beforehand. */
  units(): void {
    this.expect('MICRONS');
    if (!UNITS.test(this.word)) throw this.expected('a whole number of units, such as 1000');
    this.next();
    this.expect(';');
  }

  /** The words up to the semicolon, which is consumed. */
  rest(): string[] {
    const words: string[] = [];
    while (!this.take(';')) words.push(this.name("';'"));
    return words;
  }

  /** Goes on past these words in a row. */
  skipPast(first: string, second?: string): void {
    while (this.keyword() !== first || (second !== undefined && !this.take(second)));
  }

  range(): SourceRange {
    return this.file.range(this.start, this.end);
  }

  fault(message: string): BadStatement {
    return new BadStatement(message, this.range());
  }

  limit(message: string): BadStatement {
    return new BadStatement(message, this.range(), true, 'file/limit');
  }

  /** A wrong word that is the last of the file is most likely half of the right one. */
  expected(what: string): BadStatement {
    if (this.word === ';' || !this.atLastWord())
      return this.fault(`Expected ${what}, found '${this.word.slice(0, 40)}'.`);
    return new BadStatement(`The file ends where ${what} should follow; it may be cut off.`, this.range(), true);
  }
}

/** The number after these keywords, looked for up to the word `before`. All lengths depend on it, wherever they stand. */
export function findUnits(file: SourceFile, keywords: [string, string], before: RegExp): number | undefined {
  for (const tokens = new Tokens(file); !tokens.atEnd() && !before.test(tokens.word);) {
    if (tokens.keyword() === keywords[0] && tokens.take(keywords[1]) && UNITS.test(tokens.word))
      return Number(tokens.word);
  }
  return undefined;
}
