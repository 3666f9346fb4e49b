import { getOrMake } from '../../base/collections';
import { SourceFile } from '../../base/source';
import type { Lens } from '../../tools/job/annotations';
import type { Workspace } from '../workspace';
import { standingLenses } from './standings';

/** About what fits an editor beside a panel. An editor cuts a longer row of lenses off. */
const ROW_CHARACTERS = 72;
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
  /** By the line that it belongs to: the row that is being filled. */
  const rows = new Map<number, { line: number; text: string }>();
  const placed = (lens: Lens): Lens => {
    const row = getOrMake(rows, lens.range.line, () => ({ line: lens.range.line, text: '' }));
    if (row.text && (row.text + SEPARATOR + lens.title).length > ROW_CHARACTERS && !isLast(row.line))
      Object.assign(row, { line: row.line + 1, text: '' });
    row.text += (row.text && SEPARATOR) + lens.title;
    const { line } = row;
    return line === lens.range.line ? lens : { ...lens, range: { file, line, column: 1, endLine: line, endColumn: 1 } };
  };
  // What a layout came to is nearest to its module, and what else could be made of the module is furthest.
  const isAside = ({ target }: Lens): boolean => target?.tool === 'map' || target?.tool === 'allocate';
  const first = told.map(placed);
  // They share no row with the others, which come first in the list.
  for (const row of rows.values()) if (!isLast(row.line)) Object.assign(row, { line: row.line + 1, text: '' });
  return [...own.filter((lens) => !isAside(lens)), ...own.filter(isAside)].map(placed).concat(first);
}
