import type { Parser } from 'web-tree-sitter';
import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import type { SourceFile, Span } from '../../../base/source';

export interface Token extends Span {
  kind: '(' | ')' | 'word' | 'string';
  text: string;
  /** It carries on the indexed variable before it, as the list and `.j` do in `l.(- i 1).j`. */
  glued?: boolean;
  /** How far its line is indented, if it is the first on it. */
  indent?: number;
}

const TAB = 8;
const ATOMS = new Set(['(', ')', 'sym_lit', 'num_lit']);

/**
 * The leaves of the Clojure grammar's tree. That grammar splits some of our words (`2d`, `l.(- i 1)`), so what touches
 * is joined. Gives nothing if a string is left open, since all that follows it is then misread.
 */
export function readTokens(file: SourceFile, parser: Parser, diagnostics: Diagnostics): Token[] | undefined {
  // The grammar knows fewer line ends and blanks than we take, and a zero would end a comment.
  const text = file.text.replace(/\r(?!\n)/g, '\n').replace(/[^\S\r\n\t]/g, ' ');
  const tokens: Token[] = [];
  for (const { type, start, end } of leaves(text.replaceAll('\0', '\x01'), parser)) {
    if (type === 'comment' || start === end) continue;
    const written = text.slice(start, end);
    if (written.includes('"') && (type !== 'str_lit' || written.includes('\n'))) {
      const quote = start + written.indexOf('"');
      diagnostics.add('rsg/syntax', file.range(quote, quote + 1), 'This string is not closed on its line.');
      return undefined;
    }
    const kind = type === '(' || type === ')' ? type : type === 'str_lit' ? 'string' : 'word';
    const before = tokens.at(-1);
    const touches = before?.end === start;
    // The grammar takes a comma for a blank, which would make two numbers of 1,000.
    const isGrouped =
      before?.end === start - 1 && /^\d,\d/.test(text.slice(start - 2, start + 1)) && /^[+-]?\d/.test(before.text);
    if ((touches || isGrouped) && kind === 'word' && before.kind === 'word') {
      Object.assign(before, { end, text: text.slice(before.start, end) });
      continue;
    }
    const glued = touches && (kind === '(' ? before.text.endsWith('.') : before.kind === ')' && written[0] === '.');
    const lines = text.slice(before?.end ?? 0, start).split('\n');
    const indent = !before || lines.length > 1 ? widthOf(lines.at(-1)!) : undefined;
    tokens.push({ kind, text: written, start, end, glued, indent });
  }
  return tokens;
}

function widthOf(blanks: string): number {
  return [...blanks].reduce((width, blank) => (blank === '\t' ? width + TAB - (width % TAB) : width + 1), 0);
}

function leaves(text: string, parser: Parser): (Span & { type: string })[] {
  const tree = parser.parse(text)!;
  const cursor = tree.walk();
  const found: (Span & { type: string })[] = [];
  for (let more = cursor.gotoFirstChild(); more;) {
    const type = cursor.nodeType;
    if (!ATOMS.has(type) && cursor.gotoFirstChild()) continue;
    found.push({ type, start: cursor.startIndex, end: cursor.endIndex });
    while (more && !cursor.gotoNextSibling()) more = cursor.gotoParent();
  }
  cursor.delete();
  tree.delete();
  return found;
}
