import type { TextDocumentChangeEvent } from 'vscode';
import type { SourceRange } from '../server/src/base/source';

/** The lines added and removed since a picture was made, so that its ranges still find their text. */
export class LineShifts {
  private shifts: { file: string; after: number; by: number }[] = [];
  private sinceRun = 0;

  record({ document, contentChanges }: TextDocumentChangeEvent): void {
    // An output channel is a document too, and so is a file's text in an earlier commit.
    if (document.uri.scheme !== 'file') return;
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
