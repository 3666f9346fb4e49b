import { getOrMake } from '../../base/collections';
import { type Diagnostics, Refusal } from '../../base/diagnostics/diagnostic';
import { LIMITS } from '../../base/limits';
import type { SourceFile } from '../../base/source';
import { grouped, listed } from '../../base/wording';
import { type Card, keywordOf, rangeOf, readCards } from './cards';

/** Reads the file that a card names, giving the same object each time. Throws a `Refusal` if it cannot. */
export type Include = (path: string, card: Card) => SourceFile;

/** A file's cards: those of each `.lib` section, and under the empty name those outside any. */
type Sections = Map<string, Card[]>;

/** What a simulator alone has any use for, by the keywords that open and close it. */
const SIMULATION_BLOCKS = new Map([
  ['.control', '.endc'],
  ['.data', '.enddata'],
  ['.alter', '.end'],
]);

/** Gives a file's cards in order, and those of an included file or section in place of the card that names it. */
export class CardStream {
  private readonly files = new Map<SourceFile, Sections>();
  private readonly stack: { cards: Card[]; next: number }[] = [];
  private readonly open = new Set<Card[]>();
  private readonly followed = new Set<Card[]>();
  private characters = 0;

  /** Throws a `Refusal` if the file is too large. */
  constructor(
    file: SourceFile,
    private readonly include: Include,
    private readonly diagnostics: Diagnostics,
  ) {
    const sections = this.sectionsOf(file);
    const [[, loose], ...named] = sections;
    // A library that is opened by itself calls none of its sections.
    if (named.length > 0 && !loose.some((card) => keywordOf(card) === '.lib')) {
      this.enter(named[0][1]);
      for (const [name, cards] of named.slice(1).filter(([, { length }]) => length > 0)) {
        const message = `Only the first section is read, and not ${name}. Call that with .lib from another file.`;
        diagnostics.add('spice/ignored', rangeOf(cards[0]), message);
      }
    }
    this.enter(loose);
  }

  next(): Card | undefined {
    for (let top = this.stack.at(-1); top; top = this.stack.at(-1)) {
      if (top.next < top.cards.length) return top.cards[top.next++];
      this.open.delete(top.cards);
      this.stack.pop();
    }
    return undefined;
  }

  /** Follows an `.include` or a `.lib`; with `once`, only if no earlier card led to the same place. */
  follow(card: Card, once: boolean): void {
    try {
      const cards = this.target(card);
      if (this.open.has(cards) || (once && this.followed.has(cards))) return;
      if (this.followed.has(cards) && cards.length > 0) this.charge(cards[cards.length - 1].end - cards[0].start);
      this.enter(cards);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // It is most often a library of models, which a layout does not need.
      this.diagnostics.add('spice/ignored', rangeOf(card), error.message);
    }
  }

  private enter(cards: Card[]): void {
    this.stack.push({ cards, next: 0 });
    this.open.add(cards);
    this.followed.add(cards);
  }

  private target(card: Card): Card[] {
    const [, quoted, bare, section = ''] = /^(?:["']([^"']*)["']|(\S+))\s*(\S*)/.exec(card.rest) ?? [];
    const path = quoted || bare;
    if (!path) throw new Refusal('spice/ignored', 'This names no file. Variables of the environment are not expanded.');
    const sections = this.sectionsOf(this.include(path, card));
    const cards = sections.get(keywordOf(card) === '.lib' ? section.toLowerCase() : '');
    if (cards) return cards;
    const names = listed([...sections.keys()].slice(1)) || 'none';
    throw new Refusal('spice/ignored', `${path} has no section ${section}; it has ${names}.`);
  }

  private sectionsOf(file: SourceFile): Sections {
    return getOrMake(this.files, file, () => {
      this.charge(file.text.length);
      return sectionsOf(withoutSimulation(readCards(file), this.diagnostics));
    });
  }

  private charge(characters: number): void {
    if (this.characters + characters > LIMITS.spiceCharacters) {
      const most = grouped(LIMITS.spiceCharacters);
      throw new Refusal('file/limit', `A SPICE file, with all that it includes, may have ${most} characters.`);
    }
    this.characters += characters;
  }
}

function withoutSimulation(cards: Card[], diagnostics: Diagnostics): Card[] {
  const kept: Card[] = [];
  let block: { opening: Card; end: string } | undefined;
  for (const card of cards) {
    const end = SIMULATION_BLOCKS.get(keywordOf(card));
    if (block) block = keywordOf(card) === block.end ? undefined : block;
    else if (end) block = { opening: card, end };
    else kept.push(card);
  }
  if (block && block.end !== '.end')
    diagnostics.add('spice/syntax', rangeOf(block.opening), `This ${keywordOf(block.opening)} has no ${block.end}.`);
  return kept;
}

/** `.lib NAME` opens a section only if an `.endl` follows; otherwise it names a file, as in PSpice. */
function sectionsOf(cards: Card[]): Sections {
  const loose: Card[] = [];
  const sections: Sections = new Map([['', loose]]);
  const lastEnd = cards.findLastIndex((card) => keywordOf(card) === '.endl');
  let current = loose;
  cards.forEach((card, k) => {
    const opens = keywordOf(card) === '.lib' && k < lastEnd && /^[^\s./\\"']+$/.test(card.rest);
    if (opens) current = getOrMake(sections, card.rest.toLowerCase(), () => []);
    else if (keywordOf(card) === '.endl') current = loose;
    else current.push(card);
  });
  return sections;
}
