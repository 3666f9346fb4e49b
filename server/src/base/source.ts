import { lastAtOrBelow } from './collections';

/** Lines and columns count from 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

/** The end is exclusive. */
export interface SourceRange extends Place {
  endLine: number;
  endColumn: number;
}

/** Offsets into a `SourceMap`. Two numbers are all that a million cells can afford. */
export interface Span {
  start: number;
  end: number;
}

export function wholeFile(file: string): SourceRange {
  return { file, line: 1, column: 1, endLine: 1, endColumn: 1 };
}

export function endOf({ file, endLine, endColumn }: SourceRange): Place {
  return { file, line: endLine, column: endColumn };
}

export function comparePlaces(a: Place, b: Place): number {
  return a.line - b.line || a.column - b.column;
}

/** A cursor at either end counts as inside. */
export function holds(range: SourceRange, place: Place): boolean {
  return range.file === place.file && comparePlaces(range, place) <= 0 && comparePlaces(place, endOf(range)) <= 0;
}

/** The items with the smallest range that holds the place; several, where they share it. */
export function innermost<T>(items: T[], rangeOf: (item: T) => SourceRange | undefined, place: Place): T[] {
  let found: T[] = [];
  let best: SourceRange | undefined;
  for (const item of items) {
    const range = rangeOf(item);
    if (!range || !holds(range, place)) continue;
    const gain = best ? comparePlaces(range, best) || comparePlaces(endOf(best), endOf(range)) : 1;
    if (gain > 0) [found, best] = [[], range];
    if (gain >= 0) found.push(item);
  }
  return found;
}

export class SourceFile {
  private lineStarts?: number[];

  constructor(
    readonly path: string,
    readonly text: string,
  ) {}

  range(start: number, end: number): SourceRange {
    const starts = this.lines();
    const first = lastAtOrBelow(starts, start);
    const last = lastAtOrBelow(starts, end);
    return {
      file: this.path,
      line: first + 1,
      column: start - starts[first] + 1,
      endLine: last + 1,
      endColumn: end - starts[last] + 1,
    };
  }

  /** A column past the end of its line means that end. */
  offset({ line, column }: Place): number {
    const [start = Infinity, next = Infinity] = this.lines().slice(line - 1, line + 1);
    return Math.min(start + column - 1, next - 1, this.text.length);
  }

  private lines(): number[] {
    if (this.lineStarts) return this.lineStarts;
    const starts = [0];
    const { text } = this;
    if (/\r(?!\n)/.test(text))
      for (const { index, 0: ending } of text.matchAll(/\r\n?|\n/g)) starts.push(index + ending.length);
    else for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
    return (this.lineStarts = starts);
  }
}

/** A stretch of preprocessed text and where it came from. A macro's expansion stands for its use as a whole. */
export interface Segment extends Span {
  file: SourceFile;
  length: number;
  verbatim: boolean;
}

/** Lays the preprocessed texts of a design end to end, so that one offset names a place in any file. */
export class SourceMap {
  private readonly offsets: number[] = [];
  private readonly segments: Segment[] = [];
  private size = 0;

  /** Returns the offset of the text's first character. */
  add(segments: Segment[]): number {
    const base = this.size;
    for (const segment of segments) {
      this.offsets.push(this.size);
      this.segments.push(segment);
      this.size += segment.length;
    }
    this.size++;
    return base;
  }

  range({ start, end }: Span): SourceRange {
    const [first, from] = this.resolve(start);
    const [last, to] = this.resolve(Math.max(start, end - 1));
    const stop = last.file !== first.file ? from : last.verbatim ? Math.min(to + 1, last.end) : last.end;
    return first.file.range(from, Math.max(from, stop));
  }

  /** The text as the user wrote it, or nothing where a macro or an include stands in the way. */
  text({ start, end }: Span): string | undefined {
    const [segment, from] = this.resolve(start);
    const to = from + end - start;
    return segment.verbatim && to <= segment.end ? segment.file.text.slice(from, to) : undefined;
  }

  /** Where the text between two offsets of a file has gone. An included file may be there several times. */
  stretches(path: string, from: number, to: number): Span[] {
    return this.segments.flatMap(({ file, start, end, length, verbatim }, k) => {
      if (file.path !== path || to < start || from >= end) return [];
      const base = this.offsets[k];
      return verbatim
        ? { start: base + Math.max(from, start) - start, end: base + Math.min(to, end - 1) - start }
        : { start: base, end: base + length - 1 };
    });
  }

  private resolve(offset: number): [Segment, number] {
    const index = lastAtOrBelow(this.offsets, offset);
    const segment = this.segments[index];
    const inside = segment.verbatim ? offset - this.offsets[index] : 0;
    return [segment, Math.min(segment.start + inside, segment.end)];
  }
}
