import { Scanner } from '../verilog/scanner';
import type { Insertion } from './imports';

/**
 * The bundled Yosys writes nothing for `x[i -: 4] = …` while an unsigned `i` is below 3, though the bits that are within
 * `x` must be written. With a signed index it is right, so each such index is made one.
 */
export function signIndexes(text: string): Insertion[] {
  const insertions: Insertion[] = [];
  const open: { offset: number; tokens: string[]; end?: number }[] = [];
  for (const scanner = new Scanner(text.includes('-:') ? text : '', 0); !scanner.atEnd();) {
    const [closed, inner] = [scanner.is(']') ? open.pop() : undefined, open.at(-1)];
    if (inner && scanner.is('-:')) inner.end = scanner.start;
    for (const select of open)
      if (select.end === undefined) select.tokens.push(`${text.slice(scanner.start, scanner.end)} `);
    if (scanner.is('[')) open.push({ offset: scanner.end, tokens: [] });
    scanner.advance();
    if (closed?.end === undefined || !(scanner.is('=') || scanner.is('<='))) continue;
    const index = closed.tokens.join('').replaceAll(': : ', '::');
    insertions.push(
      { offset: closed.offset, text: `((${index}) < 0 ? $signed(${index}) : $signed({1'b0, ` },
      { offset: closed.end, text: '})) ' },
    );
  }
  return insertions;
}
