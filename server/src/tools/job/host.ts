import type { Highs } from 'highs';
import type { Parser } from 'web-tree-sitter';
import type { SourceFile } from '../../base/source';
import type { Threads } from '../../base/threads';
import type { Yosys } from '../../frontend/rtl/yosys';

/** RSG's forms are read with the Clojure grammar. */
export type Grammar = 'systemverilog' | 'clojure';

/** What a job may ask of the machine. Reading throws a `Refusal` that says what is wrong with the file. */
export interface Host {
  exists(path: string): boolean;
  text(path: string): SourceFile;
  bytes(path: string): Uint8Array;
  /** The names in a folder, in order. None, if it is no folder. */
  list(path: string): string[];
  /** What tells where process kits are installed. */
  environment(): { PDK_ROOT?: string; home: string };
  /** Changes whenever the file does, and starts with the time of that. */
  version(path: string): string;
  parser(grammar: Grammar): Promise<Parser>;
  solver(): Promise<Highs>;
  yosys: Yosys;
  /** So many threads to route in, or as many as suit the machine. */
  threads?(count?: number): Threads;
  /** In milliseconds. It may be reported, and never decides a result. */
  now(): number;
  /** What was last made for this slot, if that was under the same key. It outlives the job. */
  cached<T>(slot: string, key: string, make: () => T): T;
  /** The same on disk, for plain data that rests on these texts alone. It outlives the process. */
  stored?<T>(texts: string[], make: () => T): T;
  /**
   * Where jobs share their results, as in the editor: what an earlier job made under this key, if no file that it asked
   * its host about has changed since. The result must not be changed.
   */
  shared?<T>(key: string, make: (host: Host) => Promise<T>): Promise<T>;
}
