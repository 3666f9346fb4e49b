import { accepts, BUILT_INS } from './built-ins';
import type { Token } from './tokens';

const COSTS = { outdented: 3, misaligned: 1, misshapen: 2, strayKeyword: 3 };

interface OpenList {
  items: Token[];
  /** Of the line that it opens on, and of the last line that one of its items began. */
  indent: number;
  itemIndent?: number;
}

/** How badly the nesting of a paragraph fits its layout and the language. */
export function awkwardness(tokens: Token[]): number {
  const margin = tokens[0]?.indent ?? 0;
  const lists: OpenList[] = [];
  let [cost, indent] = [0, margin];
  for (const token of tokens) {
    const list = lists.at(-1);
    indent = token.indent ?? indent;
    if (token.kind === ')') {
      if (lists.pop() && isMisshapen(list!.items, lists.at(-1)?.items)) cost += COSTS.misshapen;
      continue;
    }
    if (!list) cost += token === tokens[0] || token.indent === margin ? 0 : COSTS.outdented;
    else if (token.indent !== undefined) {
      if (indent <= list.indent) cost += COSTS.outdented;
      else if (indent !== (list.itemIndent ?? indent)) cost += COSTS.misaligned;
      list.itemIndent = indent;
    }
    if (BUILT_INS.has(token.text) && list?.items.length !== 0) cost += COSTS.strayKeyword;
    if (!token.glued) list?.items.push(token);
    if (token.kind === '(') lists.push({ items: [], indent });
  }
  return cost;
}

/** `around` holds the items of the enclosing list up to this one. */
function isMisshapen(items: Token[], around: Token[] = []): boolean {
  const [head, outer] = [items.at(0)?.text, around.at(0)?.text];
  const holdsList = items.some(({ kind }) => kind === '(');
  if (outer === 'do' && around.length === 2) return items.length !== 4;
  if (outer === 'cond') return items.length !== 2 || BUILT_INS.has(head!);
  if (((outer === 'defun' || outer === 'macro') && around.length === 3) || head === 'locals') return holdsList;
  if (head === 'defun' || head === 'macro') return items.at(1)?.kind !== 'word' || items.at(2)?.kind !== '(';
  if (head === 'cond') return items.slice(1).some(({ kind }) => kind !== '(');
  if (head === '+' || head === '-' || head === '*') return items.length !== 3;
  const builtIn = BUILT_INS.get(head ?? '');
  return builtIn ? !accepts(builtIn.parameters, items.length - 1) : [undefined, '(', 'true'].includes(head);
}
