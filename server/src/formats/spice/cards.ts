import type { SourceFile, SourceRange } from '../../model/source';

export interface Word {
  text: string;
  /** In lower case, as SPICE compares names. */
  key: string;
  start: number;
  end: number;
}

/** One statement, with its continuation lines. */
export interface Card {
  file: SourceFile;
  /** The first is its name or keyword. */
  words: Word[];
  /** What is written `name=value`, by key. */
  values: Map<string, Word>;
  start: number;
  end: number;
}

const LINE = /[^\r\n]+/g;
const WORD = /\{[^}]*\}?|'[^']*'?|"[^"]*"?|=|[^\s=,(){}'"]+/g;
/** `$` may also be part of a name. CDL writes some properties as `$name=value`; they are comments to other readers too. */
const COMMENT = /;|(?:^|\s)(?:\$|\/\/)/;
/** CDL hides some statements of its own in comments. */
const HIDDEN = /^\*\.(?=pininfo\s)/i;

export function rangeOf(card: Card, { start, end }: { start: number; end: number } = card): SourceRange {
  return card.file.range(start, end);
}

/** Splits a file into cards. A line that starts with `+` goes on from the card before it, as does one after a final backslash. */
export function readCards(file: SourceFile): Card[] {
  const statements: Word[][] = [];
  let open: Word[] | undefined;
  let goesOn = false;
  for (const { 0: whole, index } of file.text.matchAll(LINE)) {
    let from = whole.search(/\S/);
    if (from < 0) continue;
    const hidden = HIDDEN.test(whole.slice(from));
    if (whole[from] === '*' && !hidden) continue;
    const continues = goesOn || whole[from] === '+';
    if (hidden || whole[from] === '+') from++;
    const line = whole.slice(from).split(COMMENT, 1)[0].trimEnd();
    goesOn = line.endsWith('\\');
    const words = Array.from(line.slice(0, goesOn ? -1 : undefined).matchAll(WORD), ({ 0: text, index: at }): Word => {
      const start = index + from + at;
      return { text, key: text.toLowerCase(), start, end: start + text.length };
    });
    if (continues && open) for (const word of words) open.push(word);
    else if (words.length > 0) {
      statements.push(words);
      if (!hidden) open = words;
    }
  }
  return statements.map((words) => cardOf(file, words));
}

function cardOf(file: SourceFile, all: Word[]): Card {
  const card: Card = { file, words: [all[0]], values: new Map(), start: all[0].start, end: all[all.length - 1].end };
  for (let k = 1; k < all.length; k++) {
    if (all[k + 1]?.text === '=') {
      card.values.set(all[k].key, all[k + 2] ?? { ...all[k + 1], text: '', key: '' });
      k += 2;
    } else if (!/^(\/|params?:)$/.test(all[k].key)) card.words.push(all[k]);
  }
  return card;
}
