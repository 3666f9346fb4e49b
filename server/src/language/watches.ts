import { overlay, type Target } from '../base/target';
import type { Access, JobResult } from '../runtime/messages';
import type { Standing } from '../tools/job/annotations';
import { checkingTool, defaultTool } from '../tools/job/file-kind';
import type { DiagnosticStore } from './diagnostic-store';
import type { Editor, LayoutUpdate } from './editor';
import { messagesOf, progressText, type Runs } from './runs';

/** All that a picture was made from, so that the same result can be made again. */
export interface Snapshot {
  target: Target;
  /** It holds the open texts of the inputs alone. */
  access: Access;
  /** With their versions on disk. */
  inputs: Map<string, string | undefined>;
}

/** What a panel's last two layouts made of the modules. They are `old` once the text is no longer theirs. */
export interface Standings {
  file: string;
  target: Target;
  now: Standing[];
  before: Standing[];
  state: 'current' | 'old' | 'failed';
}

interface Watch {
  file: string;
  target: Target;
  purpose: 'show' | 'check';
  compare?: boolean;
  /** The files that it last ran from, with their versions on disk where those are known. */
  inputs: Map<string, string | undefined>;
  /** The last result, for as long as none of those has been edited. */
  told?: Pick<JobResult, 'hovers' | 'remarks'>;
  standings?: Standings;
  /** The files edited since the last run began. */
  edited: Set<string>;
  /** Of the last run that gave a picture. */
  shown?: Snapshot;
  /** The last sound layout, which the next save goes on from. */
  basis?: Access['basis'];
  /** The end of the last run that began. */
  finished?: Promise<void>;
}

/** The keys of a watch's own run, which also owns its diagnostics, and of its run without regularity. */
const runKey = (id: string): string => `run ${id}`;
const baselineKey = (id: string): string => `baseline ${id}`;

/** Runs what the panels show, now and after each save. */
export class Watches {
  private readonly watches = new Map<string, Watch>();
  /** Told when the standings have changed. */
  readonly listeners: (() => void)[] = [];

  constructor(
    private readonly editor: Editor,
    private readonly access: () => Access,
    private readonly runs: Runs,
    private readonly diagnostics: DiagnosticStore,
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
    this.diagnostics.withdraw(runKey(id));
    if (stopped) this.restate(stopped, 'old');
    // A panel's run has stood in for the check of its file.
    const check = stopped && this.watches.get(stopped.file);
    if (check && !check.told) this.refresh(check.file, check);
  }

  cancel(id: string): void {
    this.runs.cancel(runKey(id));
    this.runs.cancel(baselineKey(id));
  }

  /** Lays out again, from nothing, what the panels have been keeping from save to save. */
  startOver(): void {
    for (const [id, watch] of this.watches) {
      if (!watch.basis) continue;
      watch.basis = undefined;
      this.refresh(id, watch);
    }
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
      if (watch.standings?.state === 'current') this.restate(watch, 'old');
      this.diagnostics.withdraw(runKey(id));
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
      if (watch.purpose === 'show' || !isShown(watch.file, watch.target)) this.refresh(id, watch);
      else {
        watch.told = undefined;
        this.runs.drop(runKey(id));
        this.diagnostics.withdraw(runKey(id));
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

  /** Those of the newest panel that reads the file. */
  standingsOf(file: string): Standings | undefined {
    return [...this.watches.values()].findLast(({ inputs, standings }) => standings && inputs.has(file))?.standings;
  }

  /** What the panel shows, once any run that is under way has ended. */
  async snapshotOf(id: string): Promise<Snapshot | undefined> {
    for (;;) {
      const finished = this.watches.get(id)?.finished;
      await finished;
      if (this.watches.get(id)?.finished === finished) return this.watches.get(id)?.shown;
    }
  }

  private start(id: string, wanted: Pick<Watch, 'file' | 'target' | 'purpose' | 'compare'>): void {
    const { inputs = new Map([[wanted.file, undefined]]), shown, standings } = this.watches.get(id) ?? {};
    const watch = { ...wanted, inputs, shown, standings, edited: new Set<string>() };
    this.watches.set(id, watch);
    this.refresh(id, watch);
  }

  private restate({ standings }: Watch, state: Standings['state']): void {
    if (!standings) return;
    standings.state = state;
    for (const listener of this.listeners) listener();
  }

  private refresh(id: string, watch: Watch): void {
    watch.finished = this.run(id, watch);
  }

  private async run(id: string, watch: Watch): Promise<void> {
    const { file, target, purpose } = watch;
    const tell = (update: Omit<LayoutUpdate, 'id'>): void => this.tell(id, update);
    this.runs.drop(baselineKey(id));
    tell({ state: 'started', message: 'Reading' });
    watch.edited.clear();
    if (watch.standings?.state === 'current') this.restate(watch, 'old');
    const access = { ...this.access(), basis: watch.basis };
    const result = await this.runs.start(runKey(id), { file, target, purpose, access }, (update) =>
      tell(
        update.type === 'preview'
          ? { state: 'preview', message: 'Working', scenes: update.scenes }
          : { state: 'working', message: progressText(update) },
      ),
    );
    if (!result || this.watches.get(id) !== watch) return;
    if (result === 'cancelled') return tell({ state: 'failed', message: 'Cancelled. Save to run it again.' });
    const { inputs = watch.inputs, diagnostics = [], hovers, remarks, scenes, defaultOutput, formats } = result;
    const isStale = [...watch.edited].some((edited) => inputs.has(edited));
    Object.assign(watch, { inputs, told: { remarks, hovers: isStale ? undefined : hovers } });
    if (result.standings)
      watch.standings = { file, target, now: result.standings, before: watch.standings?.now ?? [], state: 'old' };
    this.restate(watch, !result.standings ? 'failed' : isStale ? 'old' : 'current');
    if (isStale) this.diagnostics.withdraw(runKey(id));
    else this.diagnostics.post(runKey(id), diagnostics);
    if (!scenes) {
      const error = diagnostics.find(({ severity }) => severity === 'error');
      const cause = error?.code === 'internal/failure' ? undefined : error && { range: error, code: error.code };
      return tell({
        state: 'failed',
        message: messagesOf(result, 'error').at(0) ?? 'There is nothing to show.',
        cause,
      });
    }
    const overlays = Object.fromEntries(Object.entries(access.overlays).filter(([path]) => inputs.has(path)));
    watch.basis = result.basis ?? watch.basis;
    watch.shown = { target, access: { ...access, overlays }, inputs };
    tell({ state: 'done', message: '', scenes, defaultOutput, formats, inputs: [...inputs.keys()] });
    void this.runBaseline(id, watch);
  }

  /** From the picture's own texts, whatever has been typed since. */
  private async runBaseline(id: string, { file, shown, compare }: Watch): Promise<void> {
    if (!compare || !shown) return;
    const { target, access } = shown;
    const overrides = overlay(target.overrides ?? {}, { layout: { regularity: false } });
    const run = { file, access: { ...access, basis: undefined }, target: { ...target, overrides } };
    const result = await this.runs.start(baselineKey(id), { ...run, purpose: 'figures' });
    if (!result) return;
    const baseline = result === 'cancelled' ? [] : (result.figures ?? []);
    this.tell(id, { state: 'compared', message: '', baseline });
  }

  private tell(id: string, update: Omit<LayoutUpdate, 'id'>): void {
    if (this.watches.get(id)?.purpose === 'show') this.editor.updatePanel({ id, ...update });
  }
}
