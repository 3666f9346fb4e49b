import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { applyEdits, modify, parse, type ParseError } from 'jsonc-parser';
import { type QuickPickItem, Range, Uri, window, workspace, WorkspaceEdit } from 'vscode';
import { plain } from '../server/src/base/wording';
import { kindOf, SETTINGS_NAME } from '../server/src/tools/job/file-kind';
import { isWithin, pathFrom } from '../server/src/tools/job/paths';
import { nearestSettings } from '../server/src/tools/job/project';

const MOST_FOUND = 200;

/** Asks for LEF and Liberty files, and writes them into the design's slicewright.json with all else in it kept. */
export async function chooseLibrary(source: Uri): Promise<void> {
  const root = workspace.getWorkspaceFolder(source)?.uri.fsPath;
  const isVisible = (path: string): boolean => workspace.isTrusted || (root !== undefined && isWithin(path, root));
  const existing = nearestSettings(source.fsPath, (path) => isVisible(path) && existsSync(path));
  const settings = Uri.file(existing ?? join(root ?? dirname(source.fsPath), SETTINGS_NAME));
  const folder = dirname(settings.fsPath);
  const read = async (): Promise<string> =>
    existing ? (await workspace.openTextDocument(settings)).getText() : '{}\n';
  const errors: ParseError[] = [];
  const stored: unknown = parse(await read(), errors, { allowTrailingComma: true, allowEmptyContent: true }) ?? {};
  const name = plain(workspace.asRelativePath(settings));
  if (errors.length > 0 || typeof stored !== 'object' || Array.isArray(stored)) {
    await window.showTextDocument(settings);
    return void window.showErrorMessage(`Mend the errors in ${name} first.`);
  }
  const { lef, lib } = stored as Record<string, unknown>;
  const present = [lef, lib].flat().flatMap((path) => (typeof path === 'string' ? pathFrom(folder, path) : []));
  const chosen = await askForFiles(present);
  if (!chosen) return;

  const written = (path: string): string =>
    isWithin(path, root ?? folder) ? relative(folder, path).replaceAll('\\', '/') : path;
  let changed = await read();
  for (const key of ['lef', 'lib']) {
    const paths = chosen.filter((path) => (kindOf(path) === 'liberty') === (key === 'lib')).map(written);
    const formattingOptions = { insertSpaces: true, tabSize: 2 };
    changed = applyEdits(changed, modify(changed, [key], paths.length > 0 ? paths : undefined, { formattingOptions }));
  }
  if (!existing) await workspace.fs.writeFile(settings, Buffer.from(changed));
  else if (!(await replaceText(settings, changed))) return void window.showErrorMessage(`${name} was not saved.`);
  const what = chosen.length > 0 ? 'names the library' : 'uses the built-in library';
  void window.showInformationMessage(`${name} now ${what}.`);
}

/** Through the editor, so that the change can be undone. Returns whether it was saved. */
async function replaceText(file: Uri, text: string): Promise<boolean> {
  const document = await workspace.openTextDocument(file);
  const edit = new WorkspaceEdit();
  edit.replace(file, new Range(0, 0, document.lineCount, 0), text);
  return (await workspace.applyEdit(edit)) && (!document.isDirty || document.save());
}

async function askForFiles(present: string[]): Promise<string[] | undefined> {
  const found = await workspace.findFiles('**/*.{lef,tlef,lib,lef.gz,lib.gz}', '**/node_modules/**', MOST_FOUND);
  const files = [...new Set([...present, ...found.map(({ fsPath }) => fsPath).sort()])].map((path) => ({
    label: plain(workspace.asRelativePath(path)),
    description: kindOf(path) === 'liberty' ? 'Liberty' : 'LEF',
    picked: present.includes(path),
    path,
  }));
  const picks = await window.showQuickPick<QuickPickItem & { path?: string }>(
    [...files, { label: '$(folder-opened) Other files…', alwaysShow: true }],
    {
      title: 'Choose a library',
      placeHolder: 'Tick its LEF and Liberty files, or none for the built-in library',
      canPickMany: true,
    },
  );
  const paths = picks?.flatMap(({ path }) => path ?? []);
  if (!paths || paths.length === picks?.length) return paths;
  const filters = { 'LEF and Liberty': ['lef', 'tlef', 'lib', 'gz'] };
  const others = await window.showOpenDialog({ title: 'Choose a library', canSelectMany: true, filters });
  return others && [...new Set([...paths, ...others.map(({ fsPath }) => fsPath)])];
}
