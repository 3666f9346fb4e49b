/** What an engine knows of whoever waits for it. */
export interface Progress {
  /** Tells how far the step is, from 0 to 1. Throws `Cancelled` once the result is no longer wanted. */
  report(step: string, fraction: number): void;
}

export class Cancelled extends Error {}

export const silent: Progress = { report: () => undefined };
