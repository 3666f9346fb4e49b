import {
  type CompletionItem,
  CompletionItemKind,
  InsertTextFormat,
  type ServerCapabilities,
} from 'vscode-languageserver/node';
import type { Completion, NameKind } from '../../tools/job/annotations';
import { cancellable } from '../cancellation';
import { knownKind, rangeOf } from '../convert';
import type { Session } from '../session';

const KINDS: Record<NameKind, CompletionItemKind> = {
  module: CompletionItemKind.Module,
  cell: CompletionItemKind.Class,
  instance: CompletionItemKind.Reference,
  function: CompletionItemKind.Function,
  variable: CompletionItemKind.Variable,
  parameter: CompletionItemKind.Constant,
  port: CompletionItemKind.Interface,
  block: CompletionItemKind.Struct,
  keyword: CompletionItemKind.Keyword,
};

export function serveCompletion({ connection, documents, service, capabilities }: Session): ServerCapabilities {
  const { completionItem, completionItemKind } = capabilities.textDocument?.completion ?? {};
  const itemOf = ({ label, kind, detail, text, snippet, replaces }: Completion): CompletionItem => {
    const isSnippet = snippet !== undefined && completionItem?.snippetSupport;
    const insertText = isSnippet ? snippet : text;
    return {
      label,
      kind: knownKind(KINDS[kind], completionItemKind?.valueSet, CompletionItemKind.Variable),
      detail,
      insertText,
      insertTextFormat: isSnippet ? InsertTextFormat.Snippet : undefined,
      textEdit: replaces && { range: rangeOf(replaces.range), newText: insertText ?? label },
      // The client matches all the text that is replaced, with its backslash.
      filterText: replaces?.text.startsWith('\\') ? `\\${label}` : undefined,
    };
  };
  connection.onCompletion(async (params, token) => {
    const { items, cutAt } = await cancellable(token, (signal) =>
      service.completions(documents.placeOf(params), signal),
    );
    return { isIncomplete: cutAt !== undefined, items: items.map(itemOf) };
  });
  return { completionProvider: { triggerCharacters: ['.', '`'] } };
}
