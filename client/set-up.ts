import { existsSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { commands, type QuickPickItem, Uri, window, workspace } from 'vscode';
import { plain, plural } from '../server/src/base/wording';
import { SET_UP_CHOICES, SHOW_LAYOUT } from '../server/src/lsp/protocol';
import type { SetUpChoices, TopChoice } from '../server/src/tools/job/choices';
import { isWithin } from '../server/src/tools/job/paths';
import type { SettingEdit } from '../webview/messages';
import type { Server } from './server';
import { SettingsFile } from './settings-file';

const TITLE = 'Set up a project';
const USUAL_PERIOD = '20';

/** Asks for the kit, the top and the clock, writes them into slicewright.json, and lays the design out. */
export async function setUpProject(server: Server, source: Uri): Promise<void> {
  const root = workspace.getWorkspaceFolder(source)?.uri;
  const params = { uri: source.toString(), folders: root ? [root.toString()] : [] };
  const choices = await server.request<SetUpChoices | null>(SET_UP_CHOICES, params);
  if (!choices) return void window.showErrorMessage('The files of the project could not be looked through.');
  const file = new SettingsFile(choices.settingsPath);
  if (!choices.foreign && choices.tops.length === 0)
    return void window.showInformationMessage(
      'There is no Verilog module with ports here. Write one, or open its folder.',
    );
  if (!(await file.read())) return;
  const folder = dirname(file.uri.fsPath);
  const written = (path: string): string =>
    isWithin(path, root?.fsPath ?? folder) ? relative(folder, path).replaceAll('\\', '/') || '.' : path;

  const kit = await askForKit(choices, written);
  if (!kit) return;
  const top = choices.foreign ? undefined : await askForTop(choices.tops);
  const timing = top && (await askForTiming(top, choices.constraints, written));
  if (!choices.foreign && !timing) return;
  const design = top
    ? [
        { path: ['top'], value: top.name },
        { path: ['sources'], value: top.sources.map(written) },
      ]
    : [];
  if (!(await file.edit([{ path: ['pdk'], value: kit.pdk }, ...design, ...(timing ?? [])]))) return;
  void window.showInformationMessage(`${file.name} now describes ${plain(top?.name ?? 'the kit')}.`);
  await commands.executeCommand(SHOW_LAYOUT, top ? Uri.file(top.file) : source);
}

function pick<T extends QuickPickItem>(items: T[], placeHolder: string): Thenable<T | undefined> {
  return window.showQuickPick(items, { title: TITLE, placeHolder, ignoreFocusOut: true, matchOnDescription: true });
}

/** Without a `pdk`, the built-in cells or the project's own library are used. */
async function askForKit(
  { kits, foreign }: SetUpChoices,
  written: (path: string) => string,
): Promise<{ pdk?: string } | undefined> {
  const installed = kits.filter(({ folder }) => folder);
  const choice = await pick<QuickPickItem & { pdk?: string; advice?: string; browses?: boolean }>(
    [
      ...installed.map(({ name, folder }) => ({ label: plain(name), description: plain(folder!), pdk: name })),
      { label: '$(folder-opened) A kit in another folder…', browses: true },
      ...(foreign ? [] : [{ label: 'No kit', description: 'the built-in cells, to try things out' }]),
      ...kits.flatMap(({ name, folder, advice }) =>
        folder ? [] : { label: plain(name), description: 'not installed', advice },
      ),
    ],
    foreign?.kit ? plain(`The process kit. This ${foreign.flow} project is for ${foreign.kit}.`) : 'The process kit',
  );
  if (choice?.advice) return void window.showInformationMessage(plain(choice.advice), { modal: true });
  if (!choice?.browses) return choice;
  const found = await window.showOpenDialog({
    title: "The kit's folder, such as sky130A",
    canSelectFolders: true,
    canSelectFiles: false,
  });
  if (!found) return undefined;
  // The folder may be the one above, as PDK_ROOT is.
  const within = kits.map(({ name }) => join(found[0].fsPath, name)).filter((path) => existsSync(path));
  const asked =
    foreign || within.length < 2
      ? undefined
      : pick(
          within.map((path) => ({ label: plain(basename(path)), path })),
          'The process kit',
        );
  const path = asked ? (await asked)?.path : (within.at(0) ?? found[0].fsPath);
  return path === undefined ? undefined : { pdk: written(path) };
}

async function askForTop(tops: TopChoice[]): Promise<TopChoice | undefined> {
  const items = tops.map((top) => {
    const { name, file, sources, isInstantiated } = top;
    const more = sources.length > 1 ? ` and ${plural(sources.length - 1, 'more file')}` : '';
    const description = `${workspace.asRelativePath(file)}${more}${isInstantiated ? ', used in another module' : ''}`;
    return { label: plain(name), description: plain(description), top };
  });
  return (await pick(items, 'The top module'))?.top;
}

async function askForTiming(
  top: TopChoice,
  constraints: string[],
  written: (path: string) => string,
): Promise<SettingEdit[] | undefined> {
  const choice = await pick<QuickPickItem & { clock?: string; sdc?: string[] }>(
    [
      ...top.clocks.map((clock) => ({ label: plain(clock), description: 'input', clock })),
      ...constraints.map((path) => ({
        label: plain(basename(path)),
        description: plain(`the constraints in ${workspace.asRelativePath(path)}`),
        sdc: [written(path)],
      })),
      { label: 'No clock', description: 'timing is not closed' },
    ],
    plain(`The clock of ${top.name}`),
  );
  if (!choice) return undefined;
  const { clock, sdc } = choice;
  const typed = clock && (await askForPeriod(clock));
  if (clock && !typed) return undefined;
  const period = typed === 'min' ? typed : typed ? Number(typed) : undefined;
  return Object.entries({ clock, period, sdc }).map(([key, value]) => ({ path: ['timing', key], value }));
}

async function askForPeriod(clock: string): Promise<string | undefined> {
  const isPeriod = (text: string): boolean => text.trim() === 'min' || (Number(text) >= 0.001 && Number(text) <= 1e9);
  const typed = await window.showInputBox({
    title: TITLE,
    prompt: plain(`The period of ${clock} in nanoseconds, or min for the shortest that can be met. 20 is 50 MHz.`),
    value: USUAL_PERIOD,
    ignoreFocusOut: true,
    validateInput: (text) => (isPeriod(text) ? undefined : 'Give a number of nanoseconds, such as 12.5, or min.'),
  });
  return typed?.trim();
}
