import type { Polarity } from '../../model/circuit';
import type { Diagnostics } from '../../model/diagnostic';
import type { SourceFile, SourceRange } from '../../model/source';
import { type Card, rangeOf, readCards } from './cards';
import { Scope } from './values';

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
  parameters: Scope;
  /** The `.option` that scales every length. */
  scale?: Card;
}

/** Reads the file that a card names; nothing if it cannot be read, or has been already. */
export type Include = (path: string, card: Card) => SourceFile | undefined;

/** Finds the subcircuits. What is wrong within one is told only when it is flattened, so that it spoils no other. */
export function readDeck(file: SourceFile, include: Include, diagnostics: Diagnostics): Deck {
  const deck: Deck = { subcircuits: new Map(), models: new Map(), globals: new Set(['0']), parameters: new Scope() };
  const open: Subcircuit[] = [];

  const begin = (header: Card): void => {
    const name = header.words.at(1);
    const subcircuit = { name: name?.text ?? '', header, cards: [], extent: rangeOf(header) };
    open.push(subcircuit);
    if (!name) return diagnostics.add('spice/syntax', rangeOf(header), 'This subcircuit has no name.');
    const earlier = deck.subcircuits.get(name.key);
    if (!earlier) return void deck.subcircuits.set(name.key, subcircuit);
    diagnostics.add(
      'spice/duplicate',
      rangeOf(header, name),
      `${name.text} is defined again; the first definition counts.`,
      {
        related: [{ range: rangeOf(earlier.header), message: 'The first definition' }],
      },
    );
  };
  const end = (card: Card): void => {
    const closed = open.pop();
    if (!closed) diagnostics.add('spice/syntax', rangeOf(card), 'No subcircuit is open here.');
    else if (closed.header.file === card.file) closed.extent = rangeOf(card, { ...card, start: closed.header.start });
  };

  const pending = readCards(file).reverse();
  for (let card = pending.pop(); card; card = pending.pop()) {
    const [{ key: keyword }, ...rest] = card.words;
    if (keyword === '.subckt') begin(card);
    else if (keyword === '.ends') end(card);
    else if (keyword === '.global') for (const { key } of rest) deck.globals.add(key);
    else if (keyword === '.model') {
      const polarity = /^([np])mos$/.exec(rest.at(1)?.key ?? '')?.[1];
      // A model that is binned by size is used by its name without the bin.
      if (polarity) deck.models.set(rest[0].key.replace(/\.\d+$/, ''), polarity as Polarity);
    } else if (/^\.opt(ions?)?$/.test(keyword) && card.values.has('scale')) deck.scale = card;
    else if (/^\.inc(lude)?$/.test(keyword) && rest.length > 0) {
      const included = include(rest[0].text.replace(/^['"]|['"]$/g, ''), card);
      for (const inner of included ? readCards(included).reverse() : []) pending.push(inner);
    } else if (open.length > 0) open[open.length - 1].cards.push(card);
    else if (keyword === '.param') deck.parameters.define(card.values);
  }
  for (const { name, header } of open)
    diagnostics.add('spice/syntax', rangeOf(header), `${name || 'This subcircuit'} has no .ends.`);
  return deck;
}
