import type { Position, Range } from 'vscode-languageserver/node';
import type { Place, SourceRange } from '../base/source';

/** Columns count UTF-16 code units on both sides. */

export function rangeOf({ line, column, endLine, endColumn }: SourceRange): Range {
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}

export function positionOf({ line, column }: Place): Position {
  return { line: line - 1, character: column - 1 };
}

/** The last kind of symbol or completion in the protocol's first version. A client that lists none knows no later one. */
const LAST_OLD_KIND = 18;

export function knownKind<K extends number>(kind: K, listed: K[] | undefined, otherwise: K): K {
  return listed || kind <= LAST_OLD_KIND ? kind : otherwise;
}
