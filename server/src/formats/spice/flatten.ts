import { getOrMake } from '../../base/collections';
import { attempt, Diagnostics } from '../../base/diagnostics/diagnostic';
import type { Code } from '../../base/diagnostics/table';
import { LIMITS } from '../../base/limits';
import { didYouMean, grouped, listed, plural } from '../../base/wording';
import type { Direction } from '../../db/technology';
import { calleeOf, type Card, keywordOf, rangeOf, type Word } from './cards';
import type { Circuit } from './circuit';
import { Conditions } from './conditions';
import { type Deck, isParameterCard, type Subcircuit } from './deck';
import { callsOtherDevice, callsTransistor, polarityOf } from './models';
import { ParameterScope } from './scope';

/** Comparing each unknown name with more subcircuits than this would be slow. */
const MOST_SUGGESTIONS = 1000;
/** No transistor is a centimetre long or wide, so a size from here up is in microns, as CDL often has it. */
const LEAST_BARE_MICRONS = 0.01;
/** By what ends a name in CDL's `*.PININFO`, and by xschem's keyword. */
const DIRECTIONS = new Map<string, Direction>([
  [':i', 'input'],
  [':o', 'output'],
  [':b', 'inout'],
  ['.ipin', 'input'],
  ['.opin', 'output'],
  ['.iopin', 'inout'],
]);

/** One use of a subcircuit. */
interface Instance {
  prefix: string;
  nets: Map<string, number>;
  scope: ParameterScope;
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

function statedDirections({ cards }: Subcircuit): Map<string, Direction | undefined> {
  const stated = new Map<string, Direction | undefined>();
  for (const card of cards.filter(({ hidden }) => hidden)) {
    const keyword = keywordOf(card);
    for (const { key } of card.words.slice(1)) {
      if (keyword === '.pininfo') stated.set(key.slice(0, -2), DIRECTIONS.get(key.slice(-2)));
      else if (DIRECTIONS.has(keyword)) stated.set(key, DIRECTIONS.get(keyword));
    }
  }
  return stated;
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
    const { header, name } = top;
    this.circuit = { name, range: rangeOf(header, header.words[1]), nets: [], ports: [], transistors: [] };
    const stated = statedDirections(top);
    for (const port of header.words.slice(2)) {
      if (port.text === '*') this.fault('spice/syntax', header, 'Only at the start of a line is * a comment.', port);
      else if (this.topNets.has(port.key))
        this.fault('spice/syntax', header, `The port ${port.text} is listed twice.`, port);
      else this.addPort(port, stated.get(port.key));
    }
    const scope = new ParameterScope(deck.parameters).define(header.values);
    this.expand(top, { prefix: '', nets: this.topNets, scope, copies: 1, callers: [top] });
  }

  private fault(code: Code, card: Card, message: string, word?: Word): void {
    this.diagnostics.add(code, rangeOf(card, word), message);
  }

  private addPort({ key, text }: Word, direction?: Direction): number {
    const net = this.circuit.nets.push(text) - 1;
    this.topNets.set(key, net);
    this.circuit.ports.push({ net, direction });
    return net;
  }

  /** A global net comes from outside the cell, and so is one more port. */
  private net(word: Word, { nets, prefix }: Instance): number {
    const { key, text } = word;
    if (!nets.has(key) && (this.deck.globals.has(key) || key.endsWith('!')))
      return this.topNets.get(key) ?? this.addPort(word);
    return getOrMake(nets, key, () => this.circuit.nets.push(prefix + text) - 1);
  }

  private expand(subcircuit: Subcircuit, instance: Instance): void {
    const names = new Set<string>();
    for (const card of this.cardsOf(subcircuit, instance.scope)) {
      if (this.cardCount > LIMITS.cellCards) return;
      const [name] = card.words;
      const kind = name.key[0];
      if (name.key === '.connect')
        this.fault('spice/unsupported', card, 'Nets cannot be joined by .connect; give them one name.');
      if (kind === '.') continue;
      if (names.has(name.key))
        this.fault('spice/duplicate', card, `${name.text} is the name of an earlier card too.`, name);
      names.add(name.key);
      if (kind === 'm' || (kind === 'x' && callsTransistor(this.deck, card))) this.transistor(card, instance);
      else if (kind === 'x' && !callsOtherDevice(this.deck, card)) this.call(card, instance);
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

  /** Those whose conditions hold. The parameters among them go into the scope, since any card may use any of them. */
  private cardsOf({ cards }: Subcircuit, scope: ParameterScope): Card[] {
    this.cardCount += cards.length;
    if (this.cardCount > LIMITS.cellCards) {
      const { name, range } = this.circuit;
      const message = `${name} has more than ${grouped(LIMITS.cellCards)} cards, with those that it calls.`;
      this.diagnostics.add('file/limit', range, message);
      return [];
    }
    const conditions = new Conditions(scope, this.diagnostics);
    const kept: Card[] = [];
    for (const card of cards) {
      if (!conditions.admits(card)) continue;
      if (isParameterCard(card)) scope.define(card.values);
      else kept.push(card);
    }
    conditions.end();
    return kept;
  }

  private call(card: Card, instance: Instance): void {
    const callee = this.calledBy(card, instance);
    const nets = callee && this.connections(card, callee, instance);
    if (!nets) return;
    const given = new Map(card.namesPorts ? [] : [...card.values].filter(([key]) => key !== 'm'));
    this.expand(callee, {
      prefix: `${instance.prefix}${card.words[0].text}/`,
      nets,
      scope: new ParameterScope(this.deck.parameters).define(callee.header.values).receive(given, instance.scope),
      copies: instance.copies * (card.namesPorts ? 1 : this.count(card, 'm', instance)),
      callers: [...instance.callers, callee],
    });
  }

  private calledBy(card: Card, { callers }: Instance): Subcircuit | undefined {
    const { subcircuits } = this.deck;
    const target = calleeOf(card);
    const callee = target && subcircuits.get(target.key);
    if (!target) this.fault('spice/syntax', card, `${card.words[0].text} names no subcircuit.`);
    else if (!callee) {
      const names = subcircuits.size > MOST_SUGGESTIONS ? [] : Array.from(subcircuits.values(), ({ name }) => name);
      const message = `${target.text} is neither a subcircuit nor a transistor model.${didYouMean(target.text, names)}`;
      this.fault('spice/unknown', card, message, target);
    } else if (callers.includes(callee)) this.fault('spice/syntax', card, `${callee.name} calls itself.`, target);
    else if (callers.length > LIMITS.nesting)
      this.fault('file/limit', card, `Calls nest more than ${LIMITS.nesting} deep.`, target);
    else return callee;
    return undefined;
  }

  /** The caller's net on each port of the callee. */
  private connections(card: Card, callee: Subcircuit, instance: Instance): Map<string, number> | undefined {
    const ports = callee.header.words.slice(2).map(({ key }) => key);
    const nets = card.words.slice(1, -1);
    if (card.namesPorts) {
      const known = new Set(ports);
      const strangers = [...card.values.keys()].filter((key) => !known.has(key));
      if (strangers.length === 0)
        return new Map(Array.from(card.values, ([key, net]) => [key, this.net(net, instance)]));
      this.fault('spice/syntax', card, `${callee.name} has no port ${listed(strangers)}.`);
    } else if (ports.length === nets.length) return new Map(ports.map((key, k) => [key, this.net(nets[k], instance)]));
    else {
      const message = `${callee.name} has ${plural(ports.length, 'port')}, but ${card.words[0].text} connects ${nets.length}.`;
      this.fault('spice/syntax', card, message);
    }
    return undefined;
  }

  private transistor(card: Card, instance: Instance): void {
    const [name, ...rest] = card.words;
    if (rest.length < 5)
      return this.fault('spice/syntax', card, `${name.text} needs a drain, a gate, a source, a bulk and a model.`);
    const model = rest[4];
    const stray = rest.slice(5).find(({ key }) => key !== 'off');
    if (stray) {
      const message = `After the four nets of ${name.text} and its model ${model.text}, only name=value may follow.`;
      return this.fault('spice/syntax', card, message, stray);
    }
    const polarity = polarityOf(this.deck, model.key);
    if (!polarity) {
      const message = `The name ${model.text} does not tell whether it is n or p. Add ".model ${model.text} nmos", or pmos.`;
      return this.fault('spice/unknown', card, message, model);
    }
    const [drain, gate, source, bulk] = rest.slice(0, 4).map((word) => this.net(word, instance));
    this.circuit.transistors.push({
      name: instance.prefix + name.text,
      polarity,
      model: model.text,
      drain,
      gate,
      source,
      bulk,
      width: this.size(card, 'w', instance),
      length: this.size(card, 'l', instance),
      // Netlisters that write both give them the same value.
      copies: instance.copies * Math.max(this.count(card, 'm', instance), this.count(card, 'mult', instance)),
      fingers: this.count(card, 'nf', instance),
      range: rangeOf(card),
    });
  }

  /** In microns. */
  private size(card: Card, key: string, { scope }: Instance): number {
    if (!card.values.has(key)) this.fault('spice/value', card, `${card.words[0].text} has no ${key.toUpperCase()}.`);
    const { scale, parameters } = this.deck;
    const value = this.positive(card, key, scope) * (scale ? this.positive(scale, 'scale', parameters) : 1);
    return Number((value < LEAST_BARE_MICRONS ? value * 1e6 : value).toPrecision(9));
  }

  private count(card: Card, key: string, { scope }: Instance): number {
    const value = this.positive(card, key, scope);
    if (!Number.isInteger(value))
      this.fault('spice/value', card, `${key} must be a whole number.`, card.values.get(key));
    return value;
  }

  /** 1 where the value is absent or faulty. */
  private positive(card: Card, key: string, scope: ParameterScope): number {
    const word = card.values.get(key);
    const value = word && attempt(this.diagnostics, rangeOf(card, word), () => scope.evaluate(word.text));
    if (value === undefined || value > 0) return value ?? 1;
    this.fault('spice/value', card, `${key} must be above zero.`, word);
    return 1;
  }
}
