import ihp from '../../../../kits/ihp-sg13g2.kit.json';
import sky130 from '../../../../kits/sky130A.kit.json';
import { Diagnostics } from '../../base/diagnostics/diagnostic';
import type { SourceFile } from '../../base/source';
import { readJson } from '../json';
import { KIT_FILE, type KitFile } from './schema';

/** A test holds their files to the schema. */
export const BUILT_IN_KITS = [sky130, ihp] as unknown as KitFile[];

/** With any error there is no kit, since half of one would give a block that is not what it seems. */
export function readKit(file: SourceFile, diagnostics: Diagnostics): KitFile | undefined {
  const kind = { schema: KIT_FILE, invalid: 'kit/invalid', unknownKey: 'kit/invalid', key: 'a key here' } as const;
  const found = new Diagnostics();
  const { value, locate } = readJson(file, kind, found);
  if (!value && found.all.length === 0) found.add('kit/invalid', locate([]), 'The file describes no kit.');
  if (value && Object.keys(value.corners).length === 0)
    found.add('kit/invalid', locate(['corners']), 'A kit needs a corner.');
  diagnostics.addAll(found.all.map((fault) => ({ ...fault, severity: 'error' })));
  return found.all.length === 0 ? value : undefined;
}
