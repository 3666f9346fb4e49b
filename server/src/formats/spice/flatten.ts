import type { Circuit, Polarity } from '../../model/circuit';
import { getOrMake } from '../../model/collections';
import { Diagnostics, Refusal } from '../../model/diagnostic';
import type { Code } from '../../model/diagnostic-table';
import type { Direction } from '../../model/technology';
import { didYouMean, plural } from '../../model/wording';
import { type Card, rangeOf, type Word } from './cards';
import type { Deck, Subcircuit } from './deck';
import { Scope } from './values';

/** Far more than a cell has; a file's calls cannot multiply past these. */
const MOST_CARDS = 5000;
const DEEPEST = 30;
/** No transistor is a centimetre long or wide, so a size from here up is in microns, as CDL often has it. */
const LEAST_BARE_MICRONS = 0.01;
const DIRECTIONS: Record<string, Direction | undefined> = { i: 'input', o: 'output', b: 'inout' };

/** One use of a subcircuit. */
interface Frame {
  prefix: string;
  nets: Map<string, number>;
  scope: Scope;
  copies: number;
  callers: Subcircuit[];
}

/** A subcircuit's transistors, with those of all that it calls. There is no result if it has errors. */
export function flatten(deck: Deck, top: Subcircuit, diagnostics: Diagnostics): Circuit | undefined {
  const own = new Diagnostics();
  const { circuit } = new Flattener(deck, top, own);
  diagnostics.addAll(own.all);
  return own.hasErrors ? undefined : circuit;
}

class Flattener {
  readonly circuit: Circuit;
  private readonly topNets = new Map<string, number>();
  private cardCount = 0;

  constructor(
    private readonly deck: Deck,
    top: Subcircuit,
    private readonly diagnostics: Diagnostics,
  ) {
    const { header, name, cards } = top;
    this.circuit = { name, range: rangeOf(header, header.words[1]), nets: [], ports: [], transistors: [] };
    const frame = { prefix: '', nets: this.topNets, scope: this.scopeOf(top), copies: 1, callers: [top] };
    const stated = new Map(
      cards
        .flatMap(({ words }) => (words[0].key === '.pininfo' ? words.slice(1) : []))
        .map(({ key }) => [key.slice(0, -2), DIRECTIONS[key.slice(-1)]]),
    );
    for (const port of header.words.slice(2)) {
      if (this.topNets.has(port.key))
        this.fault('spice/syntax', header, `The port ${port.text} is listed twice.`, port);
      this.circuit.ports.push({ net: this.net(port, frame), direction: stated.get(port.key) });
    }
    this.expand(top, frame);
  }

  private fault(code: Code, card: Card, message: string, word?: Word): void {
    this.diagnostics.add(code, rangeOf(card, word), message);
  }

  private scopeOf({ header, cards }: Subcircuit): Scope {
    const scope = new Scope(this.deck.parameters).define(header.values);
    for (const { words, values } of cards) if (words[0].key === '.param') scope.define(values);
    return scope;
  }

  private net({ key, text }: Word, frame: Frame): number {
    const isGlobal = !frame.nets.has(key) && (this.deck.globals.has(key) || key.endsWith('!'));
    const [nets, prefix] = isGlobal ? [this.topNets, ''] : [frame.nets, frame.prefix];
    return getOrMake(nets, key, () => this.circuit.nets.push(prefix + text) - 1);
  }

  private expand({ cards }: Subcircuit, frame: Frame): void {
    const names = new Set<string>();
    for (const card of cards) {
      const [name] = card.words;
      if (++this.cardCount > MOST_CARDS) {
        const message = `${this.circuit.name} has more than ${MOST_CARDS} cards, with those that it calls.`;
        return this.diagnostics.add('file/limit', this.circuit.range, message);
      }
      const kind = name.key[0];
      if (kind === '.') continue;
      if (names.has(name.key))
        this.fault('spice/duplicate', card, `${name.text} is the name of an earlier card too.`, name);
      names.add(name.key);
      if (kind === 'm') this.transistor(card, frame);
      else if (kind === 'x') this.call(card, frame);
      else if (kind === 'c')
        this.fault('spice/ignored', card, `${name.text} is taken for a parasitic capacitor, and is not drawn.`);
      else
        this.fault(
          'spice/unsupported',
          card,
          `${name.text} is not a transistor, and only transistors can be laid out.`,
        );
    }
  }

  private call(card: Card, frame: Frame): void {
    const [name, ...nets] = card.words;
    const target = nets.pop();
    if (!target) return this.fault('spice/syntax', card, `${name.text} names no subcircuit.`);
    const callee = this.deck.subcircuits.get(target.key);
    // A process kit wraps each transistor in a subcircuit, which is often not at hand.
    if (
      nets.length === 4 &&
      (!callee || (card.values.has('w') && card.values.has('l'))) &&
      this.polarityOf(target.key, true)
    )
      return this.transistor(card, frame);
    if (!callee) {
      const nearest = didYouMean(
        target.text,
        Array.from(this.deck.subcircuits.values(), (one) => one.name),
      );
      return this.fault(
        'spice/unknown',
        card,
        `${target.text} is neither a subcircuit nor a transistor model.${nearest}`,
        target,
      );
    }
    const ports = callee.header.words.slice(2);
    if (ports.length !== nets.length)
      return this.fault(
        'spice/syntax',
        card,
        `${callee.name} has ${plural(ports.length, 'port')}, but ${name.text} connects ${nets.length}.`,
      );
    if (frame.callers.includes(callee) || frame.callers.length > DEEPEST)
      return this.fault(
        'spice/syntax',
        card,
        `${callee.name} calls itself, or calls nest more than ${DEEPEST} deep.`,
        target,
      );
    const given = new Map([...card.values].filter(([key]) => key !== 'm'));
    this.expand(callee, {
      prefix: `${frame.prefix}${name.text}/`,
      nets: new Map(ports.map(({ key }, k) => [key, this.net(nets[k], frame)])),
      scope: this.scopeOf(callee).define(given, frame.scope),
      copies: frame.copies * this.count(card, 'm', frame),
      callers: [...frame.callers, callee],
    });
  }

  private transistor(card: Card, frame: Frame): void {
    const [name, ...rest] = card.words;
    if (rest.length < 5)
      return this.fault('spice/syntax', card, `${name.text} needs a drain, a gate, a source, a bulk and a model.`);
    const model = rest[4];
    const polarity = this.polarityOf(model.key, false);
    if (!polarity) {
      const message = `The name ${model.text} does not tell whether it is n or p. Add ".model ${model.text} nmos", or pmos.`;
      return this.fault('spice/unknown', card, message, model);
    }
    const [drain, gate, source, bulk] = rest.slice(0, 4).map((word) => this.net(word, frame));
    this.circuit.transistors.push({
      name: frame.prefix + name.text,
      polarity,
      model: model.text,
      drain,
      gate,
      source,
      bulk,
      width: this.size(card, 'w', frame),
      length: this.size(card, 'l', frame),
      // Netlisters that write both give them the same value.
      copies: frame.copies * Math.max(this.count(card, 'm', frame), this.count(card, 'mult', frame)),
      fingers: this.count(card, 'nf', frame),
      range: rangeOf(card),
    });
  }

  /** On an X card, where any subcircuit may be meant, a first letter alone is not enough. */
  private polarityOf(model: string, strictly: boolean): Polarity | undefined {
    const letter =
      /(?:^|[^a-z]|[lh]v)([np])(?:fet|mos|ch|\d*$)/.exec(model) ??
      (strictly ? undefined : (/([np])(?:fet|mos)|mos([np])/.exec(model) ?? /^([np])/.exec(model)));
    return this.deck.models.get(model) ?? ((letter?.[1] ?? letter?.[2]) as Polarity | undefined);
  }

  /** In microns. */
  private size(card: Card, key: string, { scope }: Frame): number {
    if (!card.values.has(key)) this.fault('spice/value', card, `${card.words[0].text} has no ${key.toUpperCase()}.`);
    const { scale, parameters } = this.deck;
    const value = this.positive(card, key, scope) * (scale ? this.positive(scale, 'scale', parameters) : 1);
    return Number((value < LEAST_BARE_MICRONS ? value * 1e6 : value).toPrecision(9));
  }

  private count(card: Card, key: string, { scope }: Frame): number {
    const value = this.positive(card, key, scope);
    if (!Number.isInteger(value))
      this.fault('spice/value', card, `${key} must be a whole number.`, card.values.get(key));
    return value;
  }

  /** 1 where the value is absent or faulty. */
  private positive(card: Card, key: string, scope: Scope): number {
    const word = card.values.get(key);
    try {
      const value = word ? scope.evaluate(word.text) : 1;
      if (value > 0) return value;
      this.fault('spice/value', card, `${key} must be above zero.`, word);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.fault(error.code, card, error.message, word);
    }
    return 1;
  }
}
