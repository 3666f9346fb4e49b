import { RECORD, Records } from './records';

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
  const records = new Records(bytes);
  const library: GdsLibrary = { unitsPerMicron: 1000, structures: new Map() };
  let open = { start: 0, name: '', calls: [] as string[] };
  while (records.next()) {
    const { type, start, end } = records;
    if (type === RECORD.units) library.unitsPerMicron = records.unitsPerMicron();
    else if (type === RECORD.beginStructure) open = { start, name: '', calls: [] };
    else if (type === RECORD.structureName) open.name = records.text();
    else if (type === RECORD.referenceName) open.calls.push(records.text());
    // Of two structures with one name the first counts, as it does when the file is drawn.
    else if (type === RECORD.endStructure && !library.structures.has(open.name))
      library.structures.set(open.name, { bytes: bytes.subarray(open.start, end), calls: open.calls });
  }
  return library;
}

/** The structures that these call, at any depth, and that no library holds. */
export function missingCallees(libraries: GdsLibrary[], names: string[]): string[] {
  const holders = (name: string): GdsLibrary[] => libraries.filter(({ structures }) => structures.has(name));
  const reached = new Set(names.filter((name) => holders(name).length > 0));
  for (const name of reached)
    for (const { structures } of holders(name)) for (const callee of structures.get(name)!.calls) reached.add(callee);
  return [...reached].filter((name) => holders(name).length === 0);
}
