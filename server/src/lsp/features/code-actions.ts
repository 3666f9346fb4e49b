import { type CodeAction, CodeActionKind, type Command, type ServerCapabilities } from 'vscode-languageserver/node';
import { cancellable } from '../cancellation';
import { asPublished } from '../diagnostics';
import { APPLY_FIX } from '../protocol';
import type { Session } from '../session';

export function serveCodeActions(session: Session): ServerCapabilities {
  const { connection, capabilities, documents, service } = session;
  const { codeActionLiteralSupport, isPreferredSupport } = capabilities.textDocument?.codeAction ?? {};
  if (!codeActionLiteralSupport && !capabilities.workspace?.applyEdit) return {};
  connection.onCodeAction(async ({ textDocument, range, context: { only } }, token) => {
    if (only && !only.some((kind) => kind === CodeActionKind.QuickFix || kind === CodeActionKind.Empty)) return [];
    const lines = documents.sourceRangeOf(textDocument, range);
    return (await cancellable(token, (signal) => service.quickFixes(lines, signal))).map(
      (diagnostic): CodeAction | Command => {
        const { fix } = diagnostic;
        const [title, edit] = [fix.title, documents.editOf(fix.edits)];
        if (!codeActionLiteralSupport) return { title, command: APPLY_FIX, arguments: [edit] };
        const diagnostics = [asPublished(session, diagnostic)];
        return {
          title,
          kind: CodeActionKind.QuickFix,
          isPreferred: isPreferredSupport || undefined,
          diagnostics,
          edit,
        };
      },
    );
  });
  return { codeActionProvider: codeActionLiteralSupport ? { codeActionKinds: [CodeActionKind.QuickFix] } : true };
}
