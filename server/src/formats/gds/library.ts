import { Refusal } from '../../model/diagnostic';
import { decodeReal, RECORD } from './records';

/** A structure as its bytes, so that it is copied with nothing lost. */
export interface Structure {
  bytes: Uint8Array;
  calls: string[];
}

export interface GdsLibrary {
  unitsPerMicron: number;
  structures: Map<string, Structure>;
}

/** Splits a GDSII file into its structures. Throws a `Refusal` if it is not one. */
export function readGdsLibrary(bytes: Uint8Array): GdsLibrary {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (bytes.length < 6 || view.getUint16(2) !== RECORD.header)
    throw new Refusal('file/unreadable', 'This is not a GDSII file.');
  const library: GdsLibrary = { unitsPerMicron: 1000, structures: new Map() };
  let open = { start: 0, name: '', calls: [] as string[] };
  for (let at = 0, length = 0; ; at += length) {
    length = at + 4 <= bytes.length ? view.getUint16(at) : 0;
    if (length < 4 || at + length > bytes.length)
      throw new Refusal('file/unreadable', `The GDSII file is damaged or cut off at byte ${at}.`);
    const type = view.getUint16(at + 2);
    const text = (): string => new TextDecoder().decode(bytes.subarray(at + 4, at + length)).replace(/\0+$/, '');
    if (type === RECORD.endLibrary) return library;
    if (type === RECORD.units && length === 20)
      library.unitsPerMicron = Math.round(1e-6 / decodeReal(view.getBigUint64(at + 12)));
    else if (type === RECORD.beginStructure) open = { start: at, name: '', calls: [] };
    else if (type === RECORD.structureName) open.name = text();
    else if (type === RECORD.referenceName) open.calls.push(text());
    else if (type === RECORD.endStructure)
      library.structures.set(open.name, { bytes: bytes.subarray(open.start, at + length), calls: open.calls });
  }
}
