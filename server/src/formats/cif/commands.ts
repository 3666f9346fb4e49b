import type { Span } from '../../base/source';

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

/** KLayout quotes a label that holds a semicolon, though by the standard that ends the command all the same. */
const QUOTED_LABEL = /94[ \t]+(?:'(?:[^'\\\r\n]|\\.){0,2000}'|"[^"\r\n]{0,2000}")(?=[ \t]+-?\d)/y;

/**
 * Splits CIF into commands. The last is the `E` that ends it, with all that follows as its text.
 * All but capitals, digits, `-`, `(`, `)` and `;` is blank.
 */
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
    if (first === 'E') return yield { text: text.slice(start), start, end: start + 1 };
    if (first === '(') {
      at = afterComment(text, start);
      continue;
    }
    let body = '';
    let from = start;
    let end = first >= '0' && first <= '9' ? find(/;/g, extensionText(text, at, start)) : find(closing, from);
    for (; text[end] === '('; end = find(closing, from)) {
      body += `${text.slice(from, end)} `;
      from = afterComment(text, end);
    }
    yield { text: body + text.slice(from, end), start, end };
    at = end + 1;
  }
}

/** Where to look for the end of the user extension at `start`. The blanks before it begin at `blanks`. */
function extensionText(text: string, blanks: number, start: number): number {
  const before = text.slice(blanks, start);
  const word = /[a-z]+/.exec(before.slice(before.lastIndexOf(';') + 1));
  // `b 4 2 0 0` would pass for extension 4, and its box would be lost without a word.
  if (word) {
    const message = `CIF takes small letters for blanks, so "${word[0].slice(0, 20)}" starts no command. Write its commands in capitals.`;
    throw new CifError(message, { start, end: start + 1 });
  }
  QUOTED_LABEL.lastIndex = start;
  return QUOTED_LABEL.test(text) ? QUOTED_LABEL.lastIndex : start;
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
