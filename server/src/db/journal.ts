import type { ReadonlyTable, Stored, Table } from './table';

/** One object's record when a watcher last looked, and now. One that is absent had not been added, or is removed. */
export interface Change<T> {
  before?: T;
  after?: T;
}

/** What has changed, by table. An object that is as it was is not listed. */
export type Changes = <T>(table: ReadonlyTable<T>) => Change<T>[];

/** A state of the database that can be returned to. */
export interface Mark {
  readonly depth: number;
  readonly serial: number;
}

/** Keeps what each edit replaced, so that it can be undone, and tells watchers of edits and undos alike. */
export class Journal {
  /** Counts every edit and every undoing of one. */
  revision = 0;
  private readonly tables: Table<Stored>[] = [];
  private readonly ids: number[] = [];
  private readonly befores: (Stored | undefined)[] = [];
  /** They tell a mark whose state has been undone from one that merely has the same depth. */
  private readonly serials: number[] = [];
  private serial = 0;
  /** Nothing can be undone before the first mark, so nothing is kept of building the design. */
  private isRecording = false;
  private watchers: Watcher[] = [];

  mark(): Mark {
    this.isRecording = true;
    return { depth: this.ids.length, serial: this.serials.at(-1) ?? 0 };
  }

  /** Takes back every edit since the mark, which stays valid. Later marks do not. */
  undo({ depth, serial }: Mark): void {
    if ((this.serials[depth - 1] ?? 0) !== serial) throw new RangeError('The state of this mark has been undone.');
    while (this.ids.length > depth) {
      this.serials.pop();
      this.tables.pop()!.restore(this.ids.pop()!, this.befores.pop());
    }
  }

  watch(): Watcher {
    const watcher: Watcher = new Watcher(() => (this.watchers = this.watchers.filter((other) => other !== watcher)));
    this.watchers.push(watcher);
    return watcher;
  }

  record<T extends Stored>(table: Table<T>, id: number, before: T | undefined): void {
    if (!this.isRecording) return;
    this.tables.push(table as unknown as Table<Stored>);
    this.ids.push(id);
    this.befores.push(before);
    this.serials.push(++this.serial);
  }

  announce<T extends Stored>(table: ReadonlyTable<T>, before: T | undefined, after: T | undefined): void {
    this.revision++;
    for (const watcher of this.watchers) watcher.hear(table, before, after);
  }
}

/** Lets a pass or a view ask what has changed since it last looked. */
export class Watcher {
  private changes = new Map<ReadonlyTable<unknown>, Map<number, Change<Stored>>>();

  constructor(readonly stop: () => void) {}

  take(): Changes {
    const { changes } = this;
    this.changes = new Map();
    return <T>(table: ReadonlyTable<T>) => [...(changes.get(table)?.values() ?? [])] as Change<T>[];
  }

  hear(table: ReadonlyTable<unknown>, before: Stored | undefined, after: Stored | undefined): void {
    const { id } = (before ?? after)!;
    const own = this.changes.get(table) ?? this.changes.set(table, new Map()).get(table)!;
    const change = own.get(id) ?? { before };
    change.after = after;
    if (change.before === after) own.delete(id);
    else own.set(id, change);
  }
}
