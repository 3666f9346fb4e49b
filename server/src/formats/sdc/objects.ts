import { append, getOrMake } from '../../base/collections';
import { didYouMean } from '../../base/wording';
import type { Database } from '../../db/database';
import { logicCells } from '../../db/queries';
import type { TimingLibrary } from '../liberty/timing';
import { type Clock, type Constraints, pinTerminal, portTerminal, type Terminal } from './constraints';
import { fitsGlob, joinList, splitList, TclError } from './tcl/lists';

export type ObjectKind = 'port' | 'pin' | 'cell' | 'net' | 'clock' | 'lib_cell' | 'design';

/** Its id is that of the database, or a place in the list of clocks or of library cells. */
export interface SdcObject {
  kind: ObjectKind;
  id: number;
}

const HANDLE = /^_(port|pin|cell|net|clock|lib_cell|design)#(\d+)$/;

/** A collection as a Tcl list, so that `lsearch` and `foreach` work on it. */
export function collection(objects: SdcObject[]): string {
  return objects.map(({ kind, id }) => `_${kind}#${id}`).join(' ');
}

/** The objects in what a command returned, if that is a collection. */
export function objectsIn(result: string): SdcObject[] | undefined {
  const handles = result === '' ? [] : result.split(' ').map((word) => HANDLE.exec(word));
  if (handles.includes(null)) return undefined;
  return handles.map((handle) => ({ kind: handle![1] as ObjectKind, id: Number(handle![2]) }));
}

/** Finds a design's objects by name. */
export class DesignObjects {
  private readonly indexes = new Map<ObjectKind, Map<string, number[]>>();
  private readonly libraryCells: string[];

  constructor(
    private readonly db: Database,
    private readonly library: TimingLibrary,
    private readonly constraints: Constraints,
    private readonly onUnmatched: (message: string) => void,
    private readonly onPattern?: (pattern: string, found: SdcObject[]) => void,
  ) {
    this.libraryCells = [...library.names()];
  }

  all(kind: ObjectKind): SdcObject[] {
    const { db } = this;
    const ids = {
      port: () =>
        db.ports.all().flatMap(({ id, net }) => (db.nets.get(net).supply && db.ports.get(id).special ? [] : id)),
      pin: () => db.pins.all().map(({ id }) => id),
      cell: () => logicCells(db).map(({ id }) => id),
      net: () => db.nets.all().map(({ id }) => id),
      clock: () => [...this.constraints.clocks.keys()],
      lib_cell: () => [...this.libraryCells.keys()],
      design: () => [0],
    }[kind]();
    return ids.map((id) => ({ kind, id }));
  }

  nameOf({ kind, id }: SdcObject): string {
    const { db } = this;
    if (kind === 'pin') return `${db.instances.get(db.pins.get(id).instance).name}/${db.pins.get(id).name}`;
    if (kind === 'clock') return this.constraints.clocks[id].name;
    if (kind === 'lib_cell') return this.libraryCells[id];
    return kind === 'design' ? db.name : { port: db.ports, cell: db.instances, net: db.nets }[kind].get(id).name;
  }

  /** The objects of a list of handles and patterns. A pattern stands for the first of the kinds that it matches. */
  resolve(list: string, kinds: ObjectKind[], { quiet = false, anyLevel = false, anyCase = false } = {}): SdcObject[] {
    return splitList(list).flatMap((item): SdcObject | SdcObject[] => {
      if (/\s/.test(item)) return this.resolve(item, kinds, { quiet, anyLevel, anyCase });
      const handle = HANDLE.exec(item);
      if (handle) return this.checked({ kind: handle[1] as ObjectKind, id: Number(handle[2]) }, kinds);
      for (const kind of kinds) {
        const ids = this.matching(kind, kind === 'lib_cell' ? item.replace(/^.*\//, '') : item, anyLevel, anyCase);
        if (ids.length === 0) continue;
        const found = ids.map((id) => ({ kind, id }));
        this.onPattern?.(item, found);
        return found;
      }
      this.onPattern?.(item, []);
      const advice = quiet ? '' : didYouMean(item, this.index(kinds[0]).keys());
      if (!quiet) this.onUnmatched(`No ${kinds.join(' or ').replace('lib_', 'library ')} matches ${item}.${advice}`);
      return [];
    });
  }

  clocks(list: string): Clock[] {
    return this.resolve(list, ['clock']).map(({ id }) => this.constraints.clocks[id]);
  }

  /** A cell stands for its pins, and a net for what drives it. */
  terminals(objects: SdcObject[]): Terminal[] {
    const { db } = this;
    return objects.flatMap(({ kind, id }) => {
      if (kind === 'port' || kind === 'pin') return (kind === 'port' ? portTerminal : pinTerminal)(id);
      if (kind === 'cell') return db.pinsOf(id).map((pin) => pinTerminal(pin.id));
      if (kind !== 'net') return [];
      return [
        ...db.pinsOn(id).flatMap((pin) => (pin.direction === 'input' ? [] : pinTerminal(pin.id))),
        ...db.portsOn(id).flatMap((port) => (port.direction === 'output' ? [] : portTerminal(port.id))),
      ];
    });
  }

  /** What `get_property` and `-filter` ask for. */
  property(object: SdcObject, name: string): string {
    const { db } = this;
    const { kind, id } = object;
    const cell = kind === 'cell' ? db.instances.get(id).macro.name : undefined;
    const known: Record<string, string | number | boolean | undefined> = {
      full_name: this.nameOf(object),
      name: kind === 'pin' ? db.pins.get(id).name : this.nameOf(object),
      lib_pin_name: kind === 'pin' ? db.pins.get(id).name : undefined,
      direction: kind === 'pin' ? db.pins.get(id).direction : kind === 'port' ? db.ports.get(id).direction : undefined,
      ref_name: cell,
      is_sequential: cell && this.library.find(cell)?.storage !== undefined,
      period: kind === 'clock' ? this.constraints.clocks[id].period / this.library.timeUnit : undefined,
    };
    if (Object.hasOwn(known, name) && known[name] !== undefined) return String(known[name]);
    throw new TclError(`A ${kind} has no property ${name} here.`);
  }

  /** As a command that finds the same objects in the netlist that the product writes. */
  written(objects: SdcObject[]): string {
    const parts = [...new Set(objects.map(({ kind }) => kind))].map((kind) => {
      if (kind === 'design') return '[current_design]';
      const names = objects.filter((one) => one.kind === kind).map((one) => this.nameOf(one));
      // The netlist is flat, so a slash within a name divides nothing.
      const inner = kind === 'pin' ? /\/(?=.*\/)/g : /\//g;
      const patterns = names.map((name) => (kind === 'lib_cell' ? `*/${name}` : name.replace(inner, '\\/')));
      const isPlain = patterns.every((name) => !/[\s{}"\\]/.test(name));
      return `[get_${kind}s ${isPlain ? `{${patterns.join(' ')}}` : joinList([joinList(patterns)])}]`;
    });
    return parts.length === 1 ? parts[0] : `[concat ${parts.join(' ')}]`;
  }

  private checked(object: SdcObject, kinds: ObjectKind[]): SdcObject {
    const { db } = this;
    const table = { port: db.ports, pin: db.pins, cell: db.instances, net: db.nets }[object.kind as string];
    if (!(table?.has(object.id) ?? object.id < this.all(object.kind).length))
      throw new TclError('There is no such object.');
    if (kinds.includes(object.kind)) return object;
    throw new TclError(`${this.nameOf(object)} is a ${object.kind}, where a ${kinds.join(' or ')} is needed.`);
  }

  private matching(kind: ObjectKind, pattern: string, anyLevel: boolean, anyCase: boolean): number[] {
    const index = this.index(kind);
    const wanted = plainName(pattern);
    if (!/[*?]/.test(wanted) && !anyLevel && !anyCase) return index.get(wanted) ?? [];
    const fold = (text: string): string => (anyCase ? text.toLowerCase() : text);
    const patterns = (anyLevel ? [wanted, `*/${wanted}`] : [wanted]).map(fold);
    const fits = (name: string): boolean => patterns.some((one) => fitsGlob(fold(name), one));
    return [...new Set([...index].flatMap(([name, ids]) => (fits(name) ? ids : [])))];
  }

  /** A bus's name stands for all of its bits. */
  private index(kind: ObjectKind): Map<string, number[]> {
    if (kind === 'clock') this.indexes.delete(kind);
    return getOrMake(this.indexes, kind, () => {
      const index = new Map<string, number[]>();
      for (const object of this.all(kind)) {
        const name = plainName(this.nameOf(object));
        for (const key of new Set([name, kind === 'cell' ? name : name.replace(/\[\d+\]$/, '')]))
          append(index, key, object.id);
      }
      return index;
    });
  }
}

/** Without escapes, and with one divider between levels, since flattening tools join them with a dot or a slash. */
function plainName(name: string): string {
  return name.replaceAll('\\', '').replaceAll('.', '/');
}
