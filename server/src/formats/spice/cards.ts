import type { SourceFile, SourceRange, Span } from '../../base/source';

export interface Word extends Span {
  text: string;
  /** In lower case, as SPICE compares names. */
  key: string;
}

/** One statement, with its continuation lines. */
export interface Card extends Span {
  file: SourceFile;
  /** The first is its name or keyword. */
  words: Word[];
  /** What is written `name=value`, by key. */
  values: Map<string, Word>;
  /** All that follows the first word, as it is written. */
  rest: string;
  /** Whether it stands in a comment, where CDL and xschem put statements that simulators should not see. */
  hidden: boolean;
  /** Whether `values` holds nets by the name of their port, as after CDL's `$PINS`. */
  namesPorts: boolean;
}

/** A card's text, with blanks for its comments and line ends so that offsets still hold. */
interface Statement {
  start: number;
  text: string;
  hidden: boolean;
}

const LINE = /\S[^\r\n]*/g;
/** A bit may be written `a(3)`; other parentheses only group. */
const TOKEN = /\{[^}]*\}?|'[^']*'?|"[^"]*"?|[=,()]|\.[a-z]+(?=\()|[^\s=,(){}'"]+(?:\(\d+\)(?::\w)?)?/gi;
/** `$` may also be part of a name. CDL writes some properties as `$name=value`; they are comments to other readers too. */
const COMMENT = /;|(?:^|\s)(?:\$(?!pins\b)|\/\/)/i;
const HIDING = /^(?:\*(?=\.(?:pininfo|global|connect|ipin|opin|iopin)\s)|\*\*(?=\.(?:subckt|ends)\b))/i;
/** These only set apart the parts of a card. */
const FILLER = /^(?:[,()/]|params?:|\$pins)$/;

export function rangeOf(card: Card, { start, end }: Span = card): SourceRange {
  return card.file.range(start, end);
}

export function keywordOf({ words }: Card): string {
  return words[0].key;
}

/** The name that an `X` card calls, or nothing for any other card. */
export function calleeOf({ words }: Card): Word | undefined {
  return words[0].key[0] === 'x' && words.length > 1 ? words.at(-1) : undefined;
}

export function readCards(file: SourceFile): Card[] {
  return statementsOf(file.text).flatMap((statement) => cardOf(file, statement) ?? []);
}

/** A line that starts with `+` goes on from the card before it, as does one after a final backslash. */
function statementsOf(text: string): Statement[] {
  const statements: Statement[] = [];
  /** What a `+` would go on from, and what a `*+` would. */
  let open: Statement | undefined;
  let openHidden: Statement | undefined;
  let goesOn = false;
  for (const { 0: whole, index } of text.matchAll(LINE)) {
    const stars = HIDING.exec(whole)?.[0].length ?? 0;
    const plus = whole[0] === '+' ? 1 : openHidden && whole.startsWith('*+') ? 2 : 0;
    if (whole[0] === '*' && stars + plus === 0) {
      openHidden = undefined;
      continue;
    }
    const earlier = plus ? (openHidden ?? open) : goesOn && !stars ? open : undefined;
    const start = index + stars + plus;
    const [line] = whole.slice(stars + plus).split(COMMENT, 1);
    const trimmed = line.trimEnd();
    goesOn = trimmed.endsWith('\\');
    const own = goesOn ? trimmed.replace(/\\?\\$/, '') : trimmed;
    if (earlier) earlier.text = earlier.text.padEnd(start - earlier.start) + own;
    else if (own) {
      const statement = { start, text: own, hidden: stars > 0 };
      statements.push(statement);
      [open, openHidden] = stars ? [open, statement] : [statement, undefined];
    }
  }
  return statements;
}

function cardOf(file: SourceFile, { start, text, hidden }: Statement): Card | undefined {
  const wordAt = (from: number, to: number): Word => {
    const own = text.slice(from - start, to - start);
    return { text: own, key: own.toLowerCase(), start: from, end: to };
  };
  const tokens = Array.from(text.matchAll(TOKEN), ({ 0: { length }, index }) =>
    wordAt(start + index, start + index + length),
  );
  if (tokens.length === 0) return undefined;
  const [first] = tokens;
  const card: Card = {
    file,
    words: [first],
    values: new Map(),
    rest: text.slice(first.end - start).trim(),
    hidden,
    namesPorts: tokens.some(({ key }) => key === '$pins'),
    start: first.start,
    end: tokens[tokens.length - 1].end,
  };
  for (let k = 1; k < tokens.length; k++) {
    const token = tokens[k];
    if (tokens[k + 1]?.text === '=') {
      const last = endOfValue(tokens, k + 2);
      card.values.set(token.key, wordAt(last > k + 1 ? tokens[k + 2].start : tokens[last].end, tokens[last].end));
      k = last;
    } else if (!FILLER.test(token.key)) {
      // CDL puts a slash before the name that a card calls, with or without a blank.
      const slash = first.key[0] === 'x' && /^\/[^/]+$/.test(token.text);
      card.words.push(slash ? wordAt(token.start + 1, token.end) : token);
    }
  }
  return card;
}

/** The last token of a value. Without quotes or braces, an expression runs on over its operators and parentheses. */
function endOfValue(tokens: Word[], from: number): number {
  let depth = 0;
  let k = from;
  for (; k < tokens.length; k++) {
    const [before, { text, start }] = [tokens[k - 1], tokens[k]];
    const isJoined =
      k === from || before.end === start || /[-+*/^?:,<>&|]$/.test(before.text) || /^[-+*/^?:,<>&|]/.test(text);
    const isNextName = tokens[k + 1]?.text === '=' || (text === ',' && tokens[k + 2]?.text === '=');
    if (depth === 0 && (!isJoined || isNextName || text === ')' || (text === ',' && k + 1 === tokens.length))) break;
    depth += Number(text === '(') - Number(text === ')');
  }
  return k - 1;
}
