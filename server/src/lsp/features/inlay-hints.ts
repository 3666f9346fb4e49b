import type { ServerCapabilities } from 'vscode-languageserver/node';
import { placeOf, positionOf } from '../convert';
import type { Session } from '../session';

export function serveInlayHints({ connection, designs, options, capabilities }: Session): ServerCapabilities {
  if (!options.inlayHints) return {};
  designs.onInspected((_, byOthers) => {
    if (byOthers && capabilities.workspace?.inlayHint?.refreshSupport)
      connection.languages.inlayHint.refresh().catch(() => undefined);
  });
  connection.languages.inlayHint.on(async ({ textDocument, range: { start, end } }) => {
    const range = {
      ...placeOf({ textDocument, position: start }),
      endLine: end.line + 1,
      endColumn: end.character + 1,
    };
    const hints = await designs.ask(range.file, 'hints', range);
    return hints.map(({ place, label }) => ({ position: positionOf(place), label, paddingLeft: true }));
  });
  return { inlayHintProvider: true };
}
