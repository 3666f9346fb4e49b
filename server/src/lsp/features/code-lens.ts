import { CodeLensRefreshRequest, type ServerCapabilities } from 'vscode-languageserver/node';
import { plain } from '../../base/wording';
import { cancellable } from '../cancellation';
import { rangeOf } from '../convert';
import { EXPORT_LAYOUT, SHOW_LAYOUT } from '../protocol';
import type { Session } from '../session';

export function serveCodeLenses({ connection, documents, service, capabilities }: Session): ServerCapabilities {
  service.onInspected((_, byOthers) => {
    if (byOthers && capabilities.workspace?.codeLens?.refreshSupport)
      connection.sendRequest(CodeLensRefreshRequest.type).catch(() => undefined);
  });
  connection.onCodeLens(async ({ textDocument: { uri } }, token) => {
    const lenses = await cancellable(token, (signal) => service.lenses(documents.pathOf(uri), signal));
    return lenses.map(({ range, title, target, writes }) => ({
      range: rangeOf(range),
      command: target
        ? {
            title: plain(title),
            command: writes ? EXPORT_LAYOUT : SHOW_LAYOUT,
            arguments: [uri, target, ...(writes ? [writes] : [])],
          }
        : { title: plain(title), command: '' },
    }));
  });
  return { codeLensProvider: {} };
}
