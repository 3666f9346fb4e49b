import { commands, type ExtensionContext, Uri, window } from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import { LAYOUT_UPDATE, type LayoutUpdate, SHOW_LAYOUT } from '../server/src/lsp/protocol';
import { exportLayout } from './export';
import { LayoutPanel } from './panel';

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const server = new LanguageClient(
    'slicewright',
    'Slicewright',
    { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc },
    {
      documentSelector: [
        { scheme: 'file', language: 'verilog' },
        { scheme: 'file', language: 'systemverilog' },
        { scheme: 'file', pattern: '**/*.{lef,tlef,lib}' },
      ],
    },
  );
  client = server;
  const panels = new Map<string, LayoutPanel>();
  /** The design that a command is about: the one it names, the one in the panel in front, or the one being edited. */
  const onDesign =
    (action: (uri: Uri) => unknown) =>
    (given?: string | Uri): unknown => {
      const shown = [...panels.values()].find((panel) => panel.isActive)?.uri;
      const uri =
        typeof given === 'string'
          ? Uri.parse(given)
          : given?.scheme === 'file'
            ? given
            : (shown ?? window.activeTextEditor?.document.uri);
      return uri?.scheme === 'file'
        ? action(uri)
        : window.showInformationMessage('Open a saved Verilog netlist first.');
    };
  const show = (uri: Uri): void => {
    const key = uri.toString();
    const open = panels.get(key);
    if (open) open.reveal();
    else panels.set(key, new LayoutPanel(uri, context.extensionUri, server, () => panels.delete(key)));
  };
  context.subscriptions.push(
    commands.registerCommand(SHOW_LAYOUT, onDesign(show)),
    commands.registerCommand(
      'slicewright.exportLayout',
      onDesign((uri) => exportLayout(uri, server)),
    ),
    server.onNotification(LAYOUT_UPDATE, (update: LayoutUpdate) => panels.get(update.uri)?.update(update)),
  );
  await server.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
