import { IntList } from '../base/collections';
import type { Journal } from './journal';

/** In place of an id, where there is no such object. */
export const NONE = -1;

export interface Stored {
  /** It names this object for as long as the database lives, and is never given to another. */
  readonly id: number;
}

/** All objects of one kind. Records never change: an edit puts a new record under the same id. */
export interface ReadonlyTable<T> extends Iterable<T> {
  readonly size: number;
  /** Every id is below this, so it is the length of an array by id. */
  readonly idLimit: number;
  has(id: number): boolean;
  /** Throws for an object that has been removed. */
  get(id: number): T;
  /** In the order of their ids, which is that in which they were added. */
  all(): T[];
}

export class Table<T extends Stored> implements ReadonlyTable<T> {
  size = 0;
  private readonly records: (T | undefined)[] = [];
  private readonly indexes: Index<T>[] = [];

  constructor(
    readonly name: string,
    private readonly journal: Journal,
  ) {}

  get idLimit(): number {
    return this.records.length;
  }

  has(id: number): boolean {
    return this.records[id] !== undefined;
  }

  get(id: number): T {
    const record = this.records[id];
    if (record === undefined) throw new RangeError(`The database's ${this.name} have no id ${id}.`);
    return record;
  }

  all(): T[] {
    return this.records.filter((record) => record !== undefined);
  }

  [Symbol.iterator](): Iterator<T> {
    return this.all().values();
  }

  /** The record's id must be `idLimit`. */
  add(record: T): T {
    this.write(record.id, record);
    return record;
  }

  update(id: number, change: Partial<T>): T {
    const record = { ...this.get(id), ...change, id };
    this.write(id, record);
    return record;
  }

  remove(id: number): void {
    this.write(this.get(id).id, undefined);
  }

  /** Keeps the records listed by the id of another object, such as pins by their net. */
  index(keyOf: (record: T) => number): Index<T> {
    return this.indexes[this.indexes.push(new Index(this, keyOf)) - 1];
  }

  /** For the journal alone: sets a record without making an entry. */
  restore(id: number, record: T | undefined): void {
    const before = this.records[id];
    this.size += Number(record !== undefined) - Number(before !== undefined);
    this.records[id] = record;
    for (const index of this.indexes) index.change(id, before, record);
    this.journal.announce(this, before, record);
  }

  private write(id: number, record: T | undefined): void {
    this.journal.record(this, id, this.records[id]);
    this.restore(id, record);
  }
}

/** A linked list for each key. Each is kept in the order of its ids, so that undoing an edit restores the order too. */
export class Index<T extends Stored> {
  private readonly firsts = new IntList();
  private readonly lasts = new IntList();
  private readonly nexts = new IntList();
  private readonly previous = new IntList();

  constructor(
    private readonly table: ReadonlyTable<T>,
    private readonly keyOf: (record: T) => number,
  ) {}

  of(key: number): T[] {
    const found: T[] = [];
    if (key < 0 || key >= this.firsts.length) return found;
    for (let id = this.firsts.data[key]; id !== NONE; id = this.nexts.data[id]) found.push(this.table.get(id));
    return found;
  }

  change(id: number, before: T | undefined, after: T | undefined): void {
    const from = before ? this.keyOf(before) : NONE;
    const to = after ? this.keyOf(after) : NONE;
    if (from === to) return;
    if (from !== NONE) this.join(from, this.previous.data[id], this.nexts.data[id]);
    if (to === NONE) return;
    extend(this.firsts, this.lasts, to);
    extend(this.nexts, this.previous, id);
    let [lower, higher] = [this.lasts.data[to], NONE];
    while (lower > id) [lower, higher] = [this.previous.data[lower], lower];
    this.join(to, lower, id);
    this.join(to, id, higher);
  }

  private join(key: number, lower: number, higher: number): void {
    if (lower === NONE) this.firsts.data[key] = higher;
    else this.nexts.data[lower] = higher;
    if (higher === NONE) this.lasts.data[key] = lower;
    else this.previous.data[higher] = lower;
  }
}

function extend(a: IntList, b: IntList, place: number): void {
  while (a.length <= place) {
    a.push(NONE);
    b.push(NONE);
  }
}
