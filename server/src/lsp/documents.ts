import { posix, resolve } from 'node:path';
import {
  type ClientCapabilities,
  type Connection,
  type Location,
  type Range,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
  TextDocuments,
  type WorkspaceEdit,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import { groupBy } from '../base/collections';
import type { Place, SourceRange } from '../base/source';
import { nameWithEnding } from '../language/language-ids';
import { rangeOf } from './convert';

/** No such folder exists. A document that is not a file gets a path below it, so that it stands in for no file. */
const UNSAVED = resolve('/.unsaved');

export interface DocumentEvents {
  /** Opening counts as the first change. */
  changed(file: string, text: string, languageId: string): void;
  saved(file: string): void;
  closed(file: string): void;
}

/** The documents that are open. The jobs know them by path, and the client by URI, which it gets back as it spelt it. */
export class Documents {
  private readonly byPath = new Map<string, TextDocument>();
  private readonly paths = new Map<string, string>();
  private unsavedCount = 0;

  constructor(private readonly capabilities: ClientCapabilities) {}

  listen(connection: Connection, events: DocumentEvents): void {
    const documents = new TextDocuments(TextDocument);
    documents.onDidChangeContent(({ document }) => {
      const file = this.paths.get(document.uri) ?? this.newPath(document);
      this.paths.set(document.uri, file);
      this.byPath.set(file, document);
      events.changed(file, document.getText(), document.languageId);
    });
    documents.onDidSave(({ document }) => events.saved(this.pathOf(document.uri)));
    documents.onDidClose(({ document }) => {
      const file = this.pathOf(document.uri);
      // Its diagnostics are cleared under the URI that they were given under.
      events.closed(file);
      this.paths.delete(document.uri);
      this.byPath.delete(file);
    });
    documents.listen(connection);
  }

  get(file: string): TextDocument | undefined {
    return this.byPath.get(file);
  }

  pathOf(uri: string): string {
    return this.paths.get(uri) ?? filePathOf(uri) ?? UNSAVED;
  }

  uriOf(file: string): string {
    return this.byPath.get(file)?.uri ?? URI.file(file).toString();
  }

  placeOf({ textDocument, position }: TextDocumentPositionParams): Place {
    return { file: this.pathOf(textDocument.uri), line: position.line + 1, column: position.character + 1 };
  }

  sourceRangeOf(textDocument: TextDocumentIdentifier, { start, end }: Range): SourceRange {
    return { ...this.placeOf({ textDocument, position: start }), endLine: end.line + 1, endColumn: end.character + 1 };
  }

  locationOf(range: SourceRange): Location {
    return { uri: this.uriOf(range.file), range: rangeOf(range) };
  }

  /** With the documents' versions where the client takes them, so that it refuses an edit of text that has changed. */
  editOf(edits: { range: SourceRange; text: string }[]): WorkspaceEdit {
    const documentChanges = Array.from(
      groupBy(edits, ({ range }) => range.file),
      ([file, own]) => ({
        textDocument: { uri: this.uriOf(file), version: this.get(file)?.version ?? null },
        edits: own.map(({ range, text }) => ({ range: rangeOf(range), newText: text })),
      }),
    );
    return this.capabilities.workspace?.workspaceEdit?.documentChanges
      ? { documentChanges }
      : { changes: Object.fromEntries(documentChanges.map(({ textDocument, edits }) => [textDocument.uri, edits])) };
  }

  private newPath({ uri, languageId }: TextDocument): string {
    const name = nameWithEnding(posix.basename(URI.parse(uri).path), languageId);
    return filePathOf(uri) ?? resolve(UNSAVED, String(++this.unsavedCount), name);
  }
}

export function filePathOf(uri: string): string | undefined {
  const { scheme, fsPath } = URI.parse(uri);
  return scheme === 'file' ? fsPath : undefined;
}
