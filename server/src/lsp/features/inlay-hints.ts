import type { ServerCapabilities } from 'vscode-languageserver/node';
import { cancellable } from '../cancellation';
import { positionOf } from '../convert';
import type { Session } from '../session';

export function serveInlayHints({
  connection,
  documents,
  service,
  options,
  capabilities,
}: Session): ServerCapabilities {
  service.onInspected((_, byOthers) => {
    if (byOthers && options.inlayHints && capabilities.workspace?.inlayHint?.refreshSupport)
      connection.languages.inlayHint.refresh().catch(() => undefined);
  });
  connection.languages.inlayHint.on(async ({ textDocument, range }, token) => {
    const hints = await cancellable(token, (signal) =>
      service.hints(documents.sourceRangeOf(textDocument, range), signal),
    );
    return hints.map(({ place, label }) => ({ position: positionOf(place), label, paddingLeft: true }));
  });
  return { inlayHintProvider: true };
}
