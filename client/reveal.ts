import { basename } from 'node:path';
import { Range, type TextEditor, Uri, ViewColumn, window } from 'vscode';
import type { SourceRange } from '../server/src/base/source';
import { plain } from '../server/src/base/wording';
import { kindOf } from '../server/src/tools/job/file-kind';

const NOTICE_MILLISECONDS = 5000;

let revealed: { file: string; range: Range } | undefined;

/** Selects the range in a text editor, beside `panelColumn` rather than over it. */
export async function revealSource(source: SourceRange, panelColumn?: ViewColumn): Promise<void> {
  const { file, line, column, endLine, endColumn } = source;
  if (kindOf(file) === 'gds' || /\.gz$/i.test(file)) return;
  const uri = Uri.file(file);
  const range = new Range(line - 1, column - 1, endLine - 1, endColumn - 1);
  const viewColumn =
    window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri.toString())?.viewColumn ??
    (panelColumn === ViewColumn.One ? ViewColumn.Two : ViewColumn.One);
  revealed = { file: uri.fsPath, range };
  try {
    await window.showTextDocument(uri, { viewColumn, preserveFocus: true, selection: range });
  } catch {
    window.setStatusBarMessage(plain(`${basename(file)} cannot be opened.`), NOTICE_MILLISECONDS);
  }
}

/** Whether the selection is one that `revealSource` made, which must not come back to the picture as a new one. */
export function isRevealed({ document, selection }: TextEditor): boolean {
  return revealed?.file === document.uri.fsPath && document.validateRange(revealed.range).isEqual(selection);
}
