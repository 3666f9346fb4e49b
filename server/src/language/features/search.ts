import type { OutlineEntry } from '../../tools/job/annotations';
import { matches, MOST_ENTRIES } from '../guides/guide';
import type { Workspace } from '../workspace';

/** Modules come first, and short names before long ones. */
export async function searchSymbols(
  { inspector }: Workspace,
  query: string,
  folders: string[],
  signal: AbortSignal,
): Promise<OutlineEntry[]> {
  const open = await Promise.all(inspector.files().map((file) => inspector.ask(file, signal, 'search', query)));
  signal.throwIfAborted();
  const modules = (await inspector.modulesIn(folders, signal)).filter(({ name }) => matches(name, query));
  const distinct = new Map([...open.flat(), ...modules].map((one) => [JSON.stringify(one.definition), one]));
  return [...distinct.values()]
    .sort((a, b) => Number(b.kind === 'module') - Number(a.kind === 'module') || a.name.length - b.name.length)
    .slice(0, MOST_ENTRIES.search);
}
