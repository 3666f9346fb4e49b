import type { MessagePort } from 'node:worker_threads';
import type { Diagnostic } from '../base/diagnostics/diagnostic';
import type { Target } from '../base/target';
import type { Hover, OutlineEntry, Standing } from '../tools/job/annotations';
import type { SetUpChoices } from '../tools/job/choices';
import type { Figure } from '../view/scene';
import type { Basis } from '../tools/job/tool';

/** Everything that passes between the language server and its workers. */

export interface WorkerData {
  /** Shared memory, which the server sets while the worker is too busy to read a message. */
  cancelled: Int32Array;
  /** Takes each `Inquiry`, and gives its `Reply`. It also takes a `Dismissal`. */
  questions: MessagePort;
}

/** What the editor lets a job read. */
export interface Access {
  /** The text of the files that are open in it. */
  overlays: Record<string, string>;
  /** In an untrusted workspace, the only folders that may be read. */
  confinement?: string[];
  /** The layout to go on from. */
  basis?: Basis;
}

/** A run gives its scenes to a panel, writes files, or is only wanted for its figures or its diagnostics. */
export type Purpose = 'show' | 'figures' | 'check' | Writing;

export interface Writing {
  outputs: string[];
  /** The ending of the format that the user picked, which a file's name need not have. */
  format?: string;
  /** A folder for a block's views. */
  views?: string;
}

export type Job = { file: string } & (
  | { kind: 'inspect'; access: Access }
  | { kind: 'modules'; access: Access; folders: string[] }
  /** What a project for the file could be set up with. */
  | { kind: 'choices'; access: Access; folders: string[] }
  /** `analysedFor` names an open file whose last inspection made the analysis that this run begins with. */
  | { kind: 'run'; access: Access; target: Target; purpose: Purpose; analysedFor?: string }
);

export interface JobResult {
  diagnostics?: Diagnostic[];
  /** Every file that was read or looked for, with the version that it then had on disk. */
  inputs?: Map<string, string>;
  modules?: OutlineEntry[];
  choices?: SetUpChoices;
  /** As JSON, which the server and the extension pass on unread: a large scene would stall them. */
  scenes?: string;
  basis?: Basis;
  figures?: Figure[];
  hovers?: Hover[];
  remarks?: Map<string, string>;
  standings?: Standing[];
  defaultOutput?: string;
  /** The endings of the formats that this result can be written in. */
  formats?: string[];
  written?: string[];
  /** The messages of the notes that bear on the files written. */
  caveats?: string[];
}

/** What a worker says while it works, and the one thing it says at the end. */
export type JobUpdate = { type: 'progress'; step: string; fraction: number } | { type: 'preview'; scenes: string };
export type WorkerMessage =
  JobUpdate | { type: 'done'; result: JobResult } | { type: 'cancelled' } | { type: 'failed'; message: string };

export interface Inquiry<Question = unknown> {
  file: string;
  question: Question;
}

/** The worker is to drop all that it keeps of the file. */
export interface Dismissal {
  forget: string;
}

/** It is empty if the worker has not inspected the file, as after a restart. */
export interface Reply {
  answers?: unknown[];
  failure?: string;
}
