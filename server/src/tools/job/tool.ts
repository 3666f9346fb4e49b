import type { Diagnostics, Refusal } from '../../base/diagnostics/diagnostic';
import type { Progress } from '../../base/progress';
import type { Figure, Scene } from '../../view/scene';
import type { Annotations, Hover, Standing } from './annotations';
import type { Host } from './host';
import type { Request } from './project';

/** A result that the next run may go on from, if the `key` of all else that it rests on is the same. */
export interface Basis {
  key: string;
  def: string;
  /** Whether it met its timing. */
  isMet: boolean;
  /** What synthesis was asked for, which the next must repeat to give the same gates. */
  pace?: number;
}

export interface Context {
  host: Host;
  progress: Progress;
  /** Where a panel is watching: shows an early picture while the work goes on. */
  preview?(scenes: Scene[]): void;
  /** In the editor: what the panel's last run left. */
  basis?: Basis;
  /** On the command line: the next line that the user types or pipes in. */
  ask?(prompt: string): string | undefined;
}

export interface Reading {
  diagnostics: Diagnostics;
  /** Every file that the result depends on, whether or not it could be read. */
  inputs: string[];
}

export interface Inspection extends Reading {
  annotations?: Annotations;
}

/** What a run made. The costly parts are worked out only when they are asked for. */
export interface Product {
  /** A few lines for the terminal. */
  summary: string[];
  /** One a tab of the panel. The first brings the figures, notes and controls; SVG holds them all. */
  scenes(): Scene[];
  /** The first scene's figures, without the cost of the scene. */
  figures?(): Figure[];
  basis?(): Basis | undefined;
  /** By ending, as in `FORMATS`. A writer may throw a `Refusal`. SVG comes from the scenes. */
  writers: Record<string, () => string | Uint8Array>;
  /** The files that describe a block to a flow above, by their names in `folder`. It may throw a `Refusal`. */
  views?(folder: string): Record<string, string | Uint8Array>;
  /** Why there are no writers, where the tool would otherwise have some. */
  refusal?: Refusal;
  /** Where the command line and an export write when they are given no path. */
  defaultOutput?: string;
  /** What only a run can tell. The editor shows these until the text changes. */
  hovers?(): Hover[];
  /** The same by `cell NAME` or `net NAME`, to be added to the hover on a netlist. */
  remarks?(): Map<string, string>;
  /** For the lens above each module. */
  standings?(): Standing[];
}

export interface Outcome extends Reading {
  /** The fields of the JSON report, beside its diagnostics. */
  report?: object;
  /** Absent if the input's errors left nothing to show. */
  product?: Product;
}

/** One user-level job, as the command line and the editor both run it. */
export interface Tool {
  /** Quick enough for every keystroke; `check` runs it too. Its request holds one file, of a kind in `INSPECTORS`. */
  inspect?(request: Request, context: Context): Promise<Inspection>;
  run(request: Request, context: Context): Promise<Outcome>;
}
