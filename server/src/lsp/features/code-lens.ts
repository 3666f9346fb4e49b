import { CodeLensRefreshRequest, type Command, type ServerCapabilities } from 'vscode-languageserver/node';
import { plain } from '../../base/wording';
import type { Lens } from '../../tools/job/annotations';
import { cancellable } from '../cancellation';
import { rangeOf } from '../convert';
import { EXPORT_LAYOUT, EXPORT_VIEWS, SET_UP, SHOW_LAYOUT } from '../protocol';
import type { Session } from '../session';

/** VS Code drops a refresh if the editor loses the focus just then, and an old verdict must not be left standing. */
const AGAIN_MILLISECONDS = 2000;
const ACTIONS = { 'set up': SET_UP, 'export views': EXPORT_VIEWS };

export function serveCodeLenses({ connection, documents, service, capabilities }: Session): ServerCapabilities {
  const refresh = (): void => {
    if (capabilities.workspace?.codeLens?.refreshSupport)
      connection.sendRequest(CodeLensRefreshRequest.type).catch(() => undefined);
  };
  service.onInspected((_, byOthers) => byOthers && refresh());
  let again: NodeJS.Timeout | undefined;
  service.onStandings(() => {
    refresh();
    clearTimeout(again);
    again = setTimeout(refresh, AGAIN_MILLISECONDS).unref();
  });
  const commandOf = ({ title, target, writes, design, action }: Lens, uri: string): Command => {
    if (!target && !action) return { title: plain(title), command: '' };
    return {
      title: plain(title),
      command: action ? ACTIONS[action] : writes ? EXPORT_LAYOUT : SHOW_LAYOUT,
      arguments: [design ? documents.uriOf(design) : uri, ...(target ? [target] : []), ...(writes ? [writes] : [])],
    };
  };
  connection.onCodeLens(async ({ textDocument: { uri } }, token) => {
    const lenses = await cancellable(token, (signal) => service.lenses(documents.pathOf(uri), signal));
    return lenses.map((lens) => ({ range: rangeOf(lens.range), command: commandOf(lens, uri) }));
  });
  return { codeLensProvider: {} };
}
