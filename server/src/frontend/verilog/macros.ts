import { LIMITS } from '../../base/limits';

export interface Macro {
  parameters?: { name: string; fallback?: string }[];
  body: string;
}

/** Text in which a backtick, a comma or a bracket means nothing. */
export const COMMENT = /\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)/.source;
export const STRING = /"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"?/.source;
export const ESCAPED_NAME = /\\\S*/.source;

const CONTINUATION = /(?:\/\/[^\r\n]*)?\\[ \t]*(?:\r\n?|\n)/.source;
const BODY_MARK = new RegExp(`(${CONTINUATION}|${COMMENT})|\`"|${STRING}|\\\\[^\\s\\\\]*|([\\r\\n]|$)`, 'g');
const LIST_MARK = new RegExp(`${COMMENT}|${STRING}|${ESCAPED_NAME}|[,()[\\]{}]`, 'g');
const BODY_WORD = new RegExp(`\`[\`"]|${STRING}|[\\w$]+`, 'g');
const OPENING = /\s*\(/y;

/** Reads what follows a macro's name in its `define. */
export function readMacro(text: string, from: number): { macro: Macro; end: number } {
  const list = text[from] === '(' ? readList(text, from) : undefined;
  let body = '';
  let end = list?.end ?? from;
  for (BODY_MARK.lastIndex = end; ; end = BODY_MARK.lastIndex) {
    const { index, 0: mark, 1: blank, 2: ending } = BODY_MARK.exec(text)!;
    body += text.slice(end, index) + (blank ? ' ' : mark);
    if (ending === undefined) continue;
    const parameters = list?.entries?.map((entry) => {
      const equals = entry.indexOf('=');
      const name = /[\w$]+/.exec(entry)?.[0] ?? '';
      return { name, fallback: equals < 0 ? undefined : entry.slice(equals + 1) };
    });
    // An escaped name needs the white space that ends it.
    return { macro: { parameters, body: body.trim() + (body.includes('\\') ? ' ' : '') }, end: index };
  }
}

/** The text that a use of the macro stands for, unless its arguments, which start at `from`, do not fit. */
export function useMacro({ parameters, body }: Macro, text: string, from: number): { text?: string; end: number } {
  const { entries = [], end } = parameters ? readList(text, from) : { end: from };
  const values = new Map<string, string | undefined>(
    parameters?.map(({ name, fallback }, k) => [name, entries.at(k) || (fallback ?? entries.at(k))]),
  );
  const fits =
    !parameters ||
    (entries.length > 0 && entries.length <= parameters.length && ![...values.values()].includes(undefined));
  if (!fits) return { end };
  let { length } = body;
  const replaced = (word: string): string => {
    const value = word === '``' ? '' : word === '`"' ? '"' : (values.get(word) ?? word);
    // Past the limit the text is only measured, and it must stay short enough to be a string.
    if (length > LIMITS.macroCharacters) return word;
    length += value.length - word.length;
    return value;
  };
  return { text: body.replace(BODY_WORD, replaced), end };
}

/** The entries of a list in round brackets. It has none if it does not open or does not close. */
function readList(text: string, from: number): { entries?: string[]; end: number } {
  OPENING.lastIndex = from;
  if (!OPENING.test(text)) return { end: from };
  const entries: string[] = [];
  let start = (LIST_MARK.lastIndex = OPENING.lastIndex);
  let depth = 0;
  for (let found = LIST_MARK.exec(text); found; found = LIST_MARK.exec(text)) {
    const [mark] = found;
    if (depth === 0 && (mark === ',' || mark === ')')) {
      entries.push(text.slice(start, found.index).trimStart());
      start = LIST_MARK.lastIndex;
      if (mark === ')') return { entries, end: start };
    } else if ('([{'.includes(mark)) depth++;
    else if (')]}'.includes(mark)) depth--;
  }
  return { end: text.length };
}
