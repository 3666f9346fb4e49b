import { type Diagnostics, Refusal } from '../../base/diagnostics/diagnostic';
import type { SourceFile, SourceRange } from '../../base/source';
import { type Card, keywordOf, rangeOf } from './cards';
import type { Polarity } from './circuit';
import { Conditions } from './conditions';
import { CardStream, type Include } from './includes';
import { ParameterScope } from './scope';

export interface Subcircuit {
  name: string;
  header: Card;
  cards: Card[];
  /** From `.subckt` to `.ends`. */
  extent: SourceRange;
}

/** What a SPICE or CDL file defines. Every name is a key in lower case. */
export interface Deck {
  subcircuits: Map<string, Subcircuit>;
  models: Map<string, Polarity>;
  globals: Set<string>;
  parameters: ParameterScope;
  /** The `.option` that scales every length. */
  scale?: Card;
}

export function isParameterCard(card: Card): boolean {
  return /^\.param(eter)?s?$/.test(keywordOf(card));
}

/**
 * Finds the subcircuits. What is wrong within one is told only when it is flattened, so that it spoils no other.
 * Throws a `Refusal` if the file is too large, or holds no statement at all.
 */
export function readDeck(file: SourceFile, include: Include, diagnostics: Diagnostics): Deck {
  return new DeckReader(new CardStream(file, include, diagnostics), diagnostics).read();
}

class DeckReader {
  private readonly deck: Deck = {
    subcircuits: new Map(),
    models: new Map(),
    globals: new Set(['0']),
    parameters: new ParameterScope(),
  };
  private readonly open: Subcircuit[] = [];
  /** xschem writes the top of a schematic with its `.subckt` and `.ends` in comments. */
  private schematic?: Subcircuit;

  constructor(
    private readonly stream: CardStream,
    private readonly diagnostics: Diagnostics,
  ) {}

  read(): Deck {
    const { stream, open, diagnostics } = this;
    // Conditions inside a subcircuit may depend on its call, and wait for that.
    const conditions = new Conditions(this.deck.parameters, diagnostics);
    let isSpice = false;
    for (let card = stream.next(); card; card = stream.next()) {
      isSpice ||= /^\.(subckt|macro|model|param|inc|lib|opt|global|end)/.test(keywordOf(card));
      if (open.length > 0 || conditions.admits(card)) this.take(card);
    }
    conditions.end();
    if (!isSpice)
      throw new Refusal('spice/syntax', 'This file has no .subckt, nor any model, parameter or included file.');
    for (const { name, header } of this.schematic && isCell(this.schematic) ? [...open, this.schematic] : open)
      diagnostics.add('spice/syntax', rangeOf(header), `${name || 'This subcircuit'} has no .ends.`);
    return this.deck;
  }

  private take(card: Card): void {
    const { deck } = this;
    const keyword = keywordOf(card);
    const inner = this.open.at(-1);
    if (keyword === '.subckt' || keyword === '.macro') this.begin(card);
    else if (keyword === '.ends' || keyword === '.eom') this.end(card);
    else if (keyword === '.global') for (const { key } of card.words.slice(1)) deck.globals.add(key);
    else if (keyword === '.model') this.model(card);
    else if (/^\.opt(ions?)?$/.test(keyword) && card.values.has('scale')) deck.scale = card;
    else if (/^\.(inc|incl|include|lib)$/.test(keyword)) this.stream.follow(card, !inner);
    else if (inner) inner.cards.push(card);
    else if (isParameterCard(card)) deck.parameters.define(card.values);
    else this.schematic?.cards.push(card);
  }

  private model({ words: [, name, kind] }: Card): void {
    const polarity = /^([np])mos$/.exec(kind?.key ?? '')?.[1];
    // A model that is binned by size is used by its name without the bin.
    if (polarity) this.deck.models.set(name.key.replace(/\.\d+$/, ''), polarity as Polarity);
  }

  private begin(header: Card): void {
    const subcircuit = { name: header.words.at(1)?.text ?? '', header, cards: [], extent: rangeOf(header) };
    if (!header.hidden) {
      this.open.push(subcircuit);
      this.register(subcircuit);
    } else if (this.open.length === 0) this.schematic = subcircuit;
  }

  private end(card: Card): void {
    const closed = card.hidden ? this.schematic : this.open.pop();
    if (closed?.header.file === card.file) closed.extent = rangeOf(card, { start: closed.header.start, end: card.end });
    if (card.hidden) {
      if (closed && isCell(closed)) this.register(closed);
      this.schematic = undefined;
    } else if (!closed) this.diagnostics.add('spice/syntax', rangeOf(card), 'No subcircuit is open here.');
  }

  private register(subcircuit: Subcircuit): void {
    const { header } = subcircuit;
    const name = header.words.at(1);
    if (!name) return this.diagnostics.add('spice/syntax', rangeOf(header), 'This subcircuit has no name.');
    const earlier = this.deck.subcircuits.get(name.key);
    if (!earlier) return void this.deck.subcircuits.set(name.key, subcircuit);
    const related = [{ range: rangeOf(earlier.header), message: 'The first definition' }];
    const message = `${name.text} is defined again; the first definition counts.`;
    this.diagnostics.add('spice/duplicate', rangeOf(header, name), message, { related });
  }
}

/** Unlike a test bench, or a subcircuit that was commented out, a cell has ports and transistors and no sources. */
function isCell({ header, cards }: Subcircuit): boolean {
  const kinds = cards.map((card) => keywordOf(card)[0]);
  return (
    header.words.length > 2 && kinds.some((kind) => 'mx'.includes(kind)) && kinds.every((kind) => '.mxc'.includes(kind))
  );
}
