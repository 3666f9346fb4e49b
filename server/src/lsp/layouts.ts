import type { Connection } from 'vscode-languageserver/node';
import type { Job, JobResult, JobUpdate } from '../jobs/messages';
import type { Runner } from '../jobs/runner';
import { pathOf } from './convert';
import type { Designs } from './designs';
import type { DiagnosticBoard } from './diagnostics';
import { LAYOUT_UPDATE, type LayoutUpdate, type WriteResult } from './protocol';

/** Lays out the designs that a panel shows, now and after each save, and writes files on request. */
export class Layouts {
  /** The files that each watched design was last laid out from. */
  private readonly watched = new Map<string, string[]>();

  constructor(
    private readonly connection: Connection,
    private readonly designs: Designs,
    private readonly runner: Runner,
    private readonly board: DiagnosticBoard,
  ) {}

  watch(uri: string): void {
    this.watched.set(uri, [pathOf(uri)]);
    void this.redraw(uri);
  }

  unwatch(uri: string): void {
    this.watched.delete(uri);
    this.runner.cancel(uri);
    this.board.post(`layout ${uri}`, []);
  }

  saved(affects: (input: string) => boolean): void {
    for (const [uri, inputs] of this.watched) if (inputs.some(affects)) void this.redraw(uri);
  }

  async write(uri: string, outputs: string[]): Promise<WriteResult> {
    const result = await this.run(`write ${uri}`, {
      kind: 'layout',
      file: pathOf(uri),
      overlays: this.designs.overlays(),
      outputs,
    });
    return { written: result?.written ?? [], errors: result ? errorsOf(result) : [] };
  }

  private async redraw(uri: string): Promise<void> {
    const tell = (update: Omit<LayoutUpdate, 'uri'>): void =>
      void this.connection.sendNotification(LAYOUT_UPDATE, { uri, ...update });
    tell({ state: 'working', message: 'Reading' });
    const result = await this.run(
      uri,
      { kind: 'layout', file: pathOf(uri), overlays: this.designs.overlays() },
      (update) =>
        tell(
          update.type === 'placed'
            ? { state: 'placed', message: 'Routing', scene: update.scene }
            : { state: 'working', message: `${update.step} ${Math.round(100 * update.fraction)}%` },
        ),
    );
    if (result === null) tell({ state: 'failed', message: 'Cancelled. Save to lay out again.' });
    if (!result || !this.watched.has(uri)) return;
    this.watched.set(uri, result.inputs);
    // The rest is the analysis's to say, and it says it sooner.
    this.board.post(
      `layout ${uri}`,
      result.diagnostics.filter(({ code }) =>
        /^(layout|internal)\/|^lef\/incomplete|^netlist\/not-a-port|^settings\/invalid/.test(code),
      ),
    );
    tell(
      result.scene
        ? { state: 'done', message: '', scene: result.scene }
        : { state: 'failed', message: errorsOf(result).at(0) ?? '' },
    );
  }

  /** Runs a job under the editor's progress bar. Null means that the user cancelled it; nothing, that a newer job did. */
  private async run(
    key: string,
    job: Job,
    onUpdate?: (update: JobUpdate) => void,
  ): Promise<JobResult | null | undefined> {
    const bar = this.connection.window.createWorkDoneProgress().then((reporter) => {
      reporter.begin('Laying out', 0, undefined, true);
      reporter.token.onCancellationRequested(() => this.runner.cancel(key));
      return reporter;
    });
    const result = await this.runner.run(key, job, (update) => {
      if (update.type === 'progress')
        void bar.then((reporter) => reporter.report(`${update.step} ${Math.round(100 * update.fraction)}%`));
      onUpdate?.(update);
    });
    const reporter = await bar;
    const byUser = reporter.token.isCancellationRequested;
    reporter.done();
    return result ?? (byUser ? null : undefined);
  }
}

function errorsOf({ diagnostics }: JobResult): string[] {
  return diagnostics
    .filter(({ severity }) => severity === 'error')
    .map(({ line, message }) => `Line ${line}: ${message}`);
}
