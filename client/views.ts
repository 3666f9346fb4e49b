import { dirname, join } from 'node:path';
import { commands, type QuickPickItem, Uri, window, workspace } from 'vscode';
import { ExecuteCommandRequest } from 'vscode-languageclient/node';
import { plain, plural } from '../server/src/base/wording';
import { WRITE_LAYOUT, type WriteResult, type WriteTarget } from '../server/src/lsp/protocol';
import type { Export } from './export';
import { tellOutcome } from './outcome';
import type { Server } from './server';

const TITLE = 'Export views for tape-out';

/** Writes all that a flow above takes of a block, and shows the summary of its checks that goes with them. */
export async function exportViews(server: Server, { source, target, panel }: Export): Promise<void> {
  const { settingsPath } = await server.placesOf(source);
  const folder = await askForFolder(join(dirname(settingsPath), 'views'), target.tool === 'layout');
  if (!folder) return;
  const what: WriteTarget = { ...target, panel, views: true };
  const request = { command: WRITE_LAYOUT, arguments: [source.toString(), what, folder] };
  const result = await server.request<WriteResult>(ExecuteCommandRequest.method, request);
  tellOutcome(result, `${plural(result.written.length, 'file')} to ${workspace.asRelativePath(folder)}`);
  const summary = result.written.find((path) => path.endsWith('.checks.md'));
  if (summary) await commands.executeCommand('markdown.showPreview', Uri.file(summary));
}

async function askForFolder(usual: string, isLayout: boolean): Promise<string | undefined> {
  const choice = await window.showQuickPick<QuickPickItem & { folder?: string }>(
    [
      {
        label: plain(workspace.asRelativePath(usual)),
        description: isLayout
          ? 'GDSII, LEF, DEF, netlists, timing, and a summary of the checks'
          : 'GDSII, LEF, netlists and timing',
        folder: usual,
      },
      { label: '$(folder-opened) Another folder…' },
    ],
    { title: TITLE, placeHolder: 'Folder' },
  );
  if (!choice || choice.folder) return choice?.folder;
  const options = { title: TITLE, defaultUri: Uri.file(dirname(usual)), canSelectFolders: true, canSelectFiles: false };
  return (await window.showOpenDialog(options))?.[0].fsPath;
}
