import { Range, type TextDocumentChangeEvent, type TextEditor, Uri, ViewColumn, window } from 'vscode';
import { kindOf } from '../server/src/jobs/file-kind';
import type { SourceRange } from '../server/src/model/source';

let revealed: { file: string; range: Range } | undefined;

/** Selects the range in a text editor, beside `panelColumn` rather than over it. */
export async function revealSource(source: SourceRange, panelColumn?: ViewColumn): Promise<void> {
  const { file, line, column, endLine, endColumn } = source;
  if (kindOf(file) === 'gds') return;
  const uri = Uri.file(file);
  const range = new Range(line - 1, column - 1, endLine - 1, endColumn - 1);
  const viewColumn =
    window.visibleTextEditors.find(({ document }) => document.uri.fsPath === uri.fsPath)?.viewColumn ??
    (panelColumn === ViewColumn.One ? ViewColumn.Two : ViewColumn.One);
  revealed = { file: uri.fsPath, range };
  await window.showTextDocument(uri, { viewColumn, preserveFocus: true, selection: range });
}

/** Whether the selection is one that `revealSource` made, which must not come back to the picture as a new one. */
export function isRevealed({ document, selection }: TextEditor): boolean {
  return revealed?.file === document.uri.fsPath && document.validateRange(revealed.range).isEqual(selection);
}

/** The lines added and removed since a picture was made, so that its ranges still find their text. */
export class LineShifts {
  private shifts: { file: string; after: number; by: number }[] = [];
  private sinceRun = 0;

  record({ document, contentChanges }: TextDocumentChangeEvent): void {
    for (const { range, text } of contentChanges) {
      const by = text.split('\n').length - 1 - (range.end.line - range.start.line);
      // A change that ends at the start of a line moves that line too.
      const after = range.end.line + (range.end.character > 0 ? 1 : 0);
      if (by !== 0) this.shifts.push({ file: document.uri.fsPath, after, by });
    }
  }

  runBegins(): void {
    this.sinceRun = this.shifts.length;
  }

  pictureArrives(): void {
    this.shifts = this.shifts.slice(this.sinceRun);
    this.sinceRun = 0;
  }

  forward(range: SourceRange): SourceRange {
    const move = (line: number): number =>
      this.shifts.reduce(
        (at, { file, after, by }) => (file === range.file && at > after ? Math.max(1, at + by) : at),
        line,
      );
    return { ...range, line: move(range.line), endLine: move(range.endLine) };
  }

  backward(path: string, line: number): number {
    return this.shifts.reduceRight(
      (at, { file, after, by }) => (file === path && at > after + by ? at - by : at),
      line,
    );
  }
}
