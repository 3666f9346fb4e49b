import type { ServerCapabilities } from 'vscode-languageserver/node';
import { cancellable } from '../cancellation';
import type { Session } from '../session';

export function serveFolding({ connection, documents, service, capabilities }: Session): ServerCapabilities {
  const { rangeLimit } = capabilities.textDocument?.foldingRange ?? {};
  connection.onFoldingRanges(async ({ textDocument: { uri } }, token) => {
    const file = documents.pathOf(uri);
    const folds = (await cancellable(token, (signal) => service.folds(file, signal))).slice(0, rangeLimit);
    // With no answer at all, the editor folds by indentation.
    return folds.length > 0
      ? folds.map(({ line, endLine }) => ({ startLine: line - 1, endLine: endLine - 1 }))
      : undefined;
  });
  return { foldingRangeProvider: true };
}
