import type { Guide, OutlineEntry, Question } from '../jobs/guides/guide';
import type { Access } from '../jobs/messages';
import type { Runner } from '../jobs/runner';
import type { DiagnosticBoard } from './diagnostics';

const TYPING_PAUSE_MILLISECONDS = 25;

interface Open {
  /** What the last finished inspection read. */
  inputs: string[];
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
  private questions = 0;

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

  inputs(): string[] {
    return [...this.open.values()].flatMap(({ inputs }) => inputs);
  }

  async settled(file: string): Promise<void> {
    while (this.open.get(file)?.pending) await this.open.get(file)?.pending;
  }

  /** Answers for the file's present text. */
  async ask<K extends keyof Guide>(
    file: string,
    topic: K,
    ...about: Parameters<Guide[K]>
  ): Promise<ReturnType<Guide[K]>> {
    const question = { topic, about } as Question;
    for (let tries = 0; tries < 2; tries++) {
      await this.settled(file);
      const state = this.open.get(file);
      if (!state || state.failed) break;
      const result = await this.runner.run(`question ${this.questions++}`, { kind: 'ask', file, question });
      if (result?.answers) return result.answers as ReturnType<Guide[K]>;
      // A question that fails harms no other, and is worth a line in the client's log.
      if (result?.diagnostics) throw new Error(result.diagnostics[0].message);
      if (!state.pending) this.schedule(file, state, false);
    }
    return [] as unknown[] as ReturnType<Guide[K]>;
  }

  async modulesIn(folders: string[]): Promise<OutlineEntry[]> {
    const job = { kind: 'modules', file: '', access: this.access(), folders } as const;
    return ((await this.runner.run('modules', job))?.answers ?? []) as OutlineEntry[];
  }

  edited(file: string): void {
    if (!this.open.has(file)) this.open.set(file, { inputs: [], failed: false });
    this.changed((input) => input === file, file);
  }

  /** Its text is what was inspected already, so only what failed is tried again. */
  saved(file: string): void {
    const state = this.open.get(file);
    if (state?.failed) this.schedule(file, state, false);
  }

  changed(affects: (input: string) => boolean, edited?: string): void {
    for (const [file, state] of this.open)
      if (affects(file) || state.inputs.some(affects)) this.schedule(file, state, file !== edited);
  }

  closed(file: string): void {
    const state = this.open.get(file);
    if (state) this.abandon(file, state);
    this.open.delete(file);
    this.board.post(file, []);
    void this.runner.run(`forget ${file}`, { kind: 'forget', file });
    // Unsaved text is gone, so those who read the file must read it again.
    this.changed((input) => input === file);
  }

  private abandon(file: string, state: Open): void {
    clearTimeout(state.timer);
    state.skip?.();
    this.runner.cancel(file);
  }

  private schedule(file: string, state: Open, byOthers: boolean): void {
    this.abandon(file, state);
    const paused = new Promise<boolean>((resolve) => {
      state.timer = setTimeout(() => resolve(true), TYPING_PAUSE_MILLISECONDS);
      state.skip = () => resolve(false);
    });
    const pending = paused.then(async (due) => {
      const result = due && (await this.runner.run(file, { kind: 'inspect', file, access: this.access() }));
      if (state.pending === pending) state.pending = undefined;
      if (!result) return;
      state.failed = !result.inputs;
      state.inputs = result.inputs ?? state.inputs;
      this.board.post(file, result.diagnostics ?? []);
      for (const listener of this.listeners) listener(file, byOthers);
    });
    state.pending = pending;
  }
}
