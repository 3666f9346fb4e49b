import type { Place } from '../../base/source';
import type { Renaming } from '../guides/guide';
import type { Workspace } from '../workspace';

/** If the file is `edited` meanwhile, another name may stand at the place. */
export async function renamingAt(
  { texts, inspector }: Workspace,
  place: Place,
  name: string | undefined,
  signal: AbortSignal,
): Promise<Renaming | 'edited' | undefined> {
  const text = texts.get(place.file);
  const found = (await inspector.ask(place.file, signal, 'rename', place, name)).at(0);
  return texts.get(place.file) === text ? found : 'edited';
}
