import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import { Range, Uri, ViewColumn, type WebviewPanel, window } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { type LayoutUpdate, WATCH_LAYOUT, type WatchParams } from '../server/src/lsp/protocol';
import type { SourceRange } from '../server/src/model/source';
import type { FromPanel, ToPanel } from '../webview/messages';
import { exportLayout } from './export';

/** The picture of one design, beside its source. The server redraws it for as long as it is open. */
export class LayoutPanel {
  private readonly panel: WebviewPanel;

  constructor(
    readonly uri: Uri,
    extension: Uri,
    server: LanguageClient,
    onClosed: () => void,
  ) {
    const assets = Uri.joinPath(extension, 'dist');
    const where = { viewColumn: ViewColumn.Beside, preserveFocus: true };
    const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [assets] };
    this.panel = window.createWebviewPanel('slicewright.layout', `Layout of ${basename(uri.fsPath)}`, where, options);
    const { webview } = this.panel;
    const watch = (on: boolean): void =>
      void server.sendNotification(WATCH_LAYOUT, { uri: uri.toString(), watch: on } satisfies WatchParams);
    webview.onDidReceiveMessage((message: FromPanel) => {
      if (message.type === 'ready') watch(true);
      else if (message.type === 'export') void exportLayout(uri, server);
      else void revealSource(message.range);
    });
    this.panel.onDidDispose(() => {
      watch(false);
      onClosed();
    });
    const asset = (name: string): string => webview.asWebviewUri(Uri.joinPath(assets, name)).toString();
    const nonce = randomUUID();
    webview.html = `<!doctype html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'">
          <link rel="stylesheet" href="${asset('webview.css')}">
        </head>
        <body><script nonce="${nonce}" src="${asset('webview.js')}"></script></body>
      </html>`;
  }

  get isActive(): boolean {
    return this.panel.active;
  }

  reveal(): void {
    this.panel.reveal(undefined, true);
  }

  update({ state, message, scene }: LayoutUpdate): void {
    void this.panel.webview.postMessage({ state, message, scene } satisfies ToPanel);
  }
}

async function revealSource({ file, line, column, endLine, endColumn }: SourceRange): Promise<void> {
  const uri = Uri.file(file);
  const viewColumn =
    window.visibleTextEditors.find(({ document }) => document.uri.fsPath === uri.fsPath)?.viewColumn ?? ViewColumn.One;
  await window.showTextDocument(uri, {
    viewColumn,
    preserveFocus: true,
    selection: new Range(line - 1, column - 1, endLine - 1, endColumn - 1),
  });
}
