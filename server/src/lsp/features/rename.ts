import {
  type CancellationToken,
  LSPErrorCodes,
  ResponseError,
  type ServerCapabilities,
  type TextDocumentPositionParams,
} from 'vscode-languageserver/node';
import { plain } from '../../base/wording';
import type { Renaming } from '../../language/guides/guide';
import { cancellable } from '../cancellation';
import { rangeOf } from '../convert';
import type { Session } from '../session';

export function serveRename({ connection, documents, service, capabilities }: Session): ServerCapabilities {
  async function renaming(
    params: TextDocumentPositionParams,
    token: CancellationToken,
    name?: string,
  ): Promise<Exclude<Renaming, { refusal: string }> | undefined> {
    const found = await cancellable(token, (signal) => service.rename(documents.placeOf(params), name, signal));
    if (found === 'edited') throw new ResponseError(LSPErrorCodes.ContentModified, 'The text has changed meanwhile.');
    if (found && 'refusal' in found) throw new ResponseError(LSPErrorCodes.RequestFailed, plain(found.refusal));
    return found;
  }
  connection.onPrepareRename(async (params, token) => {
    const found = await renaming(params, token);
    return found && { range: rangeOf(found.range), placeholder: found.name };
  });
  connection.onRenameRequest(async (params, token) => {
    const found = await renaming(params, token, params.newName);
    return found && documents.editOf(found.ranges.map((range) => ({ range, text: found.text })));
  });
  return { renameProvider: capabilities.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true };
}
