import { dirname, resolve } from 'node:path';
import { getOrMake } from '../../../base/collections';
import { attempt, Refusal } from '../../../base/diagnostics/diagnostic';
import { wholeFile } from '../../../base/source';
import { didYouMean, listed } from '../../../base/wording';
import { calleeOf } from '../../../formats/spice/cards';
import { type Deck, readDeck, type Subcircuit } from '../../../formats/spice/deck';
import type { Include } from '../../../formats/spice/includes';
import type { Host } from '../../job/host';
import { openText } from '../../job/open';
import { pathFrom } from '../../job/paths';
import type { Reading } from '../../job/tool';

/** Reads a SPICE file, and those that it includes. */
export function loadDeck(path: string, host: Host, { diagnostics, inputs }: Reading): Deck | undefined {
  const file = openText(path, 'spice', host, diagnostics);
  if (!file) return undefined;
  const files = new Map([[resolve(path), file]]);
  const include: Include = (written, card) => {
    const included = pathFrom(dirname(card.file.path), written);
    return getOrMake(files, included, () => {
      inputs.push(included);
      return host.text(included);
    });
  };
  return attempt(diagnostics, wholeFile(path), () => readDeck(file, include, diagnostics));
}

/** Throws a `Refusal` if there is none of that name, or if no name is given and the file does not tell. */
export function chooseSubcircuit({ subcircuits }: Deck, path: string, name: string | undefined): Subcircuit {
  const all = [...subcircuits.values()];
  const names = (some: Subcircuit[]): string[] => some.map((one) => one.name);
  if (all.length === 0)
    throw new Refusal('cell/subcircuit', 'This file has no .subckt, so there is nothing to lay out.');
  if (name !== undefined) {
    const found = subcircuits.get(name.toLowerCase());
    if (found) return found;
    throw new Refusal(
      'cell/subcircuit',
      `There is no subcircuit ${name}.${didYouMean(name, names(all)) || ` The file has ${listed(names(all))}.`}`,
    );
  }
  const called = new Set(all.flatMap(({ cards }) => cards.map((card) => calleeOf(card)?.key)));
  const tops = all.filter(({ header }) => header.file.path === path && !called.has(header.words[1].key));
  if (tops.length === 1 || all.length === 1) return tops[0] ?? all[0];
  throw new Refusal('cell/subcircuit', `Choose among ${listed(names(tops.length > 0 ? tops : all))} with --subckt.`);
}
