import type { Place } from '../../base/source';
import { type Mention, MOST_ENTRIES } from '../guides/guide';
import type { Workspace } from '../workspace';

/** The same stage in the other slices, or else the uses of the name. The nearest come first. */
export async function highlightsAt(
  { inspector, preferences }: Workspace,
  place: Place,
  signal: AbortSignal,
): Promise<Mention[]> {
  const peers = preferences.highlightStage ? await inspector.ask(place.file, signal, 'peers', place) : [];
  const mentions =
    peers.length > 1
      ? peers.map((range) => ({ range, defines: false }))
      : await inspector.ask(place.file, signal, 'mentions', place);
  return mentions
    .filter(({ range }) => range.file === place.file)
    .sort((a, b) => Math.abs(a.range.line - place.line) - Math.abs(b.range.line - place.line))
    .slice(0, MOST_ENTRIES.highlights);
}
