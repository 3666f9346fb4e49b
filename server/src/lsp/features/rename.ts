import {
  LSPErrorCodes,
  ResponseError,
  type ServerCapabilities,
  type TextDocumentPositionParams,
} from 'vscode-languageserver/node';
import type { Renaming } from '../../jobs/guides/guide';
import { plain } from '../../model/wording';
import { editOf, placeOf, rangeOf } from '../convert';
import type { Session } from '../session';

export function serveRename({ connection, designs }: Session): ServerCapabilities {
  async function renaming(
    params: TextDocumentPositionParams,
    name?: string,
  ): Promise<Exclude<Renaming, { refusal: string }> | undefined> {
    const place = placeOf(params);
    const found = (await designs.ask(place.file, 'rename', place, name)).at(0);
    if (found && 'refusal' in found) throw new ResponseError(LSPErrorCodes.RequestFailed, plain(found.refusal));
    return found;
  }
  connection.onPrepareRename(async (params) => {
    const found = await renaming(params);
    return found && { range: rangeOf(found.range), placeholder: found.name };
  });
  connection.onRenameRequest(async (params) => {
    const found = await renaming(params, params.newName);
    return found && editOf(found.ranges.map((range) => ({ range, text: found.text })));
  });
  return { renameProvider: { prepareProvider: true } };
}
