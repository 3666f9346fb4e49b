import type { Diagnostic } from '../model/diagnostic';
import type { Scene } from '../model/scene';
import type { Outline } from './outline';

export interface Job {
  kind: 'analyse' | 'layout';
  file: string;
  /** The text of the files that are open in the editor. */
  overlays: Record<string, string>;
  outputs?: string[];
}

export interface JobResult {
  diagnostics: Diagnostic[];
  inputs: string[];
  outline?: Outline;
  scene?: Scene;
  written?: string[];
}

/** What a worker says while it works, and the one thing it says at the end. */
export type JobUpdate = { type: 'progress'; step: string; fraction: number } | { type: 'placed'; scene: Scene };
export type WorkerMessage =
  JobUpdate | { type: 'done'; result: JobResult } | { type: 'cancelled' } | { type: 'failed'; message: string };
