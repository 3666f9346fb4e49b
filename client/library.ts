import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { type QuickPickItem, type Uri, window, workspace } from 'vscode';
import { plain } from '../server/src/base/wording';
import { kindOf, SETTINGS_NAME } from '../server/src/tools/job/file-kind';
import { isWithin, pathFrom } from '../server/src/tools/job/paths';
import { nearestSettings } from '../server/src/tools/job/project';
import { SettingsFile } from './settings-file';

const MOST_FOUND = 200;

/** Asks for LEF and Liberty files, and writes them into the design's slicewright.json with all else in it kept. */
export async function chooseLibrary(source: Uri): Promise<void> {
  const root = workspace.getWorkspaceFolder(source)?.uri.fsPath;
  const isVisible = (path: string): boolean => workspace.isTrusted || (root !== undefined && isWithin(path, root));
  const existing = nearestSettings(source.fsPath, (path) => isVisible(path) && existsSync(path));
  const file = new SettingsFile(existing ?? join(root ?? dirname(source.fsPath), SETTINGS_NAME));
  const folder = dirname(file.uri.fsPath);
  const stored = await file.read();
  if (!stored) return;
  const present = [stored.lef, stored.lib]
    .flat()
    .flatMap((path) => (typeof path === 'string' ? pathFrom(folder, path) : []));
  const chosen = await askForFiles(present);
  if (!chosen) return;

  const written = (path: string): string =>
    isWithin(path, root ?? folder) ? relative(folder, path).replaceAll('\\', '/') : path;
  const edits = ['lef', 'lib'].map((key) => {
    const paths = chosen.filter((path) => (kindOf(path) === 'liberty') === (key === 'lib')).map(written);
    return { path: [key], value: paths.length > 0 ? paths : undefined };
  });
  const what = chosen.length > 0 ? 'names the library' : 'uses the built-in library';
  if (await file.edit(edits)) void window.showInformationMessage(`${file.name} now ${what}.`);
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
