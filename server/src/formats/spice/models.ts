import { calleeOf, type Card, keywordOf } from './cards';
import type { Polarity } from './circuit';
import type { Deck, Subcircuit } from './deck';

/** Such as `nch_lvt`, `hvpmos`, `p18` and `sky130_fd_pr__nfet_01v8`. */
const PLAIN_NAME = /(?:^|[^a-z]|[lh]v)([np])(?:fet|mos|ch|\d*$)/;
const OTHER_DEVICE = /(?:^|_)(?:diode|res|cap|short)(?:_|$)/;
const LOOSE_NAMES = [/([np])(?:fet|mos)/, /mos([np])/, /^([np])/];

/** From the model's card, or else from its name. */
export function polarityOf({ models }: Deck, model: string): Polarity | undefined {
  const byName = [PLAIN_NAME, ...LOOSE_NAMES].map((pattern) => pattern.exec(model)?.[1]).find(Boolean);
  return models.get(model) ?? (byName as Polarity | undefined);
}

/** A process kit wraps each transistor in a subcircuit, which is often not at hand. This tells a call to one. */
export function callsTransistor(deck: Deck, { words, values }: Card): boolean {
  if (words.length !== 6) return false;
  const { key } = words[5];
  const callee = deck.subcircuits.get(key);
  const isNamedSo = deck.models.has(key) || PLAIN_NAME.test(key);
  return isNamedSo && (!callee || (values.has('w') && values.has('l') && isWrapper(callee)));
}

/** The same for a kit's diodes, resistors and capacitors, such as `sky130_fd_pr__diode_pw2nd`. */
export function callsOtherDevice({ subcircuits }: Deck, card: Card): boolean {
  const key = calleeOf(card)?.key;
  return key !== undefined && !subcircuits.has(key) && OTHER_DEVICE.test(key);
}

/** The user's own `inv_p` or `nmos_stack` may be named like a transistor, but holds several, or has other ports. */
function isWrapper({ header, cards }: Subcircuit): boolean {
  const ports = header.words.slice(2).map(({ key }) => key);
  const devices = cards.filter((card) => /^[mx]/.test(keywordOf(card)));
  const isInOrder = ({ words }: Card): boolean =>
    words.slice(1, 5).every(({ key }, k) => key === ports[k] || !ports.includes(key));
  const areAlternatives = devices.length < 2 || cards.some((card) => keywordOf(card) === '.if');
  return areAlternatives && devices.every(isInOrder);
}
