import type { Code } from '../../../base/diagnostics/table';
import type { SourceRange } from '../../../base/source';
import type { MaskCell } from '../../../formats/masks/masks';
import type { Alias } from '../syntax/parameters';
import type { TruthTable } from '../syntax/pla';
import type { Call } from '../syntax/syntax';
import type { ProcedureScope } from './scopes';

export class Cell {
  constructor(
    readonly name: string,
    /** Its name in here is unique, even if the design makes two cells of one name. */
    readonly masks: MaskCell,
    /** For a cell that the design made, the node of each call. */
    readonly nodes?: Int32Array,
  ) {}
}

/** A node of the connectivity graph. */
export class Instance {
  constructor(
    readonly node: number,
    readonly cell: Cell,
  ) {}
}

export class Table {
  constructor(readonly truth: TruthTable) {}
}

export type Index = number | string;

/** An array. Two indexes make one key, as `1.2`. */
export class Elements {
  /** Most arrays are filled in order from 0 or 1, and a list holds those in a fraction of a map's room. */
  private readonly run: (Value | Alias | undefined)[] = [undefined];
  private others?: Map<Index, Value | Alias> = undefined;

  get(index: Index): Value | Alias | undefined {
    return this.isInRun(index, 0) ? this.run[index] : this.others?.get(index);
  }

  set(index: Index, value: Value | Alias): void {
    if (this.isInRun(index, 1)) this.run[index] = value;
    else (this.others ??= new Map()).set(index, value);
  }

  keys(): Index[] {
    const all = [...this.run.keys(), ...(this.others?.keys() ?? [])];
    return [...new Set(all)].filter((index) => this.get(index) !== undefined);
  }

  private isInRun(index: Index, room: number): index is number {
    return typeof index === 'number' && index >= 0 && index < this.run.length + room;
  }
}

export function indexOf(first: number, second?: number): Index {
  return second === undefined ? first : `${first}.${second}`;
}

/** The variables of one call. A macro returns this. */
export class Environment {
  readonly slots: (Value | undefined)[];

  constructor(
    readonly scope: ProcedureScope,
    readonly call?: Call,
    readonly caller?: Environment,
  ) {
    this.slots = new Array<Value | undefined>(scope.bindings.size);
  }
}

export type Value = number | string | boolean | Cell | Instance | Table | Elements | Environment;

/** As `print` shows it. */
export function printed(value: Value): string {
  return value instanceof Cell ? value.name : typeof value === 'object' ? described(value) : String(value);
}

/** As a message names it. */
export function described(value: Value): string {
  if (value instanceof Cell) return `the cell ${value.name}`;
  if (value instanceof Instance) return `an instance of ${value.cell.name}`;
  if (value instanceof Environment) return `the environment of ${value.scope.name}`;
  if (value instanceof Table) return 'a table';
  if (value instanceof Elements) return 'an array';
  return typeof value === 'string' ? `"${value}"` : String(value);
}

export interface Related {
  range: SourceRange;
  message: string;
}

/** Ends a run. The chain of calls is that of `environment`, or else of the statement that is running. */
export class Fault extends Error {
  constructor(
    readonly code: Code,
    readonly range: SourceRange,
    message: string,
    public environment?: Environment,
    readonly related: Related[] = [],
  ) {
    super(message);
  }
}
