import { basename } from 'node:path';
import { sum } from '../base/collections';
import type { Access, JobResult, JobUpdate } from '../runtime/messages';
import type { Runner } from '../runtime/runner';
import type { OutlineEntry } from '../tools/job/annotations';
import type { SetUpChoices } from '../tools/job/choices';
import { kindOf } from '../tools/job/file-kind';
import type { DiagnosticStore } from './diagnostic-store';
import type { Editor, ProgressBar } from './editor';
import { EARLY_TOPICS, type Guide, type Question } from './guides/guide';
import { progressText } from './runs';

const TYPING_PAUSE_MILLISECONDS = 25;
/** An inspection that takes longer, as synthesis may, shows its stage and can be cancelled. */
const QUIET_MILLISECONDS = 1500;
/** Longer texts than these together are netlists, and are not sent along with a question. */
const MOST_EARLY_CHARACTERS = 500_000;

interface OpenFile {
  /** What the last finished inspection read, with the versions on disk. */
  inputs: Map<string, string>;
  /** The worker died on it, so it waits for an edit or a save rather than for a question. */
  failed: boolean;
  pending?: Promise<void>;
  timer?: NodeJS.Timeout;
  skip?(): void;
}

/** `byOthers` is set where the cause was not an edit of the file itself, after which editors ask again unbidden. */
export type InspectionListener = (file: string, byOthers: boolean) => void;

/** Has each open file inspected whenever it or anything that it reads changes, and puts questions about it. */
export class Inspector {
  private readonly open = new Map<string, OpenFile>();
  private readonly listeners: InspectionListener[] = [];
  /** Each is told how far the inspection under way is. */
  readonly followers = new Set<(update: JobUpdate) => void>();
  private searches = 0;

  constructor(
    private readonly editor: Editor,
    private readonly access: () => Access,
    private readonly runner: Runner,
    private readonly diagnostics: DiagnosticStore,
  ) {}

  onInspected(listener: InspectionListener): void {
    this.listeners.push(listener);
  }

  files(): string[] {
    return [...this.open.keys()];
  }

  inputs(): Map<string, string>[] {
    return Array.from(this.open.values(), ({ inputs }) => inputs);
  }

  /** Waits until the file's present text has been inspected. */
  async settled(file: string, signal: AbortSignal): Promise<void> {
    while (!this.isSettled(file)) {
      await this.open.get(file)!.pending;
      signal.throwIfAborted();
    }
  }

  /** The open file whose inspection analyses this one, and the end of an inspection that is due or under way. */
  analysisOf(file: string): { analysedFor?: string; ready?: Promise<void> } {
    const analysedFor = this.open.has(file) ? file : this.files().find((one) => this.open.get(one)!.inputs.has(file));
    return { analysedFor, ready: this.open.get(analysedFor ?? file)?.pending };
  }

  isSettled(file: string): boolean {
    return !this.open.get(file)?.pending;
  }

  /** Answers for the file's present text. */
  async ask<K extends keyof Guide>(
    file: string,
    signal: AbortSignal,
    topic: K,
    ...about: Parameters<Guide[K]>
  ): Promise<ReturnType<Guide[K]>> {
    const early = EARLY_TOPICS.includes(topic) ? await this.askEarly(file, { topic, about } as Question) : undefined;
    if (early) return early as ReturnType<Guide[K]>;
    for (let misses = 0; misses < 2;) {
      await this.settled(file, signal);
      const state = this.open.get(file);
      if (!state || state.failed) break;
      const answers = await this.askAtOnce(file, topic, ...about);
      if (answers) return answers;
      // Where a newer inspection came between, the answer is only late.
      if (this.open.get(file) !== state || state.pending) continue;
      misses++;
      this.schedule(file, state, false);
    }
    return [] as unknown[] as ReturnType<Guide[K]>;
  }

  /** Answers from the last inspection, if the worker has one. */
  async askAtOnce<K extends keyof Guide>(
    file: string,
    topic: K,
    ...about: Parameters<Guide[K]>
  ): Promise<ReturnType<Guide[K]> | undefined> {
    const question = { topic, about } as Question;
    const { answers, failure } = await this.runner.ask({ file, question });
    // A question that fails harms no other, and is worth a line in the client's log.
    if (failure) throw new Error(failure);
    return answers as ReturnType<Guide[K]> | undefined;
  }

  async modulesIn(folders: string[], signal: AbortSignal): Promise<OutlineEntry[]> {
    const key = `modules ${this.searches++}`;
    const result = this.runner.run(key, { kind: 'modules', file: '', access: this.access(), folders });
    signal.addEventListener('abort', () => this.runner.cancel(key));
    return (await result)?.modules ?? [];
  }

  async choicesFor(file: string, folders: string[]): Promise<SetUpChoices | undefined> {
    return (
      await this.runner.run(`choices ${this.searches++}`, { kind: 'choices', file, access: this.access(), folders })
    )?.choices;
  }

  /** At the user's wish. Each file waits for its next edit or save. */
  cancelAll(): void {
    for (const [file, state] of this.open) {
      if (!state.pending) continue;
      state.failed = true;
      this.abandon(file, state);
    }
  }

  opened(file: string): void {
    this.open.set(file, { inputs: new Map(), failed: false });
  }

  /** The file itself is inspected first, and then those that read it. */
  edited(file: string): void {
    const own = this.open.get(file);
    if (own) this.schedule(file, own, false);
    for (const [other, state] of this.open) if (state !== own && state.inputs.has(file)) this.schedule(other, state);
  }

  /** Its text is what was inspected already, so only what failed is tried again. */
  saved(file: string): void {
    const state = this.open.get(file);
    if (state?.failed) this.schedule(file, state, false);
  }

  changedOnDisk(files: string[]): void {
    for (const [file, state] of this.open) if (files.some((one) => state.inputs.has(one))) this.schedule(file, state);
  }

  closed(file: string): void {
    const state = this.open.get(file);
    if (state) this.abandon(file, state);
    this.open.delete(file);
    this.diagnostics.withdraw(file);
    this.runner.forget(file);
    // Unsaved text is gone, so those who read the file must read it again.
    this.changedOnDisk([file]);
  }

  private abandon(file: string, state: OpenFile): void {
    clearTimeout(state.timer);
    state.skip?.();
    this.runner.cancel(file);
  }

  /** While an inspection is due or under way, from the present texts and the libraries of the last. */
  private async askEarly(file: string, question: Question): Promise<unknown[] | undefined> {
    const state = this.open.get(file);
    const kind = kindOf(file);
    if (!state?.pending || (kind !== 'verilog' && kind !== 'sdc')) return undefined;
    const open = Object.entries(this.access().overlays).filter(
      ([path]) => state.inputs.has(path) && kindOf(path) === kind,
    );
    if (sum(open, ([, text]) => text.length) > MOST_EARLY_CHARACTERS) return undefined;
    return (await this.runner.ask({ file, question: { ...question, texts: Object.fromEntries(open) } })).answers;
  }

  private async inspect(file: string, access: Access): Promise<JobResult | undefined> {
    let bar: Promise<ProgressBar | undefined> | undefined;
    let stage = 'Reading';
    const show = (): void => void bar?.then((shown) => shown?.report(`${basename(file)}: ${stage}`));
    const timer = setTimeout(() => {
      bar = this.editor.showProgress(() => this.cancelAll());
      show();
    }, QUIET_MILLISECONDS);
    const result = await this.runner.run(file, { kind: 'inspect', file, access }, (update) => {
      for (const follower of this.followers) follower(update);
      if (update.type === 'progress') stage = progressText(update);
      show();
    });
    clearTimeout(timer);
    void bar?.then((shown) => shown?.done());
    return result;
  }

  private schedule(file: string, state: OpenFile, byOthers = true): void {
    this.abandon(file, state);
    const paused = new Promise<boolean>((resolve) => {
      state.timer = setTimeout(() => resolve(true), TYPING_PAUSE_MILLISECONDS);
      state.skip = () => resolve(false);
    });
    const pending = paused.then(async (due) => {
      const access = due && this.access();
      const result = access && (await this.inspect(file, access));
      if (state.pending === pending) state.pending = undefined;
      if (!result) return;
      state.failed = !result.inputs;
      state.inputs = result.inputs ?? state.inputs;
      // Until now it was not known to read a file that has been edited meanwhile.
      if (hasEdits(state.inputs, access, this.access())) return this.schedule(file, state, byOthers);
      this.diagnostics.post(file, result.diagnostics ?? [], file);
      for (const listener of this.listeners) listener(file, byOthers);
    });
    state.pending = pending;
  }
}

function hasEdits(inputs: Map<string, string>, before: Access, now: Access): boolean {
  return [...inputs.keys()].some((input) => before.overlays[input] !== now.overlays[input]);
}
