import type { TextDocuments } from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { JobResult } from '../jobs/messages';
import type { Runner } from '../jobs/runner';
import { pathOf } from './convert';
import type { DiagnosticBoard } from './diagnostics';

const TYPING_PAUSE_MILLISECONDS = 40;

interface Open {
  /** The last finished analysis, which may be of older text. */
  result?: JobResult;
  pending?: Promise<void>;
  timer?: NodeJS.Timeout;
  skip?(): void;
}

/** Keeps an analysis of each open document, renewed whenever it or anything that it reads changes. */
export class Designs {
  private readonly open = new Map<string, Open>();

  constructor(
    private readonly documents: TextDocuments<TextDocument>,
    private readonly runner: Runner,
    private readonly board: DiagnosticBoard,
  ) {}

  overlays(): Record<string, string> {
    return Object.fromEntries(this.documents.all().map((document) => [pathOf(document.uri), document.getText()]));
  }

  /** The analysis of the document's present text. */
  async current(uri: string): Promise<JobResult | undefined> {
    const file = pathOf(uri);
    while (this.open.get(file)?.pending) await this.open.get(file)?.pending;
    return this.open.get(file)?.result;
  }

  edited(uri: string): void {
    const file = pathOf(uri);
    if (!this.open.has(file)) this.open.set(file, {});
    this.changed((input) => input === file);
  }

  changed(affects: (input: string) => boolean): void {
    for (const [file, state] of this.open)
      if (affects(file) || state.result?.inputs.some(affects)) this.schedule(file, state);
  }

  closed(uri: string): void {
    const file = pathOf(uri);
    const state = this.open.get(file);
    if (state) this.abandon(file, state);
    this.open.delete(file);
    this.board.post(file, []);
    // Unsaved text is gone, so those who read the file must read it again.
    this.changed((input) => input === file);
  }

  private abandon(file: string, state: Open): void {
    clearTimeout(state.timer);
    state.skip?.();
    this.runner.cancel(file);
  }

  private schedule(file: string, state: Open): void {
    this.abandon(file, state);
    const paused = new Promise<boolean>((resolve) => {
      state.timer = setTimeout(() => resolve(true), TYPING_PAUSE_MILLISECONDS);
      state.skip = () => resolve(false);
    });
    const pending = paused.then(async (due) => {
      const result = due && (await this.runner.run(file, { kind: 'analyse', file, overlays: this.overlays() }));
      if (state.pending === pending) state.pending = undefined;
      if (!result) return;
      state.result = result;
      this.board.post(file, result.diagnostics);
    });
    state.pending = pending;
  }
}
