import type { ServerCapabilities } from 'vscode-languageserver/node';
import { pathOf } from '../convert';
import type { Session } from '../session';

export function serveFolding({ connection, designs }: Session): ServerCapabilities {
  connection.onFoldingRanges(async ({ textDocument: { uri } }) => {
    const folds = await designs.ask(pathOf(uri), 'folds', pathOf(uri));
    // With no answer at all, the editor folds by indentation.
    return folds.length > 0
      ? folds.map(({ line, endLine }) => ({ startLine: line - 1, endLine: endLine - 1 }))
      : undefined;
  });
  return { foldingRangeProvider: true };
}
