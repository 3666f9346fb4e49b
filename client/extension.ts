import { commands, type ExtensionContext, Uri, window } from 'vscode';
import type { Target } from '../server/src/base/target';
import { EXPORT_LAYOUT, SHOW_LAYOUT } from '../server/src/lsp/protocol';
import { defaultTool, kindOf } from '../server/src/tools/job/file-kind';
import { followCursor } from './cursor';
import { Datapaths } from './datapaths';
import { openExample } from './examples';
import { exportResult, writeAndOpen } from './export';
import { adoptUnclaimedFiles } from './languages';
import { chooseLibrary } from './library';
import { Panels } from './panels';
import { isServed, Server } from './server';

let running: Server | undefined;

/** Libraries and settings are no designs of their own. */
function isAuxiliary({ path }: Uri): boolean {
  return ['lef', 'liberty', 'settings'].includes(kindOf(path) ?? '');
}

export function activate(context: ExtensionContext): void {
  const server = (running = new Server(context));
  const panels = new Panels(context, server);
  const datapaths = new Datapaths(context, server, panels);
  adoptUnclaimedFiles(context);

  const focused = (): Uri | undefined => {
    const document = window.activeTextEditor?.document;
    return document && isServed(document) && !isAuxiliary(document.uri) ? document.uri : datapaths.source;
  };
  /** A command is about the design that it names, or the one in the panel in front, or the one being edited. */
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
  context.subscriptions.push(
    followCursor(server, panels),
    commands.registerCommand(
      SHOW_LAYOUT,
      onDesign((source, target = usualTarget(source)) => panels.show(source, target)),
    ),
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
