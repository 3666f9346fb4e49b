/** In Tcl every value is a string. These read one as a list or a number, and make one again. */

export class TclError extends Error {
  /** Of the innermost command, once that is known. */
  where?: { start: number; end: number };
}

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r' };

export function unescaped(character = '\\'): string {
  return ESCAPES[character] ?? character;
}

/** The offset of the brace that closes the one at `open`. */
export function closingBrace(text: string, open: number): number {
  for (let at = open, depth = 0; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === '{') depth++;
    else if (text[at] === '}' && --depth === 0) return at;
  }
  throw new TclError('A brace is never closed.');
}

export function splitList(text: string): string[] {
  const items: string[] = [];
  const item = /\s*(?:(\{)|"((?:[^"\\]|\\[^])*)"|((?:[^\s\\]|\\[^]?)+))/y;
  for (let found; (found = item.exec(text));) {
    if (found[1]) {
      const end = closingBrace(text, item.lastIndex - 1);
      items.push(text.slice(item.lastIndex, end));
      item.lastIndex = end + 1;
    } else items.push((found[2] ?? found[3]).replace(/\\([^])/g, (_, character: string) => unescaped(character)));
  }
  return items;
}

export function joinList(items: string[]): string {
  return items.map(quoted).join(' ');
}

/** As one word of a list or a command. */
export function quoted(item: string): string {
  if (/^[^\s{}[\]$"\\;#]+$/.test(item)) return item;
  return /[{}\n]|\\$/.test(item)
    ? item.replace(/[\s{}[\]$"\\;#]/g, (one) => (one === '\n' ? '\\n' : `\\${one}`))
    : `{${item}}`;
}

export function isNumber(text: string): boolean {
  return /^\s*[-+]?(0x[\da-f]+|(\d+\.?\d*|\.\d+)(e[-+]?\d+)?)\s*$/i.test(text) && Number.isFinite(Number(text));
}

export function numberOf(text: string | undefined): number {
  if (text !== undefined && isNumber(text)) return Number(text);
  throw new TclError(text === undefined ? 'A number is missing.' : `'${text.slice(0, 60)}' is not a number.`);
}

export function isTrue(text: string): boolean {
  return /^(true|yes|on)$/i.test(text) || (!/^(false|no|off)$/i.test(text) && numberOf(text) !== 0);
}

/** Whether a name fits a pattern with `*` and `?`. It takes no longer than the two lengths' product. */
export function fitsGlob(name: string, pattern: string): boolean {
  let [at, next, star, resume] = [0, 0, -1, 0];
  while (at < name.length) {
    if (pattern[next] === '*') [star, resume] = [next++, at];
    else if (pattern[next] === '?' || pattern[next] === name[at]) [at, next] = [at + 1, next + 1];
    else if (star < 0) return false;
    else [next, at] = [star + 1, ++resume];
  }
  while (pattern[next] === '*') next++;
  return next === pattern.length;
}
