import { basename } from 'node:path';
import { commands, type ExtensionContext, Uri, ViewColumn, window, workspace } from 'vscode';
import type { Target } from '../server/src/base/target';
import { CANCEL_ALL, START_OVER, EXPORT_LAYOUT, EXPORT_VIEWS, SET_UP, SHOW_LAYOUT } from '../server/src/lsp/protocol';
import { defaultTool, kindOf } from '../server/src/tools/job/file-kind';
import { PROJECT_NAMES } from '../server/src/tools/job/foreign/find';
import { followCursor } from './cursor';
import { Datapaths } from './datapaths';
import { openExample } from './examples';
import { exportResult, writeAndOpen } from './export';
import { adoptUnclaimedFiles } from './languages';
import { chooseLibrary } from './library';
import { Panels } from './panels';
import { greetProject, workspaceProject } from './project';
import { isServed, Server } from './server';
import { setUpProject } from './set-up';
import { exportViews } from './views';

let running: Server | undefined;

/** Libraries, constraints and settings are no designs of their own. */
function isAuxiliary({ path }: Uri): boolean {
  return ['lef', 'liberty', 'sdc', 'settings'].includes(kindOf(path) ?? '') && !PROJECT_NAMES.includes(basename(path));
}

export function activate(context: ExtensionContext): void {
  const server = (running = new Server(context));
  const panels = new Panels(context, server);
  const datapaths = new Datapaths(context, server, panels);
  adoptUnclaimedFiles(context);
  void greetProject(context);

  const focused = (): Uri | undefined => {
    const document = window.activeTextEditor?.document;
    if (document && isServed(document) && !isAuxiliary(document.uri)) return document.uri;
    return datapaths.source ?? workspaceProject()?.uri;
  };
  /** A command is about the design that it names, or the one in the panel in front, or the one being edited, or the workspace's. */
  const onDesign =
    (action: (source: Uri, target?: Target, path?: string) => unknown) =>
    (given?: string | Uri, named?: Target, path?: string): unknown => {
      const own = typeof given === 'string' ? Uri.parse(given) : given?.scheme === 'file' ? given : undefined;
      const shown = own ? undefined : panels.active?.subject;
      const source = own ?? (shown ? Uri.parse(shown.uri) : focused());
      if (source?.scheme !== 'file')
        return void window.showInformationMessage(source ? 'Save the design as a file first.' : 'Open a design first.');
      // Menus pass their own second argument.
      return action(source, named?.tool ? named : shown?.target, path);
    };
  const usualTarget = ({ fsPath }: Uri): Target => ({ tool: defaultTool(fsPath) });
  /** All the files of a project share one layout, which is that of its top's file. */
  const designOf = async (source: Uri, { tool }: Target): Promise<Uri> =>
    tool === 'layout' ? Uri.file((await server.placesOf(source)).design) : source;
  context.subscriptions.push(
    followCursor(server, panels),
    commands.registerCommand(
      SHOW_LAYOUT,
      onDesign(async (source, target = usualTarget(source)) => {
        const design = panels.showing(source, target) ? source : await designOf(source, target);
        if (window.visibleTextEditors.length === 0 && target.tool === 'layout')
          await window.showTextDocument(design, { viewColumn: ViewColumn.One, preview: false });
        panels.show(design, target);
      }),
    ),
    commands.registerCommand(
      EXPORT_VIEWS,
      onDesign(async (source, named) => {
        const { tool } = usualTarget(source);
        if (tool !== 'layout' && tool !== 'generate')
          return void window.showInformationMessage('Open a Verilog or RSG design first.');
        const target: Target = named?.tool === tool ? named : { tool };
        const design = await designOf(source, target);
        const panel = panels.showing(source, target) ?? panels.showing(design, target);
        return exportViews(server, panel?.exportable ?? { source: design, target });
      }),
    ),
    commands.registerCommand(SET_UP, (given?: string | Uri) => {
      const folder = workspace.workspaceFolders?.at(0)?.uri;
      return onDesign((source) => setUpProject(server, source))(
        given ?? (panels.active || focused() ? undefined : folder),
      );
    }),
    commands.registerCommand('slicewright.startOver', () => server.notify(START_OVER, {})),
    commands.registerCommand('slicewright.cancel', () => server.notify(CANCEL_ALL, {})),
    commands.registerCommand(
      EXPORT_LAYOUT,
      onDesign((source, target, path) => {
        const panel = target ? panels.showing(source, target) : panels.about(source);
        const request = panel?.exportable ?? { source, target: target ?? usualTarget(source) };
        return path ? writeAndOpen(server, request, path) : exportResult(server, request);
      }),
    ),
    commands.registerCommand('slicewright.chooseLibrary', onDesign(chooseLibrary)),
    commands.registerCommand('slicewright.openExample', (name?: string) => openExample(context, name)),
    // Not the README: VS Code would lint it as an extension's, and leave a warning among the user's problems.
    commands.registerCommand('slicewright.openManual', () =>
      commands.executeCommand('markdown.showPreview', Uri.joinPath(context.extensionUri, 'docs/editor.md')),
    ),
  );
}

export async function deactivate(): Promise<void> {
  if (running?.client.isRunning()) await running.client.stop();
}
