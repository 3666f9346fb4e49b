import type { Place } from '../../base/source';
import { kindOf } from '../../tools/job/file-kind';
import type { Signature } from '../guides/guide';
import type { Workspace } from '../workspace';

export async function signatureAt(
  { inspector }: Workspace,
  place: Place,
  opener: string | undefined,
  signal: AbortSignal,
): Promise<Signature | undefined> {
  // Blanks part RSG's arguments; in Verilog they would open the help at every turn.
  if (opener === ' ' && kindOf(place.file) !== 'rsg') return undefined;
  return (await inspector.ask(place.file, signal, 'signature', place)).at(0);
}
