/** Adds up the seconds that each step of a job takes. */
export class Stopwatch {
  readonly seconds: Record<string, number> = {};
  private since = performance.now();

  /** Counts the time since the last lap to `step`. */
  lap(step: string): void {
    const now = performance.now();
    this.seconds[step] = Math.round(1000 * (this.seconds[step] ?? 0) + now - this.since) / 1000;
    this.since = now;
  }
}
