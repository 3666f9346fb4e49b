import { comparePlaces, endOf, holds } from '../../base/source';
import { grouped } from '../../base/wording';
import type { OutlineEntry } from '../../tools/job/annotations';
import { MOST_ENTRIES } from '../guides/guide';
import type { Workspace } from '../workspace';

export interface OutlineNode extends OutlineEntry {
  children: OutlineNode[];
}

export async function outlineOf({ inspector }: Workspace, file: string, signal: AbortSignal): Promise<OutlineEntry[]> {
  const entries = await inspector.ask(file, signal, 'outline', file);
  if (entries.length > MOST_ENTRIES.outline) {
    const name = `(the outline stops at ${grouped(MOST_ENTRIES.outline)} names)`;
    entries.push({ ...entries.pop()!, name, kind: 'keyword', detail: undefined });
  }
  return entries;
}

/** Each entry goes under the innermost that holds it. */
export function nested(entries: OutlineEntry[]): OutlineNode[] {
  const top: OutlineNode[] = [];
  const open: OutlineNode[] = [];
  const order = (a: OutlineEntry, b: OutlineEntry): number =>
    comparePlaces(a.extent, b.extent) || comparePlaces(endOf(b.extent), endOf(a.extent));
  for (const entry of entries.toSorted(order)) {
    while (open.length > 0 && !holds(open[open.length - 1].extent, endOf(entry.extent))) open.pop();
    const node = { ...entry, children: [] };
    (open.at(-1)?.children ?? top).push(node);
    open.push(node);
  }
  return top;
}
