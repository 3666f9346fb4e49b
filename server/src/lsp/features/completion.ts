import {
  type CompletionItem,
  CompletionItemKind,
  InsertTextFormat,
  type ServerCapabilities,
} from 'vscode-languageserver/node';
import { MOST_ENTRIES } from '../../language/guides/guide';
import type { Completion, NameKind } from '../../tools/job/annotations';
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

export function serveCompletion({ connection, documents, designs, capabilities }: Session): ServerCapabilities {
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
    const place = documents.placeOf(params);
    const offers = await designs.ask(place.file, token, 'completions', place);
    return { isIncomplete: offers.length > MOST_ENTRIES.completions, items: offers.map(itemOf) };
  });
  return { completionProvider: { triggerCharacters: ['.', '`'] } };
}
