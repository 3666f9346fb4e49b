import { indices } from '../../../base/collections';
import type { Progress } from '../../../base/progress';
import { chainIn, type Match, matchesIn } from '../cover/match';
import { isFlipped } from '../lower/polarity';
import { CONTROL, type Link, literalFor, Netlist, type Site, SUPPLY } from '../netlist';
import type { Target } from '../targets/target';
import {
  A,
  applied,
  B,
  C,
  CARRY,
  choose,
  compose,
  D,
  type Literal,
  literalOf,
  type Logic,
  logicOf,
  majority,
  MUX,
  NOT,
  ONE,
  OR,
  SUM,
  TRUE,
  ZERO,
} from '../truth';
import { isSource, type Word, type Words } from '../words';
import { Chains } from './chains';

export interface Generated {
  netlist: Netlist;
  /** The literal of the netlist that holds each signal of the words; -1 for one that lies within a module. */
  nets: Int32Array;
}

/** Gives the function of one bit of a module's sum. */
type SumSource = (bit: number) => Logic;
/** Applies a table to functions, or gives nothing if they do not fit one LUT. */
type Joiner = (table: number, parts: Logic[]) => Logic | undefined;

/** Generates each chosen module for its own operators, constants and live bits (section 2), and the control gates. */
export function generate(
  words: Words,
  modules: Match[],
  ports: { direction: 'input' | 'output'; bits: Literal[] }[],
  target: Target,
  progress: Progress,
): Generated {
  const generator = new Generator(words, target);
  const numbers = new Map(modules.map(({ node }, module) => [node.word, module]));
  words.all.forEach((word, i) => {
    if (i % 256 === 0) progress.report('Generating modules', i / words.all.length);
    const module = numbers.get(word);
    if (module !== undefined) generator.module(modules[module], module);
    else if (word.class === 'ram' || word.class === 'product') generator.block(word);
    else if (isSource(word)) generator.source(word);
    else if (word.isControl) generator.control(word);
  });
  const { netlist, nets } = generator;
  for (const block of netlist.hardBlocks)
    for (const [pin, bits] of Object.entries(block.word.ram?.pins ?? {}))
      block.inputs[pin] = bits.map((bit) => generator.exact(bit));
  netlist.ports = ports.map(({ direction, bits }) => ({ direction, nets: bits.map((bit) => generator.exact(bit)) }));
  return { netlist, nets };
}

class Generator {
  readonly netlist = new Netlist();
  readonly nets: Int32Array;
  private readonly chains: Chains;

  constructor(
    private readonly words: Words,
    private readonly target: Target,
  ) {
    this.nets = new Int32Array(words.owners.length).fill(-1, 1);
    this.chains = new Chains(this.netlist, target);
  }

  exact(literal: Literal): number {
    return this.netlist.exact(this.outside(literal), this.words.ownerOf(literal));
  }

  source(word: Word): void {
    for (const bit of word.class === 'input' ? indices(word.width) : word.live) {
      const net = this.netlist.add(word.class === 'input' ? 'input' : 'flop', logicOf(ZERO), {
        module: CONTROL,
        slice: bit,
        word,
      });
      this.nets[word.first + bit] = 2 * net + this.flip(word, bit);
    }
  }

  /** A RAM's inputs come later, since they may depend on what it has read. */
  block(word: Word): void {
    const factors = word.operands.map((operand) => operand.map((bit) => this.exact(bit)));
    const inputs = [...new Set(factors.flat())].filter((net) => net > SUPPLY);
    const outputs = indices(word.width).map((slice) => {
      if (!word.live.includes(slice)) return undefined;
      const net = this.netlist.add(
        word.ram ? 'ram' : 'product',
        { inputs, table: 0 },
        { module: CONTROL, slice, word },
      );
      this.nets[word.first + slice] = 2 * net;
      return net;
    });
    this.netlist.hardBlocks.push({ word, inputs: word.ram ? {} : { a: factors[0], b: factors[1] }, outputs });
  }

  control(word: Word): void {
    for (const bit of word.live) {
      const logic = applied(
        word.table,
        word.operands.map((operand) => this.outside(operand[bit])),
      );
      this.nets[word.first + bit] = this.netlist.literal(logic, { module: CONTROL, slice: bit, word });
    }
  }

  module(match: Match, module: number): void {
    const { word } = match.node;
    const siteAt = (bit: number): Site => ({ module, slice: word.low + bit, word });
    if (word.class === 'compare') return void (this.nets[word.first] = this.comparison(match, siteAt(0)));
    const adder = chainIn(match);
    const hosted = new Map<number, Literal>();
    const join = this.spilling(word);
    const plainSum = adder && this.sums(match, adder, siteAt, hosted);
    for (const bit of word.live) {
      let made = hosted.get(bit);
      if (made === undefined) {
        const logic = this.slice(match, bit, plainSum, join)!;
        // An inverter is there for a chain that needs the very net.
        made =
          word.subclass === 'not'
            ? literalFor(this.netlist.net(logic, siteAt(bit)))
            : this.netlist.literal(logic, siteAt(bit));
      }
      if (word.class === 'register') this.flop(match, bit, made, siteAt(bit));
      else this.nets[word.first + bit] = made ^ this.flip(word, bit);
    }
  }

  private flip(word: Word, bit: number): number {
    return Number(isFlipped(word.storage?.state ?? word, bit, this.target.device !== undefined));
  }

  private outside(literal: Literal): Literal {
    return this.nets[literal >> 1] ^ (literal & 1);
  }

  /** An edge bit may read more signals than the slices that its pattern was matched for. It gets further LUTs. */
  private spilling(word: Word): Joiner {
    const apart = (part: Logic): Literal => this.netlist.literal(part, { module: CONTROL, slice: 0, word });
    return (table, parts) => compose(table, parts) ?? applied(table, parts.map(apart));
  }

  /** The function of a literal, as far down as the match reaches. */
  private expand(part: Match | string, literal: Literal, sum: SumSource | undefined, join: Joiner): Logic | undefined {
    if (typeof part === 'string' || this.words.ownerOf(literal) !== part.node.word)
      return logicOf(this.outside(literal));
    const { word } = part.node;
    const bit = (literal >> 1) - word.first;
    const flip = literal & 1 ? TRUE : 0;
    if (word.class === 'add') return compose(A ^ flip, [sum!(bit)]);
    const parts = word.operands.map((operand, k) => this.expand(part.parts[k], operand[bit], sum, join));
    return parts.includes(undefined) ? undefined : join(word.table ^ flip, parts as Logic[]);
  }

  /** What the LUT of one slice of a module computes. */
  private slice(match: Match, bit: number, sum: SumSource | undefined, join: Joiner): Logic | undefined {
    const { word } = match.node;
    const flip = this.flip(word, bit);
    if (!word.storage) return this.expand(match, 2 * (word.first + bit) + flip, sum, join);
    const [next, own, enable, reset] = word.operands.map((operand) => operand[bit]);
    const plain = (literal: Literal): Logic => logicOf(this.outside(literal));
    let logic = this.expand(match.parts[0], next ^ flip, sum, join);
    if (logic && match.parts[2] === 'word' && enable !== ONE)
      logic = join(MUX, [plain(enable), logic, plain(own ^ flip)]);
    if (logic && match.parts[3] !== 'control' && reset !== ZERO)
      logic = join(MUX, [plain(reset), logicOf(resetValue(word, bit) ^ flip), logic]);
    return logic;
  }

  private flop({ node: { word }, parts }: Match, bit: number, data: Literal, site: Site): void {
    const { netlist } = this;
    const { register, state, clock, asynchronousReset } = word.storage!;
    const [, , enable, reset] = word.operands.map((operand) => operand[bit]);
    const output = this.nets[state.first + bit] >> 1;
    const flip = this.flip(word, bit);
    const enabled = applied(OR, [parts[2] === 'word' ? ONE : this.outside(enable), this.outside(reset)]);
    netlist.gates[output].site = site;
    netlist.flops.push({
      output,
      data: netlist.net(logicOf(data), site),
      clock: this.exact(clock),
      falling: register.edge === 'falling',
      enable: netlist.net(enabled, { ...site, module: CONTROL }),
      reset: this.exact(parts[3] === 'control' && reset !== ZERO ? reset : asynchronousReset),
      asynchronous: asynchronousReset !== ZERO,
      resetsTo: resetValue(word, bit) ^ flip,
      initial: register.initial === undefined ? 0 : Number((register.initial >> BigInt(bit)) & 1n) ^ flip,
    });
  }

  /**
   * Makes the chain of a module with an adder. Each slice whose function fits the LUT on the chain goes there, and
   * into `hosted`. For the others that LUT gives the bare sum, through the result.
   */
  private sums(match: Match, adder: Match, siteAt: (bit: number) => Site, hosted: Map<number, Literal>): SumSource {
    const { netlist } = this;
    const { word } = adder.node;
    const site = { ...siteAt(0), slice: word.low };
    const addends = indices(word.operands[0].length).map((bit) => [0, 1].map((k) => this.addend(adder, k, bit, site)));
    const counter = matchesIn(match).find(({ symbol }) => symbol === 'counter');
    const select = counter && this.outside(counter.node.word.operands[0][0]) ^ Number(counter.parts[1] === adder);
    const pins = addends.map(([a, b]) => [a, select === undefined ? b : select ^ b]);
    const { links, carries } = this.chains.make(
      word.twinned ? pins : pins.slice(0, -1),
      this.outside(word.operands[2][0]),
      site,
      word.twinned ? 'sum' : undefined,
    );
    const sumAt: SumSource = (bit) => applied(SUM, [...addends[bit], carries[bit]]);

    const wishes = addends.map((): { bit: number; logic?: Logic }[] => []);
    for (const bit of match.node.word.live) {
      const used = new Set<number>();
      const logic = this.slice(match, bit, (at) => (used.add(at), sumAt(at)), compose);
      for (const at of used)
        wishes[at].push({ bit, logic: used.size === 1 && logic ? this.fitted(logic, links[at]) : undefined });
    }
    const bare = wishes.map((wanted, at) => {
      const host = (logic: Logic): Literal =>
        2 * (links[at].lut = netlist.add('lut', logic, { ...site, slice: word.low + at }, true));
      if (wanted.length === 1 && wanted[0].logic) hosted.set(wanted[0].bit, host(wanted[0].logic));
      else if (wanted.length > 0) return host(this.fitted(sumAt(at), links[at])!);
      return ZERO;
    });
    return (bit) => logicOf(bare[bit]);
  }

  /** One bit of an addend. What the target's carry logic does to it first is written as a helper. */
  private addend({ node, parts }: Match, operand: number, bit: number, site: Site): Literal {
    const logic = this.expand(parts[operand], node.word.operands[operand][bit], undefined, compose)!;
    return literalOf(logic) ?? 2 * this.netlist.add('helper', logic, { ...site, slice: site.slice + bit }, true);
  }

  /** A function in terms of the nets on a link's pins, if it reads at most one signal besides. */
  private fitted(logic: Logic, { carry }: Link): Logic | undefined {
    if (carry === undefined) return logic;
    const { gates } = this.netlist;
    const pins = gates[carry].inputs;
    const onPin = (net: number): Literal => {
      const copy = pins.find(
        (pin) => gates[pin].kind === 'lut' && gates[pin].inputs.length === 1 && gates[pin].inputs[0] === net,
      );
      return pins.includes(net) || copy === undefined ? 2 * net : 2 * copy + Number(gates[copy].table === NOT);
    };
    const moved = applied(logic.table, logic.inputs.map(onPin));
    return moved.inputs.filter((net) => !pins.includes(net)).length <= 1 ? moved : undefined;
  }

  private comparison(match: Match, site: Site): Literal {
    const { netlist } = this;
    const { word } = match.node;
    const top = word.operands[0].length - 1;
    const sign = Number(word.signed);
    const bitsAt = (bit: number): Literal[] => [0, 1].map((k) => this.addend(match, k, bit, site));
    let pairs = indices(top + 1).map(bitsAt);
    const isTwin = word.twinned === true && match.symbol !== 'halved';
    if (!isTwin) pairs[top] = pairs[top].map((literal) => literal ^ sign);
    if (match.symbol === 'halved') {
      // Two bits give the carry that they would pass on without a carry in, and the one with.
      const whole = pairs;
      pairs = indices(Math.ceil(whole.length / 2)).map((i) =>
        [A & B, A | B].map((below, k) => {
          const logic = applied(majority(C, D, below), [...whole[2 * i], ...(whole[2 * i + 1] ?? [ZERO, ONE])]);
          return netlist.literal(logic, { ...site, slice: 2 * i + k });
        }),
      );
    }
    const last = pairs[pairs.length - 1];
    const { links, carries } = this.chains.make(
      isTwin ? pairs : pairs.slice(0, -1),
      this.outside(word.operands[2][0]),
      site,
      isTwin ? 'comparison' : undefined,
    );
    // A twin's top bits are on the chain, and decide alone only if they are equal.
    const table = isTwin ? choose(A ^ B, C, sign ? NOT : A) : CARRY;
    const logic = applied(table, [...last, carries[carries.length - 1]]);
    links[links.length - 1].lut = netlist.add('lut', logic, { ...site, slice: links.length - 1 }, true);
    return 2 * links[links.length - 1].lut!;
  }
}

function resetValue({ storage }: Word, bit: number): Literal {
  return Number(((storage!.register.reset?.value ?? 0n) >> BigInt(bit)) & 1n);
}
