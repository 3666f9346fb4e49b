import { CodeLensRefreshRequest, type ServerCapabilities } from 'vscode-languageserver/node';
import { plain } from '../../base/wording';
import { rangeOf } from '../convert';
import { EXPORT_LAYOUT, SHOW_LAYOUT } from '../protocol';
import type { Session } from '../session';

export function serveCodeLenses({ connection, documents, designs, capabilities }: Session): ServerCapabilities {
  designs.onInspected((_, byOthers) => {
    if (byOthers && capabilities.workspace?.codeLens?.refreshSupport)
      connection.sendRequest(CodeLensRefreshRequest.type).catch(() => undefined);
  });
  connection.onCodeLens(async ({ textDocument: { uri } }, token) => {
    const file = documents.pathOf(uri);
    return (await designs.ask(file, token, 'lenses', file)).map(({ range, title, target, writes }) => ({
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
