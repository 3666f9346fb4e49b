import type { CancellationToken } from 'vscode-languageserver/node';
import type { Guide, Question } from '../language/guides/guide';
import type { Access } from '../runtime/messages';
import type { Runner } from '../runtime/runner';
import type { OutlineEntry } from '../tools/job/annotations';
import { unlessCancelled } from './cancellation';
import type { DiagnosticBoard } from './diagnostics';

const TYPING_PAUSE_MILLISECONDS = 25;

interface Open {
  /** What the last finished inspection read, with the versions on disk. */
  inputs: Map<string, string>;
  /** The worker died on it, so it waits for an edit or a save rather than for a question. */
  failed: boolean;
  pending?: Promise<void>;
  timer?: NodeJS.Timeout;
  skip?(): void;
}

/** `byOthers` is set where the cause was not an edit of the file itself, after which editors ask again unbidden. */
type Listener = (file: string, byOthers: boolean) => void;

/** Has each open file inspected whenever it or anything that it reads changes, and puts questions about it. */
export class Designs {
  private readonly open = new Map<string, Open>();
  private readonly listeners: Listener[] = [];
  private searches = 0;

  constructor(
    private readonly access: () => Access,
    private readonly runner: Runner,
    private readonly board: DiagnosticBoard,
  ) {}

  onInspected(listener: Listener): void {
    this.listeners.push(listener);
  }

  files(): string[] {
    return [...this.open.keys()];
  }

  inputs(): Map<string, string>[] {
    return Array.from(this.open.values(), ({ inputs }) => inputs);
  }

  /** Waits until the file's present text has been inspected. */
  async settled(file: string, token: CancellationToken): Promise<void> {
    while (!this.isSettled(file)) await unlessCancelled(this.open.get(file)!.pending!, token);
  }

  isSettled(file: string): boolean {
    return !this.open.get(file)?.pending;
  }

  /** Answers for the file's present text. */
  async ask<K extends keyof Guide>(
    file: string,
    token: CancellationToken,
    topic: K,
    ...about: Parameters<Guide[K]>
  ): Promise<ReturnType<Guide[K]>> {
    for (let tries = 0; tries < 2; tries++) {
      await this.settled(file, token);
      const state = this.open.get(file);
      if (!state || state.failed) break;
      const answers = await this.askAtOnce(file, token, topic, ...about);
      if (answers) return answers;
      if (this.open.get(file) === state && !state.pending) this.schedule(file, state, false);
    }
    return [] as unknown[] as ReturnType<Guide[K]>;
  }

  /** Answers from the last inspection, if the worker has one. */
  async askAtOnce<K extends keyof Guide>(
    file: string,
    token: CancellationToken,
    topic: K,
    ...about: Parameters<Guide[K]>
  ): Promise<ReturnType<Guide[K]> | undefined> {
    const question = { topic, about } as Question;
    const { answers, failure } = await unlessCancelled(this.runner.ask({ file, question }), token);
    // A question that fails harms no other, and is worth a line in the client's log.
    if (failure) throw new Error(failure);
    return answers as ReturnType<Guide[K]> | undefined;
  }

  async modulesIn(folders: string[], token: CancellationToken): Promise<OutlineEntry[]> {
    const key = `modules ${this.searches++}`;
    const result = this.runner.run(key, { kind: 'modules', file: '', access: this.access(), folders });
    return (await unlessCancelled(result, token, () => this.runner.cancel(key)))?.modules ?? [];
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
    this.board.withdraw(file);
    void this.runner.run(`forget ${file}`, { kind: 'forget', file });
    // Unsaved text is gone, so those who read the file must read it again.
    this.changedOnDisk([file]);
  }

  private abandon(file: string, state: Open): void {
    clearTimeout(state.timer);
    state.skip?.();
    this.runner.cancel(file);
  }

  private schedule(file: string, state: Open, byOthers = true): void {
    this.abandon(file, state);
    const paused = new Promise<boolean>((resolve) => {
      state.timer = setTimeout(() => resolve(true), TYPING_PAUSE_MILLISECONDS);
      state.skip = () => resolve(false);
    });
    const pending = paused.then(async (due) => {
      const access = due && this.access();
      const result = access && (await this.runner.run(file, { kind: 'inspect', file, access }));
      if (state.pending === pending) state.pending = undefined;
      if (!result) return;
      state.failed = !result.inputs;
      state.inputs = result.inputs ?? state.inputs;
      // Until now it was not known to read a file that has been edited meanwhile.
      if (hasEdits(state.inputs, access, this.access())) return this.schedule(file, state, byOthers);
      this.board.post(file, result.diagnostics ?? [], file);
      for (const listener of this.listeners) listener(file, byOthers);
    });
    state.pending = pending;
  }
}

function hasEdits(inputs: Map<string, string>, before: Access, now: Access): boolean {
  return [...inputs.keys()].some((input) => before.overlays[input] !== now.overlays[input]);
}
