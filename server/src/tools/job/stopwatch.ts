import type { Host } from './host';

/** Adds up the seconds that each step of a job takes. */
export class Stopwatch {
  readonly seconds: Record<string, number> = {};
  private since: number;

  constructor(private readonly clock: Pick<Host, 'now'>) {
    this.since = clock.now();
  }

  /** Counts the time since the last lap to `step`. */
  lap(step: string): void {
    const now = this.clock.now();
    this.seconds[step] = Math.round(1000 * (this.seconds[step] ?? 0) + now - this.since) / 1000;
    this.since = now;
  }
}
