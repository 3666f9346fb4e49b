import type { Parser } from 'web-tree-sitter';
import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { LIMITS } from '../../../base/limits';
import type { SourceFile, Span } from '../../../base/source';
import { balance } from './parentheses';
import { readTokens, type Token } from './tokens';

export interface List extends Span {
  kind: 'list';
  items: Form[];
  /** The file ends within it. */
  isCutOff?: boolean;
}

export interface Atom extends Span {
  kind: 'word' | 'string';
  text: string;
  /** What is glued to a word: the lists and words that carry on an indexed variable. */
  tail: Form[];
}

export type Form = List | Atom;

/** The file's nested lists, with odd parentheses reported and mended. Gives nothing where that cannot be done. */
export function readForms(file: SourceFile, parser: Parser, diagnostics: Diagnostics): Form[] | undefined {
  const tokens = readTokens(file, parser, diagnostics);
  if (!tokens) return undefined;
  const lists: List[] = [{ kind: 'list', items: [], start: 0, end: file.text.length }];
  const balanced = balance(tokens, file, diagnostics);
  for (const token of balanced.tokens) {
    const { kind, text, start, end } = token;
    if (kind === ')') {
      lists.pop()!.end = end;
      continue;
    }
    const form: Form = kind === '(' ? { kind: 'list', items: [], start, end } : { kind, text, tail: [], start, end };
    homeOf(token, lists.at(-1)!).push(form);
    if (form.kind === 'list' && lists.push(form) > LIMITS.nesting) {
      diagnostics.add('file/limit', file.range(start, end), `Lists are nested more than ${LIMITS.nesting} deep.`);
      return undefined;
    }
  }
  const last = lists[0].items.at(-1);
  if (last?.kind === 'list') last.isCutOff = balanced.isCutOff;
  return lists[0].items;
}

function homeOf({ glued }: Token, { items }: List): Form[] {
  const last = items.at(-1);
  return glued && last?.kind === 'word' ? last.tail : items;
}
