import { SourceFile } from '../../base/source';
import type { Lens } from '../../tools/job/annotations';
import type { Workspace } from '../workspace';
import { standingLenses } from './standings';

/** About what fits an editor beside a panel. An editor cuts a longer row of lenses off. */
const ROW_CHARACTERS = 64;
const SEPARATOR = ' | ';

/** Those that do not fit their row go above the next line. */
export async function lensesOf(
  { inspector, texts, watches }: Workspace,
  file: string,
  signal: AbortSignal,
): Promise<Lens[]> {
  const own = await inspector.ask(file, signal, 'lenses', file);
  const modules = watches.standingsOf(file) ? await inspector.ask(file, signal, 'modules', file) : [];
  const standings = watches.standingsOf(file);
  const told = standings ? standingLenses(standings, modules) : [];
  const source = new SourceFile(file, texts.get(file) ?? '');
  const isLast = (line: number): boolean => source.range(source.text.length, source.text.length).line <= line;
  const rows = new Map<number, string>();
  const rowWith = (line: number, title: string): string => (rows.has(line) ? rows.get(line) + SEPARATOR : '') + title;
  const placed = (lens: Lens): Lens => {
    let { line } = lens.range;
    while (rows.has(line) && rowWith(line, lens.title).length > ROW_CHARACTERS && !isLast(line)) line++;
    rows.set(line, rowWith(line, lens.title));
    return line === lens.range.line ? lens : { ...lens, range: { file, line, column: 1, endLine: line, endColumn: 1 } };
  };
  // The standings have first claim to a module's own row.
  const first = told.map(placed);
  return [...own.map(placed), ...first];
}
