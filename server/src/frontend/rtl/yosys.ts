import type { Progress } from '../../base/progress';

/** A script, and the files that it may read. Yosys sees nothing else of the machine. */
export interface YosysJob {
  script: string[];
  files: Record<string, string | Uint8Array>;
  /** What to tell of it while it runs. */
  step: string;
  /** Whether the user's text decides how long it takes, so that it is stopped past the limits. */
  mayRunAway?: boolean;
}

export interface YosysResult {
  log: string;
  /** Those that the script wrote. */
  files: Record<string, Uint8Array | undefined>;
  failed: boolean;
}

/** Throws a `Refusal` for a job that passes a limit. */
export type Yosys = (job: YosysJob, progress: Progress) => Promise<YosysResult>;
