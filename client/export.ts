import { basename } from 'node:path';
import { type Uri, window } from 'vscode';
import { ExecuteCommandRequest, type LanguageClient } from 'vscode-languageclient/node';
import { WRITE_LAYOUT, type WriteResult } from '../server/src/lsp/protocol';

/** Notifications turn `[text](command:...)` into a link, and messages quote the user's names. */
function plain(text: string): string {
  return text.replaceAll('](', '] (');
}

export async function exportLayout(design: Uri, server: LanguageClient): Promise<void> {
  const target = await window.showSaveDialog({
    title: 'Export layout',
    defaultUri: design.with({ path: design.path.replace(/(\.\w+)?$/, '.def') }),
    filters: { DEF: ['def'], GDSII: ['gds'], CIF: ['cif'], SVG: ['svg'], 'LEF of the cells': ['lef'] },
  });
  if (!target) return;
  const request = { command: WRITE_LAYOUT, arguments: [design.toString(), target.fsPath] };
  const { written, errors } = (await server.sendRequest(ExecuteCommandRequest.type, request)) as WriteResult;
  const outcome = written.length > 0 ? `Wrote ${basename(target.fsPath)}.` : 'Nothing was written.';
  void (errors.length > 0
    ? window.showErrorMessage(plain(`${outcome} ${errors[0]}`))
    : window.showInformationMessage(plain(outcome)));
}
