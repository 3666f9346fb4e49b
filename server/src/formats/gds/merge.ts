import { greatestDivisor } from '../../base/arithmetic';
import { getOrMake } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { LIMITS } from '../../base/limits';
import type { Masks } from '../masks/masks';
import { uniqueNames } from '../masks/names';
import type { GdsLibrary } from './library';
import { RECORD, Records } from './records';
import { Stream } from './stream';

/** The records that hold lengths in database units. */
const LENGTHS = new Set<number>([RECORD.points, RECORD.width, RECORD.beginExtension, RECORD.endExtension]);

/** The coarsest grid that holds every library exactly, and the masks too. Without libraries it is that of the masks. */
export function commonUnits(masks: Masks, libraries: GdsLibrary[]): number {
  const all = [...new Set(libraries.map(({ unitsPerMicron }) => unitsPerMicron))];
  if (all.length === 0) return masks.unitsPerMicron;
  if (all.length > 1 && !all.every(Number.isInteger))
    throw new Refusal('file/unwritable', "The GDSII libraries' database units have no common grid.");
  const multiple = (a: number, b: number): number => (a / greatestDivisor(a, b)) * b;
  const units = all.reduce(multiple);
  if (!Number.isInteger(units)) return units;
  const step = masks.unitsPerMicron / greatestDivisor(masks.unitsPerMicron, coordinateDivisor(masks));
  return multiple(units, step);
}

function coordinateDivisor({ cells }: Masks): number {
  let divisor = 0;
  const take = (...values: number[]): void => void (divisor = values.map(Math.round).reduce(greatestDivisor, divisor));
  for (const { shapes, polygons = [], calls } of cells) {
    for (const { x0, y0, x1, y1 } of shapes) take(x0, y0, x1, y1);
    for (const { x, y } of [...calls, ...polygons.flatMap(({ points }) => points)]) take(x, y);
  }
  return divisor;
}

/** One library's structure, on its way into the merged file. */
interface Copy {
  name: string;
  /** All that follows its name. */
  body: Uint8Array;
  callees: Copy[];
  /** The record that begins it, with its dates. */
  head: Uint8Array;
}

/**
 * The bytes of the wanted structures and of all that they call, by name and in the given units. Where several libraries
 * hold a name, it means the last one's; but a structure keeps its own library's callees, under new names if they differ.
 */
export function mergedStructures(
  libraries: GdsLibrary[],
  wanted: string[],
  unitsPerMicron: number,
  reserved: string[],
): Map<string, Uint8Array> {
  const owners = new Map(
    libraries.flatMap((library) => Array.from(library.structures.keys(), (name) => [name, library])),
  );
  const unique = uniqueNames('$');
  for (const name of new Set([...reserved, ...owners.keys()])) unique(name);
  const copies = new Map(libraries.map((library) => [library, new Map<string, Copy>()]));

  function copyOf(name: string, caller: GdsLibrary | undefined, depth: number): Copy | undefined {
    const library = caller?.structures.has(name) ? caller : owners.get(name);
    if (!library) return undefined;
    if (depth > LIMITS.nesting)
      throw new Refusal('file/unwritable', `${name} of a GDSII library calls itself, or is nested too deep.`);
    return getOrMake(copies.get(library)!, name, () => {
      const { bytes, calls } = library.structures.get(name)!;
      const callees = new Map(calls.map((callee) => [callee, copyOf(callee, library, depth + 1)]));
      const parts = rewritten(bytes, unitsPerMicron / library.unitsPerMicron, (callee) => callees.get(callee)?.name);
      const usual = library === owners.get(name) ? undefined : copyOf(name, undefined, depth + 1);
      if (usual?.body.length === parts.body.length && usual.body.every((byte, k) => byte === parts.body[k]))
        return usual;
      return {
        ...parts,
        name: usual ? unique(name) : name,
        callees: [...callees.values()].flatMap((one) => one ?? []),
      };
    });
  }

  const needed = new Set(wanted.flatMap((name) => copyOf(name, undefined, 0) ?? []));
  for (const { callees } of needed) for (const callee of callees) needed.add(callee);
  return new Map(
    Array.from(needed, ({ name, head, body }) => {
      const stream = new Stream(1);
      stream.bytes(head);
      stream.text(RECORD.structureName, name);
      stream.bytes(body);
      return [name, stream.result().slice()];
    }),
  );
}

function rewritten(
  structure: Uint8Array,
  scale: number,
  nameOf: (callee: string) => string | undefined,
): Pick<Copy, 'head' | 'body'> {
  const records = new Records(structure, false);
  const stream = new Stream(scale);
  let head = structure.subarray(0, 0);
  while (records.end < structure.length && records.next()) {
    const { type, start, end, size } = records;
    if (type === RECORD.beginStructure) head = structure.subarray(start, end);
    else if (type === RECORD.referenceName) stream.text(type, nameOf(records.text()) ?? records.text());
    else if (LENGTHS.has(type) && scale !== 1)
      stream.lengths(
        type,
        Array.from({ length: size / 4 }, (_, k) => records.integer(k)),
      );
    else if (type !== RECORD.structureName) stream.bytes(structure.subarray(start, end));
  }
  return { head, body: stream.result().slice() };
}
