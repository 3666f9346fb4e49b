import { SourceFile } from '../../base/source';
import type { Lens } from '../../tools/job/annotations';
import type { Workspace } from '../workspace';

/** About what fits an editor beside a panel. An editor cuts a longer row of lenses off. */
const ROW_CHARACTERS = 64;
const SEPARATOR = ' | ';

/** Those that do not fit their row go above the next line. */
export async function lensesOf({ inspector, texts }: Workspace, file: string, signal: AbortSignal): Promise<Lens[]> {
  const lenses = await inspector.ask(file, signal, 'lenses', file);
  const source = new SourceFile(file, texts.get(file) ?? '');
  const isLast = (line: number): boolean => source.range(source.text.length, source.text.length).line <= line;
  const rows = new Map<number, string>();
  const rowWith = (line: number, title: string): string => (rows.has(line) ? rows.get(line) + SEPARATOR : '') + title;
  return lenses.map((lens) => {
    let { line } = lens.range;
    while (rows.has(line) && rowWith(line, lens.title).length > ROW_CHARACTERS && !isLast(line)) line++;
    rows.set(line, rowWith(line, lens.title));
    return line === lens.range.line ? lens : { ...lens, range: { file, line, column: 1, endLine: line, endColumn: 1 } };
  });
}
