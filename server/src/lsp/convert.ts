import type { Range } from 'vscode-languageserver/node';
import { URI } from 'vscode-uri';
import type { SourceRange } from '../model/source';

export function pathOf(uri: string): string {
  return URI.parse(uri).fsPath;
}

export function uriOf(path: string): string {
  return URI.file(path).toString();
}

export function rangeOf({ line, column, endLine, endColumn }: SourceRange): Range {
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}
