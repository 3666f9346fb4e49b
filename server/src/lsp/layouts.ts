import { basename } from 'node:path';
import type { Connection } from 'vscode-languageserver/node';
import { checkingTool, defaultTool } from '../jobs/file-kind';
import type { Access, JobResult, JobUpdate, Purpose } from '../jobs/messages';
import type { Runner } from '../jobs/runner';
import { overlay, type Target } from '../model/target';
import { pathOf } from './convert';
import type { DiagnosticBoard } from './diagnostics';
import { LAYOUT_UPDATE, type LayoutUpdate, type WatchParams, type WriteResult } from './protocol';

interface Watch {
  file: string;
  target: Target;
  purpose: 'show' | 'check';
  compare?: boolean;
  /** The files that it last ran from. */
  inputs: string[];
  /** The last result, for as long as none of those has been edited. */
  told?: Pick<JobResult, 'hovers' | 'remarks'>;
  /** The files edited since the last run began. */
  edited: Set<string>;
}

const CANCELLED = { state: 'failed', message: 'Cancelled. Save to run it again.' } as const;

/** Runs what the panels show, now and after each save, and writes files on request. */
export class Layouts {
  private readonly watches = new Map<string, Watch>();

  constructor(
    private readonly connection: Connection,
    private readonly access: () => Access,
    private readonly runner: Runner,
    private readonly board: DiagnosticBoard,
  ) {}

  watch({ id, uri, watch, target, compare }: WatchParams): void {
    const file = pathOf(uri);
    if (!watch) return this.stop(id);
    const inputs = this.watches.get(id)?.inputs ?? [file];
    const own = { file, target: target ?? { tool: defaultTool(file) }, compare, inputs, edited: new Set<string>() };
    this.start(id, { ...own, purpose: 'show' });
  }

  /** A file whose faults only running it shows is run even with no panel. */
  opened(file: string): void {
    const tool = checkingTool(file);
    if (tool) this.start(file, { file, target: { tool }, purpose: 'check', inputs: [file], edited: new Set() });
  }

  stop(id: string): void {
    this.watches.delete(id);
    this.runner.cancel(id);
    this.runner.cancel(`baseline ${id}`);
    this.board.post(`run ${id}`, []);
  }

  cancel(id: string): void {
    this.runner.cancel(id);
    this.tell(id, CANCELLED);
  }

  compare(id: string, compare?: boolean): void {
    const watch = this.watches.get(id);
    this.runner.cancel(`baseline ${id}`);
    if (watch) void this.runBaseline(id, Object.assign(watch, { compare }));
  }

  /** What a run said of the old text would now stand in the wrong places. */
  edited(file: string): void {
    for (const [id, watch] of this.watches) {
      watch.edited.add(file);
      if (!watch.inputs.includes(file)) continue;
      watch.told = watch.told && { remarks: watch.told.remarks };
      this.board.post(`run ${id}`, []);
    }
  }

  saved(affects: (input: string) => boolean): void {
    const due = [...this.watches].filter(([, { inputs }]) => inputs.some(affects));
    const isShown = (file: string): boolean =>
      due.some(([, other]) => other.purpose === 'show' && other.file === file && !other.target.overrides);
    for (const [id, watch] of due) {
      if (watch.purpose === 'show' || !isShown(watch.file)) void this.refresh(id, watch);
      else this.board.post(`run ${id}`, []);
    }
  }

  inputs(): string[] {
    return [...this.watches.values()].flatMap(({ inputs }) => inputs);
  }

  /** What runs that read the file have told, from the newest panel to the oldest. */
  toldOf(file: string): NonNullable<Watch['told']>[] {
    return [...this.watches.values()]
      .reverse()
      .flatMap(({ inputs, told }) => (told && inputs.includes(file) ? told : []));
  }

  async write(uri: string, outputs: string[], target?: Target): Promise<WriteResult> {
    const file = pathOf(uri);
    const result = await this.run(`write ${outputs.join()}`, file, target ?? { tool: defaultTool(file) }, { outputs });
    return { written: result?.written ?? [], errors: result ? errorsOf(result) : [] };
  }

  private start(id: string, watch: Watch): void {
    this.watches.set(id, watch);
    void this.refresh(id, watch);
  }

  private async refresh(id: string, watch: Watch): Promise<void> {
    const { file, target, purpose } = watch;
    const tell = (update: Omit<LayoutUpdate, 'id'>): void => this.tell(id, update);
    this.runner.cancel(`baseline ${id}`);
    tell({ state: 'started', message: 'Reading' });
    watch.edited.clear();
    const result = await this.run(id, file, target, purpose, (update) =>
      tell(
        update.type === 'preview'
          ? { state: 'preview', message: 'Working', scenes: update.scenes }
          : { state: 'working', message: progressText(update) },
      ),
    );
    if (result === null) tell(CANCELLED);
    if (!result || this.watches.get(id) !== watch) return;
    const { inputs = watch.inputs, diagnostics = [], hovers, remarks, scenes, defaultOutput } = result;
    const isStale = inputs.some((input) => watch.edited.has(input));
    Object.assign(watch, { inputs, told: { remarks, hovers: isStale ? undefined : hovers } });
    this.board.post(`run ${id}`, isStale ? [] : diagnostics);
    if (!scenes) return tell({ state: 'failed', message: errorsOf(result).at(0) ?? 'There is nothing to show.' });
    tell({ state: 'done', message: '', scenes, defaultOutput });
    await this.runBaseline(id, watch);
  }

  private async runBaseline(id: string, { file, target, compare }: Watch): Promise<void> {
    if (!compare) return;
    const overrides = overlay(target.overrides ?? {}, { layout: { regularity: false } });
    const plain = await this.run(`baseline ${id}`, file, { ...target, overrides }, 'figures');
    if (plain !== undefined) this.tell(id, { state: 'compared', message: '', baseline: plain?.figures ?? [] });
  }

  private tell(id: string, update: Omit<LayoutUpdate, 'id'>): void {
    if (this.watches.get(id)?.purpose === 'show')
      void this.connection.sendNotification(LAYOUT_UPDATE, { id, ...update });
  }

  /** Runs a job under the editor's progress bar. Null means that the user cancelled it; nothing, that a newer job did. */
  private async run(
    key: string,
    file: string,
    target: Target,
    purpose: Purpose,
    onUpdate?: (update: JobUpdate) => void,
  ): Promise<JobResult | null | undefined> {
    const bar = this.connection.window.createWorkDoneProgress().then((reporter) => {
      reporter.begin('Slicewright', 0, undefined, true);
      reporter.token.onCancellationRequested(() => this.runner.cancel(key));
      return reporter;
    });
    const result = await this.runner.run(
      key,
      { kind: 'run', file, target, purpose, access: this.access() },
      (update) => {
        if (update.type === 'progress') void bar.then((reporter) => reporter.report(progressText(update)));
        onUpdate?.(update);
      },
    );
    void bar.then((reporter) => reporter.done());
    return result ?? ((await bar).token.isCancellationRequested ? null : undefined);
  }
}

function progressText({ step, fraction }: { step: string; fraction: number }): string {
  return `${step} ${Math.round(100 * fraction)}%`;
}

function errorsOf({ diagnostics = [] }: JobResult): string[] {
  return diagnostics
    .filter(({ severity }) => severity === 'error')
    .map(({ file, line, code, message }) =>
      code === 'internal/failure' ? message : `${basename(file)}:${line}: ${message}`,
    );
}
