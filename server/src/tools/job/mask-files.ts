import { attempt, type Diagnostics } from '../../base/diagnostics/diagnostic';
import { SourceFile, wholeFile } from '../../base/source';
import { readCif } from '../../formats/cif/read';
import { writeCif } from '../../formats/cif/write';
import { readGds } from '../../formats/gds/read';
import { isGds } from '../../formats/gds/records';
import { writeGds } from '../../formats/gds/write';
import type { Masks } from '../../formats/masks/masks';
import { decodeText } from '../../formats/text';
import { kindOf } from './file-kind';
import type { Host } from './host';
import { insistOn } from './open';
import type { Product } from './tool';

/** Reads a CIF or GDSII file. There is no result if it has errors. `wanted` names all that the caller would have taken. */
export function readMasks(
  path: string,
  host: Host,
  diagnostics: Diagnostics,
  wanted = 'CIF or GDSII',
): Masks | undefined {
  return attempt(diagnostics, wholeFile(path), () => {
    const kind = kindOf(path);
    if (kind === 'gds' || (kind !== 'cif' && isGds(host.bytes(path))))
      return readGds(path, host.bytes(path), diagnostics);
    const file = cifText(path, host);
    insistOn('cif', file, kind === 'cif' ? 'CIF' : wanted);
    return readCif(file, diagnostics);
  });
}

/** Anything may follow the end of CIF, even bytes that are not text. */
function cifText(path: string, host: Host): SourceFile {
  try {
    return host.text(path);
  } catch (error) {
    const bytes = host.bytes(path);
    const text = decodeText(bytes.subarray(0, bytes.indexOf(0)), path);
    if (!/;\s*E/.test(text)) throw error;
    return new SourceFile(path, text);
  }
}

export function maskWriters(masks: () => Masks): Product['writers'] {
  return { '.cif': () => writeCif(masks()), '.gds': () => writeGds(masks()) };
}
