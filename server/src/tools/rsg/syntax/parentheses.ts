// A parser notices an odd parenthesis only at the end of the definition or of the file. So each place where one could be
// put in or taken out is tried, and the one that best fits the indentation and the argument counts is reported.
import { indices, minBy } from '../../../base/collections';
import type { Details, Diagnostics } from '../../../base/diagnostics/diagnostic';
import type { SourceFile, SourceRange } from '../../../base/source';
import { plural } from '../../../base/wording';
import { awkwardness } from './awkwardness';
import type { Token } from './tokens';

/** How many tokens may be looked at in the search. After that, a fault is reported where a parser would notice it. */
const EFFORT = 3_000_000;
/** People miscount closing parentheses far more often than opening ones, so sloppy indentation alone never blames one of those. */
const OPENER_COST = 1.5;

interface Repair {
  /** `open` goes before the token, and `close` after it. */
  change: 'remove' | 'open' | 'close';
  place: number;
}

/** Returns tokens that balance, and reports each parenthesis that it put in or took out. */
export function balance(
  tokens: Token[],
  file: SourceFile,
  diagnostics: Diagnostics,
): { tokens: Token[]; isCutOff: boolean } {
  const { surplus, open, swallowed } = match(tokens);
  if (surplus.length + open.length === 0 && !swallowed) return { tokens, isCutOff: false };
  let effort = EFFORT;
  const all = paragraphs(tokens);
  const unfinished = breaksOff(all.at(-1)!) ? all.pop() : undefined;
  const mended = all.flatMap((paragraph) => {
    for (;;) {
      const { surplus, open } = match(paragraph);
      if (surplus.length + open.length === 0) return paragraph;
      effort -= paragraph.length ** 2;
      if (effort < 0) return mendPlainly(paragraph, file, diagnostics);
      const best = minBy(repairsOf(paragraph), (repair) => costOf(paragraph, repair, file))!;
      report(paragraph, best, file, diagnostics);
      paragraph = repaired(paragraph, best, file);
    }
  });
  return { tokens: mended.concat(unfinished ? finish(unfinished, file, diagnostics) : []), isCutOff: !!unfinished };
}

/** Whether the text just stops: within a list, or with several open that every later line is indented under. */
function breaksOff(tokens: Token[]): boolean {
  const { surplus, open } = match(tokens);
  if (surplus.length > 0 || open.length === 0) return false;
  const innermost = open.at(-1)!;
  const margin = tokens.findLast(({ indent }, k) => k <= innermost && indent !== undefined)?.indent ?? 0;
  const isIndented = tokens.slice(innermost + 1).every(({ indent = Infinity }) => indent > margin);
  return tokens.at(-1)!.kind !== ')' || (open.length > 1 && isIndented);
}

function finish(tokens: Token[], file: SourceFile, diagnostics: Diagnostics): Token[] {
  const { open } = match(tokens);
  const [last, opener] = [tokens.at(-1)!, file.range(tokens[open[0]].start, tokens[open[0]].end)];
  diagnostics.add(
    'rsg/parentheses',
    file.range(last.start, last.end),
    `The file ends with ${plural(open.length, 'list')} still open, from line ${opener.line} on; it may be cut off.`,
    {
      fix: {
        title: `Add the ${')'.repeat(Math.min(open.length, 8))}`,
        edits: [{ range: file.range(last.end, last.end), text: ')'.repeat(open.length) }],
      },
      related: [{ range: opener, message: 'The first is opened here.' }],
    },
  );
  return tokens.concat(open.map(() => closerAfter(last, file)));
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

/** Each way of bringing the counts one nearer. Of ways that fit equally well, the first is taken. */
function repairsOf(tokens: Token[]): Repair[] {
  const { surplus, open } = match(tokens);
  const places = indices(tokens.length).filter((k) => (surplus.length > 0 ? k <= surplus[0] : k >= open[0]));
  const is = (k: number, kind: Token['kind']): boolean => tokens[k]?.kind === kind;
  const where = (test: (k: number) => boolean, change: Repair['change']): Repair[] =>
    places
      .filter(test)
      .map((place) => ({ change, place }))
      .reverse();
  if (surplus.length > 0)
    return [
      ...where((k) => is(k, ')') && (k === surplus[0] || !is(k + 1, ')')), 'remove'),
      ...where((k) => !is(k, ')') && (k === 0 ? !is(k, '(') : !is(k - 1, '(')), 'open'),
    ];
  return [...where((k) => !is(k + 1, ')'), 'close'), ...where((k) => is(k, '(') && !is(k + 1, '('), 'remove')];
}

function costOf(tokens: Token[], repair: Repair, file: SourceFile): number {
  const { change, place } = repair;
  const isOfOpener = change === 'open' || (change === 'remove' && tokens[place].kind === '(');
  return awkwardness(repaired(tokens, repair, file)) + (isOfOpener ? OPENER_COST : 0);
}

function repaired(tokens: Token[], { change, place }: Repair, file: SourceFile): Token[] {
  const token = tokens[place];
  const { start, indent } = token;
  if (change === 'close') return tokens.toSpliced(place + 1, 0, closerAfter(token, file));
  if (change === 'open')
    return tokens.toSpliced(
      place,
      1,
      { kind: '(', text: '(', start, end: start, indent },
      { ...token, indent: undefined },
    );
  const next = tokens.slice(place + 1, place + 2).map((next) => ({ ...next, indent: next.indent ?? indent }));
  return tokens.toSpliced(place, 2, ...next);
}

function mendPlainly(tokens: Token[], file: SourceFile, diagnostics: Diagnostics): Token[] {
  const { surplus, open } = match(tokens);
  if (surplus.length > 0) report(tokens, { change: 'remove', place: surplus[0] }, file, diagnostics);
  if (open.length > 0) report(tokens, { change: 'close', place: tokens.length - 1 }, file, diagnostics);
  const dropped = new Set(surplus);
  return [...tokens.filter((_, k) => !dropped.has(k)), ...open.map(() => closerAfter(tokens.at(-1)!, file))];
}

/** It lies past the blanks that follow, where the cursor is while an argument is being typed. */
function closerAfter({ end }: Token, file: SourceFile): Token {
  while (file.text[end] === ' ') end++;
  return { kind: ')', text: ')', start: end, end };
}

function report(tokens: Token[], { change, place }: Repair, file: SourceFile, diagnostics: Diagnostics): void {
  const { start, end, text } = tokens[place];
  const range = file.range(start, end);
  const rangeOf = (k: number): SourceRange => file.range(tokens[k].start, tokens[k].end);
  const fix = (title: string, from: number, to: number, text: string): Details => ({
    fix: { title, edits: [{ range: file.range(from, to), text }] },
  });
  if (change === 'open')
    diagnostics.add('rsg/parentheses', range, 'A ( is missing before this.', fix('Add the (', start, start, '('));
  else if (change === 'remove') {
    const { line } = text === ')' ? rangeOf(match(tokens).surplus[0]) : range;
    const effect = line === range.line ? '' : ` With it, the last ) on line ${line} has nothing to close.`;
    diagnostics.add(
      'rsg/parentheses',
      range,
      `There is one ${text} too many here.${effect}`,
      fix(`Remove the ${text}`, start, end, ''),
    );
  } else {
    const opener = match(tokens.slice(0, place + 1)).open.at(-1)!;
    const what = tokens[opener + 1]?.kind === 'word' ? `(${tokens[opener + 1].text}` : 'the (';
    diagnostics.add(
      'rsg/parentheses',
      range,
      `A ) is missing after this, to close ${what} of line ${rangeOf(opener).line}.`,
      {
        ...fix('Add the )', end, end, ')'),
        related: [{ range: rangeOf(opener), message: 'It is opened here.' }],
      },
    );
  }
}
