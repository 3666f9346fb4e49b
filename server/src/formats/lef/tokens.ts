/** A statement that cannot be read; the reader reports it and carries on after the next semicolon. */
export class BadStatement extends Error {
  constructor(
    message: string,
    readonly start: number,
    readonly end: number,
  ) {
    super(message);
  }
}

/** The words of a LEF or DEF file. Keywords are compared without regard to case. */
export class Tokens {
  /** Empty at the end of the text. */
  word = '';
  start = 0;
  private end = 0;
  private readonly pattern = /#[^\r\n]*|"[^"]*"|;|\S+?(?=;?(?:\s|$))/g;

  constructor(private readonly text: string) {
    this.next();
  }

  next(): string {
    const { word } = this;
    let match = this.pattern.exec(this.text);
    while (match?.[0].startsWith('#')) match = this.pattern.exec(this.text);
    if (match) [this.start, this.end] = [match.index, this.pattern.lastIndex];
    else this.pattern.lastIndex = this.text.length;
    this.word = match?.[0] ?? '';
    return word;
  }

  keyword(): string {
    if (this.atEnd()) throw this.fault('The file ends in the middle of a statement.');
    return this.next().toUpperCase();
  }

  atEnd(): boolean {
    return this.word === '';
  }

  take(keyword: string): boolean {
    const found = this.word.length === keyword.length && this.word.toUpperCase() === keyword;
    if (found) this.next();
    return found;
  }

  atNumber(): boolean {
    return this.word !== '' && Number.isFinite(Number(this.word));
  }

  number(): number {
    if (!this.atNumber())
      throw this.fault(
        `Expected a number, found ${this.word ? `'${this.word.slice(0, 40)}'` : 'the end of the file'}.`,
      );
    return Number(this.next());
  }

  /** The words up to the semicolon, which is consumed. */
  rest(): string[] {
    const words: string[] = [];
    while (!this.atEnd() && !this.take(';')) words.push(this.next());
    return words;
  }

  fault(message: string): BadStatement {
    return new BadStatement(message, this.start, this.end);
  }
}
