import { type Disposable, type TextEditor, window, workspace } from 'vscode';
import type { Picked } from '../server/src/language/guides/guide';
import { PICKED_AT } from '../server/src/lsp/protocol';
import type { Panels } from './panels';
import { isRevealed } from './reveal';
import { isServed, type Server } from './server';

const PAUSE_MILLISECONDS = 60;

/** Lights up in the pictures what the cursor is on in the source. */
export function followCursor(server: Server, panels: Panels): Disposable {
  let timer: NodeJS.Timeout | undefined;
  const follow = async (editor: TextEditor): Promise<void> => {
    const { document, selection } = editor;
    const { line, character } = selection.start;
    const params = { textDocument: { uri: document.uri.toString() }, position: { line, character } };
    const picked = (await server.list<Picked>(PICKED_AT, params)).at(0);
    const place = { file: document.uri.fsPath, line: line + 1, column: character + 1 };
    if (editor.selection.isEqual(selection)) panels.light({ ...picked, place });
  };
  return window.onDidChangeTextEditorSelection(({ textEditor }) => {
    clearTimeout(timer);
    const isWanted = workspace.getConfiguration('slicewright').get('followCursor', true) && panels.anyVisible;
    if (isWanted && isServed(textEditor.document) && !isRevealed(textEditor))
      timer = setTimeout(() => void follow(textEditor), PAUSE_MILLISECONDS);
  });
}
