import type { SourceFile } from '../../base/source';

/** The number that a line had in the earlier text, if it lies above or below all that has changed. */
export function lineBeforeEdits(earlier: SourceFile, present: SourceFile, line: number): number | undefined {
  const file = present.path;
  const [start, end] = [1, Infinity].map((column) => present.offset({ file, line, column }));
  const lastLine = (source: SourceFile): number => source.range(source.text.length, source.text.length).line;
  // Each part takes in the line's end or start, so that a line that has merely been cut short does not pass.
  if (earlier.text.startsWith(present.text.slice(0, end + 1))) return line;
  if (start > 0 && earlier.text.endsWith(present.text.slice(start - 1)))
    return line + lastLine(earlier) - lastLine(present);
  return undefined;
}
