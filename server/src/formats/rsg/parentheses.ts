// A parser notices an odd parenthesis only at the end of the definition or of the file. So each place where one could be
// put in or taken out is tried, and the one that best fits the indentation and the argument counts is reported.
import { indices, minBy } from '../../model/collections';
import type { Diagnostics } from '../../model/diagnostic';
import type { SourceFile } from '../../model/source';
import { accepts, BUILT_INS } from './built-ins';
import type { Token } from './tokens';

/** How many tokens may be looked at in the search. After that, a fault is reported where a parser would notice it. */
const EFFORT = 3_000_000;
const COSTS = { outdented: 3, misaligned: 1, misshapen: 2 };

/** Returns tokens that balance, and reports each parenthesis that it put in or took out. */
export function balance(tokens: Token[], file: SourceFile, diagnostics: Diagnostics): Token[] {
  const { surplus, open, swallowed } = match(tokens);
  if (surplus.length + open.length === 0 && !swallowed) return tokens;
  let effort = EFFORT;
  return paragraphs(tokens).flatMap((paragraph) => {
    for (;;) {
      const { surplus, open } = match(paragraph);
      if (surplus.length + open.length === 0) return paragraph;
      effort -= paragraph.length ** 2;
      if (effort < 0) return mendPlainly(paragraph, file, diagnostics);
      paragraph = (surplus.length > 0 ? takeOut : putIn)(paragraph, file, diagnostics);
    }
  });
}

function startsDefinition(tokens: Token[], k: number): boolean {
  return tokens[k].kind === '(' && ['defun', 'macro'].includes(tokens[k + 1]?.text) && tokens[k + 3]?.kind === '(';
}

/** The places of the parentheses that have no partner, and whether a definition lies within another list. */
function match(tokens: Token[]): { surplus: number[]; open: number[]; swallowed: boolean } {
  const [surplus, open]: number[][] = [[], []];
  let swallowed = false;
  tokens.forEach(({ kind, indent }, k) => {
    if (open.length > 0 && indent === 0 && startsDefinition(tokens, k)) swallowed = true;
    if (kind === '(') open.push(k);
    else if (kind === ')' && open.pop() === undefined) surplus.push(k);
  });
  return { surplus, open, swallowed };
}

/** Splits before each definition and, in a file that is indented at all, before each list at the left margin. */
function paragraphs(tokens: Token[]): Token[][] {
  const margin = tokens[0].indent!;
  const isIndented = tokens.some(({ indent = 0 }) => indent > margin);
  const all: Token[][] = [];
  tokens.forEach((token, k) => {
    const atMargin = token.kind === '(' && (token.indent ?? Infinity) <= margin;
    if (k === 0 || startsDefinition(tokens, k) || (atMargin && isIndented)) all.push([]);
    all.at(-1)!.push(token);
  });
  return all;
}

function takeOut(tokens: Token[], file: SourceFile, diagnostics: Diagnostics): Token[] {
  const [noticed] = match(tokens).surplus;
  const places = indices(noticed + 1).filter(
    (k) => tokens[k].kind === ')' && (k === noticed || tokens[k + 1].kind !== ')'),
  );
  const place = minBy(places.reverse(), (k) => awkwardness(tokens.toSpliced(k, 1)))!;
  reportSurplus(tokens[place], tokens[noticed], file, diagnostics);
  return tokens.toSpliced(place, 1);
}

function putIn(tokens: Token[], file: SourceFile, diagnostics: Diagnostics): Token[] {
  const [outermost] = match(tokens).open;
  const closedAfter = (k: number): Token[] => tokens.toSpliced(k + 1, 0, closerAfter(tokens[k], file));
  const places = indices(tokens.length).filter((k) => k >= outermost && tokens[k + 1]?.kind !== ')');
  const place = minBy(places.reverse(), (k) => awkwardness(closedAfter(k)))!;
  reportMissing(tokens, match(tokens.slice(0, place + 1)).open.at(-1)!, tokens[place], file, diagnostics);
  return closedAfter(place);
}

function mendPlainly(tokens: Token[], file: SourceFile, diagnostics: Diagnostics): Token[] {
  const { surplus, open } = match(tokens);
  const last = tokens.at(-1)!;
  if (surplus.length > 0) reportSurplus(tokens[surplus[0]], tokens[surplus[0]], file, diagnostics);
  if (open.length > 0) reportMissing(tokens, open.at(-1)!, last, file, diagnostics);
  const dropped = new Set(surplus);
  return [...tokens.filter((_, k) => !dropped.has(k)), ...open.map(() => closerAfter(last, file))];
}

/** It lies past the blanks that follow, where the cursor is while an argument is being typed. */
function closerAfter({ end }: Token, file: SourceFile): Token {
  while (file.text[end] === ' ') end++;
  return { kind: ')', text: ')', start: end, end };
}

function reportSurplus(token: Token, noticed: Token, file: SourceFile, diagnostics: Diagnostics): void {
  const range = file.range(token.start, token.end);
  const { line } = file.range(noticed.start, noticed.end);
  const effect = line === range.line ? '' : ` With it, the last ) on line ${line} has nothing to close.`;
  diagnostics.add('rsg/parentheses', range, `There is one ) too many here.${effect}`, {
    fix: { title: 'Remove the )', edits: [{ range, text: '' }] },
  });
}

function reportMissing(
  tokens: Token[],
  opener: number,
  after: Token,
  file: SourceFile,
  diagnostics: Diagnostics,
): void {
  const opening = file.range(tokens[opener].start, tokens[opener].end);
  const what = tokens[opener + 1]?.kind === 'word' ? `(${tokens[opener + 1].text}` : 'the (';
  diagnostics.add(
    'rsg/parentheses',
    file.range(after.start, after.end),
    `A ) is missing after this, to close ${what} of line ${opening.line}.`,
    {
      related: [{ range: opening, message: 'It is opened here.' }],
      fix: { title: 'Add the )', edits: [{ range: file.range(after.end, after.end), text: ')' }] },
    },
  );
}

interface OpenList {
  items: Token[];
  /** Of the line that it opens on, and of the last line that one of its items began. */
  indent: number;
  itemIndent?: number;
}

/** How badly the nesting of a paragraph fits its layout and the language. */
function awkwardness(tokens: Token[]): number {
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
  if (head === 'cond') return items.slice(1).some(({ kind }) => kind !== '(');
  if (head === '+' || head === '-' || head === '*') return items.length !== 3;
  const builtIn = BUILT_INS.get(head ?? '');
  return builtIn ? !accepts(builtIn.parameters, items.length - 1) : head === '(' || head === 'true';
}
