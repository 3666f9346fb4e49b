import type { Diagnostic } from '../base/diagnostics/diagnostic';
import type { SourceRange } from '../base/source';
import type { Figure } from '../view/scene';

/** What the language service tells the editor unasked. */
export interface Editor {
  /** All that is now known of the file. Unless `isCurrent`, some of it may be about earlier text. */
  showDiagnostics(file: string, diagnostics: Diagnostic[], isCurrent: boolean): void;
  updatePanel(update: LayoutUpdate): void;
  /** Gives nothing if the editor shows no progress. */
  showProgress(onCancel: () => void): Promise<ProgressBar | undefined>;
}

export interface ProgressBar {
  report(message: string): void;
  done(): void;
}

export interface LayoutUpdate {
  id: string;
  /** `preview` brings an early picture, such as a placement without wires; `compared` brings the `baseline`. */
  state: 'started' | 'working' | 'preview' | 'done' | 'compared' | 'failed';
  message: string;
  /** With `failed`: the error that the message tells of. */
  cause?: { range: SourceRange; code: string };
  /** A `Scene[]` as JSON. */
  scenes?: string;
  baseline?: Figure[];
  defaultOutput?: string;
  /** With `done`: the endings that the result can be written as, and the files that it was made from. */
  formats?: string[];
  inputs?: string[];
}
