import type { Connection } from 'vscode-languageserver/node';
import type { Target } from '../base/target';
import type { Access, JobResult, JobUpdate, Purpose } from '../runtime/messages';
import type { Runner } from '../runtime/runner';

export interface Run {
  file: string;
  target: Target;
  purpose: Purpose;
}

/** A run that the user has stopped is `cancelled`; one that was dropped, or replaced by a newer, gives nothing. */
export type RunResult = JobResult | 'cancelled' | undefined;

/** Runs tools under the editor's progress bar. A newer run under the same key replaces the older. */
export class Runs {
  private readonly present = new Map<string, { isCancelled: boolean }>();

  constructor(
    private readonly connection: Connection,
    private readonly access: () => Access,
    private readonly runner: Runner,
  ) {}

  isRunning(key: string): boolean {
    return this.present.has(key);
  }

  async start(key: string, run: Run, onUpdate?: (update: JobUpdate) => void): Promise<RunResult> {
    const own = { isCancelled: false };
    this.present.set(key, own);
    // The run does not wait for the bar, which the client is free to refuse.
    const bar = this.connection.window.createWorkDoneProgress().then(
      (reporter) => {
        reporter.begin('Slicewright', undefined, undefined, true);
        reporter.token.onCancellationRequested(() => this.present.get(key) === own && this.cancel(key));
        return reporter;
      },
      () => undefined,
    );
    const result = await this.runner.run(key, { kind: 'run', ...run, access: this.access() }, (update) => {
      if (update.type === 'progress') void bar.then((reporter) => reporter?.report(progressText(update)));
      onUpdate?.(update);
    });
    void bar.then((reporter) => reporter?.done());
    if (this.present.get(key) === own) this.present.delete(key);
    return own.isCancelled ? 'cancelled' : result;
  }

  /** At the user's wish. */
  cancel(key: string): void {
    const own = this.present.get(key);
    if (own) own.isCancelled = true;
    this.drop(key);
  }

  drop(key: string): void {
    this.runner.cancel(key);
  }
}

export function progressText({ step, fraction }: { step: string; fraction: number }): string {
  return `${step} ${Math.round(100 * fraction)}%`;
}
