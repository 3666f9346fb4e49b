import { basename } from 'node:path';
import type { CancellationToken, Connection } from 'vscode-languageserver/node';
import { overlay, type Target } from '../base/target';
import type { JobResult } from '../runtime/messages';
import { checkingTool, defaultTool } from '../tools/job/file-kind';
import { unlessCancelled } from './cancellation';
import type { DiagnosticBoard } from './diagnostics';
import { LAYOUT_UPDATE, type LayoutUpdate, type WriteResult } from './protocol';
import { progressText, type Runs } from './runs';

interface Watch {
  file: string;
  target: Target;
  purpose: 'show' | 'check';
  compare?: boolean;
  /** The files that it last ran from, with their versions on disk where those are known. */
  inputs: Map<string, string | undefined>;
  /** The last result, for as long as none of those has been edited. */
  told?: Pick<JobResult, 'hovers' | 'remarks'>;
  /** The files edited since the last run began. */
  edited: Set<string>;
}

/** The keys of a watch's own run, which also owns its diagnostics, and of its run without regularity. */
const runKey = (id: string): string => `run ${id}`;
const baselineKey = (id: string): string => `baseline ${id}`;

/** Runs what the panels show, now and after each save, and writes files on request. */
export class Layouts {
  private readonly watches = new Map<string, Watch>();

  constructor(
    private readonly connection: Connection,
    private readonly runs: Runs,
    private readonly board: DiagnosticBoard,
  ) {}

  show(id: string, file: string, target: Target = { tool: defaultTool(file) }, compare?: boolean): void {
    this.start(id, { file, target, compare, purpose: 'show' });
  }

  /** A file whose faults only running it shows is run even with no panel. */
  opened(file: string): void {
    const tool = checkingTool(file);
    if (tool) this.start(file, { file, target: { tool }, purpose: 'check' });
  }

  stop(id: string): void {
    const stopped = this.watches.get(id);
    this.watches.delete(id);
    this.runs.drop(runKey(id));
    this.runs.drop(baselineKey(id));
    this.board.withdraw(runKey(id));
    // A panel's run has stood in for the check of its file.
    const check = stopped && this.watches.get(stopped.file);
    if (check && !check.told) void this.refresh(check.file, check);
  }

  cancel(id: string): void {
    this.runs.cancel(runKey(id));
    this.runs.cancel(baselineKey(id));
  }

  compare(id: string, compare?: boolean): void {
    const watch = this.watches.get(id);
    if (!watch) return;
    watch.compare = compare;
    this.runs.drop(baselineKey(id));
    if (!this.runs.isRunning(runKey(id))) void this.runBaseline(id, watch);
  }

  /** What a run said of the old text would now stand in the wrong places. */
  edited(file: string): void {
    for (const [id, watch] of this.watches) {
      watch.edited.add(file);
      if (!watch.inputs.has(file)) continue;
      watch.told = watch.told && { remarks: watch.told.remarks };
      this.board.withdraw(runKey(id));
    }
  }

  saved(files: string[]): void {
    const due = [...this.watches].filter(([, { inputs }]) => files.some((file) => inputs.has(file)));
    const isShown = (file: string, { tool }: Target): boolean =>
      due.some(
        ([, other]) =>
          other.purpose === 'show' && other.file === file && other.target.tool === tool && !other.target.overrides,
      );
    for (const [id, watch] of due) {
      if (watch.purpose === 'show' || !isShown(watch.file, watch.target)) void this.refresh(id, watch);
      else {
        watch.told = undefined;
        this.runs.drop(runKey(id));
        this.board.withdraw(runKey(id));
      }
    }
  }

  inputs(): Watch['inputs'][] {
    return Array.from(this.watches.values(), ({ inputs }) => inputs);
  }

  /** What runs that read the file have told, from the newest panel to the oldest. */
  toldOf(file: string): NonNullable<Watch['told']>[] {
    return [...this.watches.values()].reverse().flatMap(({ inputs, told }) => (told && inputs.has(file) ? told : []));
  }

  async write(file: string, outputs: string[], token: CancellationToken, named?: Target): Promise<WriteResult> {
    const key = `write ${outputs.join()}`;
    const target = named ?? { tool: defaultTool(file) };
    const run = this.runs.start(key, { file, target, purpose: { outputs } });
    const result = await unlessCancelled(run, token, () => this.runs.cancel(key));
    return typeof result === 'object'
      ? { written: result.written ?? [], errors: errorsOf(result) }
      : { written: [], errors: [] };
  }

  private start(id: string, wanted: Omit<Watch, 'inputs' | 'edited'>): void {
    const inputs = this.watches.get(id)?.inputs ?? new Map([[wanted.file, undefined]]);
    const watch = { ...wanted, inputs, edited: new Set<string>() };
    this.watches.set(id, watch);
    void this.refresh(id, watch);
  }

  private async refresh(id: string, watch: Watch): Promise<void> {
    const { file, target, purpose } = watch;
    const tell = (update: Omit<LayoutUpdate, 'id'>): void => this.tell(id, update);
    this.runs.drop(baselineKey(id));
    tell({ state: 'started', message: 'Reading' });
    watch.edited.clear();
    const result = await this.runs.start(runKey(id), { file, target, purpose }, (update) =>
      tell(
        update.type === 'preview'
          ? { state: 'preview', message: 'Working', scenes: update.scenes }
          : { state: 'working', message: progressText(update) },
      ),
    );
    if (!result || this.watches.get(id) !== watch) return;
    if (result === 'cancelled') return tell({ state: 'failed', message: 'Cancelled. Save to run it again.' });
    const { inputs = watch.inputs, diagnostics = [], hovers, remarks, scenes, defaultOutput } = result;
    const isStale = [...watch.edited].some((edited) => inputs.has(edited));
    Object.assign(watch, { inputs, told: { remarks, hovers: isStale ? undefined : hovers } });
    if (isStale) this.board.withdraw(runKey(id));
    else this.board.post(runKey(id), diagnostics);
    if (!scenes) return tell({ state: 'failed', message: errorsOf(result).at(0) ?? 'There is nothing to show.' });
    tell({ state: 'done', message: '', scenes, defaultOutput });
    await this.runBaseline(id, watch);
  }

  private async runBaseline(id: string, { file, target, compare }: Watch): Promise<void> {
    if (!compare) return;
    const overrides = overlay(target.overrides ?? {}, { layout: { regularity: false } });
    const result = await this.runs.start(baselineKey(id), {
      file,
      target: { ...target, overrides },
      purpose: 'figures',
    });
    if (!result) return;
    const baseline = result === 'cancelled' ? [] : (result.figures ?? []);
    this.tell(id, { state: 'compared', message: '', baseline });
  }

  private tell(id: string, update: Omit<LayoutUpdate, 'id'>): void {
    if (this.watches.get(id)?.purpose === 'show')
      void this.connection.sendNotification(LAYOUT_UPDATE, { id, ...update });
  }
}

function errorsOf({ diagnostics = [] }: JobResult): string[] {
  return diagnostics
    .filter(({ severity }) => severity === 'error')
    .map(({ file, line, code, message }) =>
      code === 'internal/failure' ? message : `${basename(file)}:${line}: ${message}`,
    );
}
