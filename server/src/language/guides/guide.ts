import type { Place, SourceRange } from '../../base/source';
import type { Completion, Hover, Lens, OutlineEntry } from '../../tools/job/annotations';

export interface Mention {
  range: SourceRange;
  defines: boolean;
}

export type Renaming = { refusal: string } | { name: string; range: SourceRange; text: string; ranges: SourceRange[] };

export interface Signature {
  signature: string;
  parameters: string[];
  documentation?: string;
  /** Out of range where the cursor is on no parameter. */
  active: number;
}

export interface Hint {
  place: Place;
  label: string;
}

/** Objects of the layout, by name. */
export interface Picked {
  cells: string[];
  nets: string[];
}

export interface TreeNode {
  label: string;
  description: string;
  kind: 'design' | 'datapath' | 'slices' | 'stages' | 'slice' | 'stage' | 'cell' | 'more';
  range?: SourceRange;
  /** For a slice, a stage or a cell: what to light up. */
  cells?: string[];
}

/** Every question that the editor asks about a file. Answers cross from the worker, so they are plain data. */
export interface Guide {
  lenses(file: string): Lens[];
  /** Where each module of the file is named. */
  modules(file: string): { name: string; range: SourceRange }[];
  hover(place: Place): Hover[];
  /** The same for a place in a newer text of the file, if the edits have left its line alone. */
  earlierHover(place: Place, text: string): Hover[];
  definitions(place: Place): SourceRange[];
  mentions(place: Place): Mention[];
  /** The same stage in the other slices. */
  peers(place: Place): SourceRange[];
  /** Without a new name, tells only whether there is something to rename. */
  rename(place: Place, name?: string): Renaming[];
  outline(file: string): OutlineEntry[];
  search(query: string): OutlineEntry[];
  folds(file: string): SourceRange[];
  completions(place: Place): Completion[];
  signature(place: Place): Signature[];
  hints(range: SourceRange): Hint[];
  picked(place: Place): Picked[];
  /** The children of the node that these places lead to. */
  tree(path: number[]): TreeNode[];
}

export type Question = { [K in keyof Guide]: { topic: K; about: Parameters<Guide[K]> } }[keyof Guide] & {
  /** The open texts, where it is asked before they have been inspected. */
  texts?: Record<string, string>;
};

/** What the text alone can answer. */
export const EARLY_TOPICS: (keyof Guide)[] = ['completions', 'signature', 'definitions', 'folds', 'outline'];

/** Editors slow down on longer lists. One more than this is returned where a list is cut short. */
export const MOST_ENTRIES = {
  outline: 5000,
  search: 200,
  completions: 300,
  folds: 5000,
  mentions: 100_000,
  highlights: 1000,
  tree: 2000,
};

/** Each guide answers what it can; together they give one list. */
export function answer(guides: Partial<Guide>[], { topic, about }: Question): unknown[] {
  return guides.flatMap((guide) => (guide[topic] as ((...all: unknown[]) => unknown[]) | undefined)?.(...about) ?? []);
}

/** The first of the items, and one more if there are more. */
export function limited<T>(items: Iterable<T>, most: number): T[] {
  const taken: T[] = [];
  for (const item of items) if (taken.push(item) > most) break;
  return taken;
}

/** Whether the letters typed are in the name in their order, as editors match. */
export function matches(name: string, typed: string): boolean {
  const text = name.toLowerCase();
  let at = 0;
  for (const letter of typed.toLowerCase()) if ((at = text.indexOf(letter, at) + 1) === 0) return false;
  return true;
}
