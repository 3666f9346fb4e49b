import { existsSync } from 'node:fs';
import { applyEdits, findNodeAtLocation, modify, parse, type ParseError, parseTree } from 'jsonc-parser';
import { Range, type TextDocument, Uri, window, workspace, WorkspaceEdit } from 'vscode';
import { plain } from '../server/src/base/wording';
import type { SettingEdit } from '../webview/messages';

const EMPTY = '{}\n';
const LENIENT = { allowTrailingComma: true, allowEmptyContent: true };

/** The texts on either side of an edit, with which it can be taken back. */
export interface Change {
  file: SettingsFile;
  before: string;
  after: string;
}

/** A slicewright.json, which need not exist yet. It is changed through the editor, so each change can be undone there. */
export class SettingsFile {
  readonly uri: Uri;
  readonly name: string;

  constructor(path: string) {
    this.uri = Uri.file(path);
    this.name = plain(workspace.asRelativePath(this.uri));
  }

  /** Nothing, once the user has been shown that it has errors. */
  async read(): Promise<Record<string, unknown> | undefined> {
    const text = existsSync(this.uri.fsPath) ? (await workspace.openTextDocument(this.uri)).getText() : EMPTY;
    const errors: ParseError[] = [];
    const stored: unknown = parse(text, errors, LENIENT) ?? {};
    if (errors.length === 0 && typeof stored === 'object' && !Array.isArray(stored))
      return stored as Record<string, unknown>;
    await window.showTextDocument(this.uri);
    return void window.showErrorMessage(`Mend the errors in ${this.name} first.`);
  }

  /** Keeps comments and all else, and saves. Nothing, once the user has been told why not. */
  async edit(edits: SettingEdit[]): Promise<Change | undefined> {
    if (!(await this.read())) return undefined;
    if (!existsSync(this.uri.fsPath)) await workspace.fs.writeFile(this.uri, Buffer.from(EMPTY));
    const document = await workspace.openTextDocument(this.uri);
    const before = document.getText();
    const after = edits.reduce(withEdit, before);
    return (await this.replace(document, after)) ? { file: this, before, after: document.getText() } : undefined;
  }

  async takeBack({ before, after }: Change): Promise<void> {
    const document = await workspace.openTextDocument(this.uri);
    if (document.getText() === after) await this.replace(document, before);
    else void window.showInformationMessage(`${this.name} has been edited since. Undo the change there.`);
  }

  /** Only the stretch that differs is replaced, so that the cursor and the folds stay. */
  private async replace(document: TextDocument, text: string): Promise<boolean> {
    const old = document.getText();
    const most = Math.min(old.length, text.length);
    let [head, tail] = [0, 0];
    while (head < most && old[head] === text[head]) head++;
    while (head + tail < most && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    // An edit must not part the two characters of a line's end.
    if (old[head - 1] === '\r') head--;
    if (old[old.length - tail - 1] === '\r' && tail > 0) tail--;
    const edit = new WorkspaceEdit();
    edit.replace(
      this.uri,
      new Range(document.positionAt(head), document.positionAt(old.length - tail)),
      text.slice(head, text.length - tail),
    );
    const isSaved =
      (old === text || (await workspace.applyEdit(edit))) && (!document.isDirty || (await document.save()));
    if (!isSaved) void window.showErrorMessage(`${this.name} was not saved.`);
    return isSaved;
  }
}

function withEdit(text: string, { path, value }: SettingEdit): string {
  const root = parseTree(text, [], LENIENT);
  if (value === undefined && !(root && findNodeAtLocation(root, path))) return text;
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = {
    insertSpaces: indent[0] === ' ',
    tabSize: indent.length,
    eol: text.includes('\r\n') ? '\r\n' : '\n',
  };
  return applyEdits(text, modify(text, path, value, { formattingOptions }));
}
