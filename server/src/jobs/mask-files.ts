import { readCif } from '../formats/cif/read';
import { writeCif } from '../formats/cif/write';
import { readGds } from '../formats/gds/read';
import { isGds } from '../formats/gds/records';
import { writeGds } from '../formats/gds/write';
import { decodeText } from '../formats/text';
import { type Diagnostics, Refusal } from '../model/diagnostic';
import type { Masks } from '../model/masks';
import { SourceFile, wholeFile } from '../model/source';
import { kindOf } from './file-kind';
import type { Host } from './host';
import { attempt } from './project';
import type { Product } from './tool';

/** Reads a CIF or GDSII file. There is no result if it has errors. */
export function readMasks(path: string, host: Host, diagnostics: Diagnostics): Masks | undefined {
  return attempt(diagnostics, wholeFile(path), () => {
    const kind = kindOf(path);
    if (kind && kind !== 'cif' && kind !== 'gds')
      throw new Refusal('file/unreadable', `By its ending, ${path} is neither CIF nor GDSII.`);
    const isStream = kind === 'gds' || (kind !== 'cif' && isGds(host.bytes(path)));
    return isStream ? readGds(path, host.bytes(path), diagnostics) : readCif(cifText(path, host), diagnostics);
  });
}

/** Anything may follow the end of CIF, even bytes that are not text. */
function cifText(path: string, host: Host): SourceFile {
  try {
    return host.text(path);
  } catch (error) {
    const bytes = host.bytes(path);
    if (isGds(bytes)) throw new Refusal('file/unreadable', 'This is GDSII, but its name ends as that of CIF does.');
    const text = decodeText(bytes.subarray(0, bytes.indexOf(0)));
    if (!/;\s*E/.test(text)) throw error;
    return new SourceFile(path, text);
  }
}

export function maskWriters(masks: () => Masks): Product['writers'] {
  return { '.cif': () => writeCif(masks()), '.gds': () => writeGds(masks()) };
}
