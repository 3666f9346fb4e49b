import { chunks, lastAtOrBelow, minBy } from '../../base/collections';
import type { Span } from '../../base/source';
import { nameConnections } from './connections';
import { resolveImports } from './imports';
import type { Unit } from './outline';
import { signIndexes } from './selects';
import { blanked, type RtlSource } from './source';

export const COPY_NAME = 'design.sv';
const PLACE = /design\.sv:(\d+)(?:\.(\d+)-(\d+)\.(\d+))?/g;

/** The text that Yosys reads, and the way back from its places to those of the source. */
export class YosysCopy {
  readonly text: string;
  private readonly lineStarts = [0];
  /** Where each inserted text ends in the copy, and how much has been inserted up to there. */
  private readonly insertionEnds = [0];
  private readonly inserted = [0];

  /** All modules but those `inUse` are left out, since test benches and cell models hold much that Yosys cannot parse. */
  constructor(
    source: RtlSource,
    private readonly inUse: Unit[],
  ) {
    const { statements, insertions } = resolveImports(source.text, source.units);
    const unused = source.units.filter((unit) => unit.kind !== 'package' && !inUse.includes(unit));
    let [text, done] = ['', 0];
    for (const { start, end } of [...unused, ...statements].sort((a, b) => a.start - b.start)) {
      if (start < done) continue;
      text += source.text.slice(done, start) + blanked(source.text.slice(start, end));
      done = end;
    }
    // Yosys counts bytes, and ends lines at a line feed alone.
    text = (text + source.text.slice(done))
      .replace(/\r\n?/g, (ending) => (ending.length > 1 ? ' \n' : '\n'))
      .replace(/[\u00a0\ufeff\f\v]/g, ' ')
      .replace(/[^\t\n -~]/g, '_');
    const prefixes = insertions.filter(({ offset }) => text[offset] !== ' ');
    // An index is written twice, and its copy would lack the prefixes.
    const signs = chunks(signIndexes(text), 2).filter(
      ([from, to]) => !prefixes.some(({ offset }) => from.offset <= offset && offset < to.offset),
    );
    const all = [...nameConnections(source.text, inUse), ...signs.flat(), ...prefixes].sort(
      (a, b) => a.offset - b.offset,
    );
    [this.text, done] = ['', 0];
    for (const { offset, text: prefix } of all) {
      this.text += text.slice(done, offset) + prefix;
      this.insertionEnds.push(this.text.length);
      this.inserted.push(this.text.length - offset);
      done = offset;
    }
    this.text += `${text.slice(done)}\n`;
    for (const { index } of this.text.matchAll(/\n/g)) this.lineStarts.push(index + 1);
  }

  /**
   * The narrowest place that a message or a `src` attribute names, in the innermost module: flattening adds the place of
   * each instance above. A line alone stands for its text.
   */
  spanIn(told: string | undefined): Span | undefined {
    const spans: Span[] = [];
    for (const match of told?.matchAll(PLACE) ?? []) {
      const [line, column, endLine, endColumn] = match.slice(1).map(Number);
      const first = this.lineStarts.at(line - 1);
      if (line === 0 || first === undefined) continue;
      const own = column ? '' : this.text.slice(first, this.lineStarts.at(line)).trimEnd();
      const start = first + (column ? column - 1 : own.length - own.trimStart().length);
      const end = column ? (this.lineStarts.at(endLine - 1) ?? first) + endColumn - 1 : first + own.length;
      if (end >= start) spans.push({ start: this.back(start), end: this.back(end) });
    }
    if (spans.length < 2) return spans.at(0);
    const units = spans.map((span) => this.inUse.find(({ start, end }) => start <= span.start && span.start < end));
    const inner = spans.filter(
      (_, k) => !units.some((other) => other && other !== units[k] && units[k]?.uses.has(other.name)),
    );
    return minBy(inner.length > 0 ? inner : spans, ({ start, end }) => end - start);
  }

  private back(offset: number): number {
    return offset - this.inserted[lastAtOrBelow(this.insertionEnds, offset)];
  }
}
