import type { Location, Position, Range, TextDocumentPositionParams, WorkspaceEdit } from 'vscode-languageserver/node';
import { URI } from 'vscode-uri';
import { groupBy } from '../model/collections';
import type { Place, SourceRange } from '../model/source';

export function pathOf(uri: string): string {
  return URI.parse(uri).fsPath;
}

export function uriOf(path: string): string {
  return URI.file(path).toString();
}

export function rangeOf({ line, column, endLine, endColumn }: SourceRange): Range {
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}

export function positionOf({ line, column }: Place): Position {
  return { line: line - 1, character: column - 1 };
}

export function placeOf({ textDocument, position }: TextDocumentPositionParams): Place {
  return { file: pathOf(textDocument.uri), line: position.line + 1, column: position.character + 1 };
}

export function locationOf(range: SourceRange): Location {
  return { uri: uriOf(range.file), range: rangeOf(range) };
}

export function editOf(edits: { range: SourceRange; text: string }[]): WorkspaceEdit {
  const changes = Array.from(
    groupBy(edits, ({ range }) => uriOf(range.file)),
    ([uri, own]) => [uri, own.map(({ range, text }) => ({ range: rangeOf(range), newText: text }))] as const,
  );
  return { changes: Object.fromEntries(changes) };
}
