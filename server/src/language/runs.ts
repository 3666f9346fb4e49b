import { basename } from 'node:path';
import type { Severity } from '../base/diagnostics/codes/entry';
import type { Target } from '../base/target';
import type { Access, JobResult, JobUpdate, Purpose } from '../runtime/messages';
import type { Runner } from '../runtime/runner';
import type { Editor } from './editor';
import type { Inspector } from './inspector';

export interface Run {
  file: string;
  target: Target;
  purpose: Purpose;
  access: Access;
}

/** A run that the user has stopped is `cancelled`; one that was dropped, or replaced by a newer, gives nothing. */
export type RunResult = JobResult | 'cancelled' | undefined;

/** Runs tools under the editor's progress bar. A newer run under the same key replaces the older. */
export class Runs {
  private readonly present = new Map<string, { isCancelled: boolean; stop: AbortController }>();

  constructor(
    private readonly editor: Editor,
    private readonly runner: Runner,
    private readonly inspector: Inspector,
  ) {}

  isRunning(key: string): boolean {
    return this.present.has(key);
  }

  async start(key: string, run: Run, onUpdate?: (update: JobUpdate) => void): Promise<RunResult> {
    this.drop(key);
    const own = { isCancelled: false, stop: new AbortController() };
    this.present.set(key, own);
    // The run does not wait for the bar, which the editor is free to refuse.
    const bar = this.editor.showProgress(() => this.present.get(key) === own && this.cancel(key));
    const result = await this.runAfterAnalysis(key, run, own.stop.signal, (update) => {
      if (update.type === 'progress') void bar.then((shown) => shown?.report(progressText(update)));
      onUpdate?.(update);
    });
    void bar.then((shown) => shown?.done());
    if (this.present.get(key) === own) this.present.delete(key);
    return own.isCancelled ? 'cancelled' : result;
  }

  /** At the user's wish. */
  cancel(key: string): void {
    const own = this.present.get(key);
    if (own) own.isCancelled = true;
    this.drop(key);
  }

  cancelAll(): void {
    for (const key of [...this.present.keys()]) this.cancel(key);
  }

  drop(key: string): void {
    this.present.get(key)?.stop.abort();
    this.runner.cancel(key);
  }

  /** A layout begins with the analysis that the inspection of the same text makes. An edit meanwhile ends the wait. */
  private async runAfterAnalysis(
    key: string,
    run: Run,
    signal: AbortSignal,
    onUpdate: (update: JobUpdate) => void,
  ): Promise<JobResult | undefined> {
    const { analysedFor, ready } = run.target.tool === 'layout' ? this.inspector.analysisOf(run.file) : {};
    if (ready) {
      this.inspector.followers.add(onUpdate);
      await Promise.race([ready, new Promise((resolve) => signal.addEventListener('abort', resolve))]);
      this.inspector.followers.delete(onUpdate);
    }
    return signal.aborted ? undefined : this.runner.run(key, { kind: 'run', ...run, analysedFor }, onUpdate);
  }
}

export function progressText({ step, fraction }: { step: string; fraction: number }): string {
  return `${step} ${Math.round(100 * fraction)}%`;
}

/** A result's diagnostics of one severity, each as a line for a message. */
export function messagesOf({ diagnostics = [] }: JobResult, wanted: Severity): string[] {
  return diagnostics
    .filter(({ severity }) => severity === wanted)
    .map(({ file, line, code, message }) =>
      code === 'internal/failure' ? message : `${basename(file)}:${line}: ${message}`,
    );
}
