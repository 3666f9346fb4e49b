import type { Span } from '../../model/source';

/** One command, without its semicolon. */
export interface CifCommand extends Span {
  /** Comments are blanked out, except in a user extension, whose text is its own. */
  text: string;
}

export class CifError extends Error {
  constructor(
    message: string,
    readonly span?: Span,
  ) {
    super(message);
  }
}

/** Splits CIF into commands, up to the `E` that ends it. All but capitals, digits, `-`, `(`, `)` and `;` is blank. */
export function* cifCommands(text: string): Generator<CifCommand> {
  const opening = /[A-Z\d()-]/g;
  const closing = /[;(]/g;
  const find = (pattern: RegExp, from: number): number => {
    pattern.lastIndex = from;
    if (pattern.test(text)) return pattern.lastIndex - 1;
    const end = text.trimEnd().length;
    throw new CifError('The file ends before the E command; it may be cut off.', { start: end, end });
  };
  for (let at = 0; ;) {
    const start = find(opening, at);
    const first = text[start];
    if (first === 'E') return;
    if (first === '(') {
      at = afterComment(text, start);
      continue;
    }
    let body = '';
    let from = start;
    let end = find(first >= '0' && first <= '9' ? /;/g : closing, from);
    for (; text[end] === '('; end = find(closing, from)) {
      body += `${text.slice(from, end)} `;
      from = afterComment(text, end);
    }
    yield { text: body + text.slice(from, end), start, end };
    at = end + 1;
  }
}

function afterComment(text: string, start: number): number {
  for (let at = start, depth = 0; at < text.length; at++) {
    if (text[at] === '(') depth++;
    else if (text[at] === ')' && --depth === 0) return at + 1;
  }
  throw new CifError('This comment is never closed.', { start, end: start + 1 });
}

/** The numbers of a command. Some tools write decimals, which the standard lacks. */
export function numbersIn(text: string): number[] {
  return text.match(/-?\d+(?:\.\d+)?/g)?.map(Number) ?? [];
}
