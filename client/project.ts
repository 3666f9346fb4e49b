import { existsSync, readFileSync } from 'node:fs';
import { commands, type ExtensionContext, StatusBarAlignment, Uri, window, workspace } from 'vscode';
import { SourceFile } from '../server/src/base/source';
import { SHOW_LAYOUT } from '../server/src/lsp/protocol';
import { type Flow, flowAt, projectIn } from '../server/src/tools/job/foreign/find';

const GREETED = 'greeted';
const LAY_OUT = 'Lay It Out';

const DISK = {
  exists: existsSync,
  text(path: string): SourceFile {
    try {
      return new SourceFile(path, readFileSync(path, 'utf8'));
    } catch {
      return new SourceFile(path, '');
    }
  },
};

/** The Tiny Tapeout or LibreLane project that a folder of the workspace is. */
export function workspaceProject(): { uri: Uri; flow: Flow } | undefined {
  const [path] = (workspace.workspaceFolders ?? []).flatMap(({ uri }) => projectIn(uri.fsPath, DISK) ?? []);
  return path ? { uri: Uri.file(path), flow: flowAt(path, DISK)! } : undefined;
}

/** Offers to lay the project out: once in a message, and from then on in the status bar. */
export async function greetProject({ subscriptions, workspaceState }: ExtensionContext): Promise<void> {
  const project = workspaceProject();
  if (!project) return;
  const status = window.createStatusBarItem('slicewright.project', StatusBarAlignment.Right, 201);
  subscriptions.push(status);
  const command = { title: LAY_OUT, command: SHOW_LAYOUT, arguments: [project.uri] };
  const tooltip = 'Slicewright: lay the project out';
  Object.assign(status, { name: 'Slicewright: Project', text: `$(play) ${project.flow}`, tooltip, command }).show();
  if (workspaceState.get(GREETED)) return;
  await workspaceState.update(GREETED, true);
  const message = `This is a ${project.flow} project, which Slicewright can lay out as it is.`;
  if (await window.showInformationMessage(message, LAY_OUT)) await commands.executeCommand(SHOW_LAYOUT, project.uri);
}
