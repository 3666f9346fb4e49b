import { basename } from 'node:path';
import { Uri, window, workspace } from 'vscode';
import { ExecuteCommandRequest } from 'vscode-languageclient/node';
import { endingOf, formatsOf, type Target } from '../server/src/base/target';
import { plain } from '../server/src/base/wording';
import { WRITE_LAYOUT, type WriteResult, type WriteTarget } from '../server/src/lsp/protocol';
import { isReadOnly, reasonFor } from '../server/src/runtime/files';
import { endingsFor } from '../server/src/tools/job/file-kind';
import type { PictureFormat } from '../webview/messages';
import { tellOutcome } from './outcome';
import type { Server } from './server';

export interface Export {
  source: Uri;
  target: Target;
  /** The panel that shows the design. What it shows is what is written. */
  panel?: string;
  /** The endings that the panel's result can be written as. */
  formats?: string[];
  /** The path that the design itself names for its output. */
  suggestion?: string;
  picture?(format: PictureFormat): Promise<Uint8Array | undefined>;
}

/** Asks for a format and a place, and writes there. */
export async function exportResult(server: Server, request: Export): Promise<void> {
  const { source, target, suggestion, picture, formats = endingsFor(target.tool, source.fsPath) } = request;
  const results = Object.entries(formatsOf(target.tool))
    .filter(([ending]) => formats.includes(ending))
    .map(([ending, label]) => ({ label, description: ending }));
  const pictures = [
    { label: 'This view as SVG', description: '.svg', format: 'svg' as const },
    { label: 'What is in sight as PNG', description: '.png', format: 'png' as const },
  ];
  const choice = await window.showQuickPick<{ label: string; description: string; format?: PictureFormat }>(
    picture ? [...results.filter(({ description }) => description !== '.svg'), ...pictures] : results,
    { title: plain(`Export ${target.subject ?? basename(source.fsPath)}`), placeHolder: 'Format' },
  );
  if (!choice) return;
  const { description: ending, format } = choice;
  const stem = source.fsPath.replace(/(\.\w+)?(\.gz)?$/, '');
  const parts = [target.subject?.replace(/[^\w-]/g, '_'), source.fsPath.endsWith(ending) ? target.tool : undefined];
  const own = [stem, ...parts.filter((part) => part && part !== basename(stem))].join('.') + ending;
  const file = await askWhere(suggestion?.toLowerCase().endsWith(ending) ? suggestion : own);
  if (!file) return;
  if (format && picture) tellOutcome(await writePicture(file, await picture(format)));
  else await write(server, request, file, ending);
}

/** Behind a lens that leads from one file to the next. The suggested path gives the format, whatever name is chosen. */
export async function writeAndOpen(server: Server, request: Export, path: string): Promise<void> {
  const format = endingOf(path, Object.keys(formatsOf(request.target.tool)));
  const file = await askWhere(path);
  if (file && (await write(server, request, file, format))) await window.showTextDocument(file);
}

function askWhere(path: string): Thenable<Uri | undefined> {
  return window.showSaveDialog({ title: 'Export', defaultUri: Uri.file(path) });
}

async function write(server: Server, { source, target, panel }: Export, file: Uri, format?: string): Promise<boolean> {
  const what: WriteTarget = { ...target, panel, format };
  const request = { command: WRITE_LAYOUT, arguments: [source.toString(), what, file.fsPath] };
  const result = (await server.client.sendRequest(ExecuteCommandRequest.type, request)) as WriteResult;
  tellOutcome(result);
  return result.written.length > 0;
}

async function writePicture(file: Uri, bytes?: Uint8Array): Promise<WriteResult> {
  if (!bytes) return { written: [], errors: [] };
  try {
    if (isReadOnly(file.fsPath)) throw new Error('it is read-only');
    await workspace.fs.writeFile(file, bytes);
    return { written: [file.fsPath], errors: [] };
  } catch (error) {
    return { written: [], errors: [`${file.fsPath} cannot be written: ${reasonFor(error)}.`] };
  }
}
