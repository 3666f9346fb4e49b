import { basename } from 'node:path';
import { Uri, window, workspace } from 'vscode';
import { ExecuteCommandRequest } from 'vscode-languageclient/node';
import { formatsOf, type Target } from '../server/src/base/target';
import { plain } from '../server/src/base/wording';
import { WRITE_LAYOUT, type WriteResult } from '../server/src/lsp/protocol';
import type { PictureFormat } from '../webview/messages';
import type { Server } from './server';

export interface Export {
  source: Uri;
  target: Target;
  /** The path that the design itself names for its output. */
  suggestion?: string;
  /** Where a panel shows the design. */
  picture?(format: PictureFormat): Promise<Uint8Array | undefined>;
}

/** Asks for a format and a place, and writes there. */
export async function exportResult(server: Server, request: Export): Promise<void> {
  const { source, target, suggestion, picture } = request;
  const results = Object.entries(formatsOf(target.tool)).map(([ending, label]) => ({ label, description: ending }));
  const pictures = [
    { label: 'This view as SVG', description: '.svg', format: 'svg' as const },
    { label: 'What is in sight as PNG', description: '.png', format: 'png' as const },
  ];
  const choice = await window.showQuickPick<{ label: string; description: string; format?: PictureFormat }>(
    picture ? [...results.filter(({ description }) => description !== '.svg'), ...pictures] : results,
    { title: `Export ${basename(source.fsPath)}`, placeHolder: 'Format' },
  );
  if (!choice) return;
  const { description: ending, format } = choice;
  const stem = source.fsPath.replace(/(\.\w+)?(\.gz)?$/, '');
  const parts = [target.subject?.replace(/[^\w-]/g, '_'), source.fsPath.endsWith(ending) ? target.tool : undefined];
  const own = [stem, ...parts.filter((part) => part && part !== basename(stem))].join('.') + ending;
  const file = await askWhere(suggestion?.toLowerCase().endsWith(ending) ? suggestion : own);
  if (!file) return;
  if (!format || !picture) return void (await write(server, request, file));
  const bytes = await picture(format);
  if (bytes) await workspace.fs.writeFile(file, bytes);
  void window.showInformationMessage(outcomeOf(file, bytes !== undefined));
}

/** Behind a lens that leads from one file to the next. */
export async function writeAndOpen(server: Server, request: Export, path: string): Promise<void> {
  const file = await askWhere(path);
  if (file && (await write(server, request, file))) await window.showTextDocument(file);
}

function outcomeOf(file: Uri, isWritten: boolean): string {
  return isWritten ? plain(`Wrote ${basename(file.fsPath)}.`) : 'Nothing was written.';
}

function askWhere(path: string): Thenable<Uri | undefined> {
  return window.showSaveDialog({ title: 'Export', defaultUri: Uri.file(path) });
}

async function write(server: Server, { source, target }: Export, file: Uri): Promise<boolean> {
  const request = { command: WRITE_LAYOUT, arguments: [source.toString(), target, file.fsPath] };
  const { written, errors } = (await server.client.sendRequest(ExecuteCommandRequest.type, request)) as WriteResult;
  const outcome = outcomeOf(file, written.length > 0);
  void (errors.length > 0
    ? window.showErrorMessage(`${outcome} ${plain(errors[0])}`)
    : window.showInformationMessage(outcome));
  return written.length > 0;
}
