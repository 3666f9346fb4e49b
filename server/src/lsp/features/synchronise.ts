import { type ServerCapabilities, TextDocumentSyncKind } from 'vscode-languageserver/node';
import type { Session } from '../session';

export function synchronise({ connection, documents, service }: Session): ServerCapabilities {
  documents.listen(connection, service.files);
  return { textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true } };
}
