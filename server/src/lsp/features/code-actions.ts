import { CodeActionKind, type ServerCapabilities } from 'vscode-languageserver/node';
import { editOf, pathOf } from '../convert';
import { protocolDiagnostic } from '../diagnostics';
import type { Session } from '../session';

export function serveCodeActions({ connection, designs, board }: Session): ServerCapabilities {
  connection.onCodeAction(async ({ textDocument: { uri }, range: { start, end } }) => {
    await designs.settled(pathOf(uri));
    return board.of(pathOf(uri)).flatMap((diagnostic) => {
      const { fix, line, endLine } = diagnostic;
      if (!fix || endLine - 1 < start.line || line - 1 > end.line) return [];
      return {
        title: fix.title,
        kind: CodeActionKind.QuickFix,
        isPreferred: true,
        diagnostics: [protocolDiagnostic(diagnostic)],
        edit: editOf(fix.edits),
      };
    });
  });
  return { codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] } };
}
