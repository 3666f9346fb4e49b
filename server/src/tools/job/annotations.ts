import type { SourceRange } from '../../base/source';
import type { Target } from '../../base/target';
import type { Figure } from '../../view/scene';

/** All strings here are plain text; the server escapes them. Where ranges nest, the innermost speaks. */
export interface Hover {
  range: SourceRange;
  title: string;
  lines: string[];
}

export interface Lens {
  range: SourceRange;
  title: string;
  /** What a click shows in a panel. Without it, the lens is only a remark. */
  target?: Target;
  /** A click asks where to write the target's result instead, suggesting this path, and then opens that file. */
  writes?: string;
  /** The design that a click is about, if not the lens's own file. */
  design?: string;
  /** A click starts the guided set-up, or exports the target's views, instead. */
  action?: 'set up' | 'export views';
}

/** What a layout made of one module. */
export interface Standing {
  module: string;
  /** Each reads as its value, its unit and its name: "12% of the tile". */
  figures: Figure[];
  /** Of the top: how the checks came out, and whether its views can be written. */
  verdict?: string;
  hasViews?: boolean;
}

export type NameKind =
  'module' | 'cell' | 'instance' | 'function' | 'variable' | 'parameter' | 'port' | 'block' | 'keyword';

/** One named thing: it serves definition, references, rename, highlights, the outline and workspace symbols. */
export interface Name {
  name: string;
  kind: NameKind;
  detail?: string;
  /** The name alone, where it is defined. */
  definition: SourceRange;
  /** The whole definition. Only names that have one are in the outline, which nests as they do. */
  extent?: SourceRange;
  uses: SourceRange[];
  /** Why it cannot be renamed, if it cannot. */
  fixed?: string;
}

export interface OutlineEntry {
  name: string;
  kind: NameKind;
  detail?: string;
  definition: SourceRange;
  extent: SourceRange;
}

export interface Completion {
  label: string;
  kind: NameKind;
  detail?: string;
  /** What is inserted, if not the label; and the same with more around it, as an LSP snippet. */
  text?: string;
  snippet?: string;
  /** What has been typed of it, where that is more than an editor would take for a word. */
  replaces?: { range: SourceRange; text: string };
  /** Where it is offered; by default, in the whole file. */
  within?: SourceRange;
}

export interface Call {
  range: SourceRange;
  /** Each parameter is a part of the signature's text. */
  signature: string;
  parameters: string[];
  documentation?: string;
  arguments: SourceRange[];
}

/** What a tool tells the editor about a file, as data. Ranges may lie in any file that it read. */
export interface Annotations {
  lenses?: Lens[];
  hovers?: Hover[];
  names?: Name[];
  completions?: Completion[];
  calls?: Call[];
  folds?: SourceRange[];
}
