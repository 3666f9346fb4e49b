import { type CodeAction, CodeActionKind, type Range } from 'vscode-languageserver/node';
import { groupBy } from '../model/collections';
import type { Diagnostic } from '../model/diagnostic';
import { pathOf, rangeOf, uriOf } from './convert';
import { protocolDiagnostic } from './diagnostics';

export function quickFixes(uri: string, { start, end }: Range, diagnostics: Diagnostic[]): CodeAction[] {
  return diagnostics.flatMap((diagnostic) => {
    const { fix, file, line, endLine } = diagnostic;
    if (!fix || file !== pathOf(uri) || endLine - 1 < start.line || line - 1 > end.line) return [];
    const changes = Object.fromEntries(
      Array.from(
        groupBy(fix.edits, ({ range }) => uriOf(range.file)),
        ([target, edits]) => [target, edits.map(({ range, text }) => ({ range: rangeOf(range), newText: text }))],
      ),
    );
    return [
      {
        title: fix.title,
        kind: CodeActionKind.QuickFix,
        isPreferred: true,
        diagnostics: [protocolDiagnostic(diagnostic)],
        edit: { changes },
      },
    ];
  });
}
