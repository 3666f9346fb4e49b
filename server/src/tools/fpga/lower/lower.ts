import { getOrMake, indices } from '../../../base/collections';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import { LIMITS } from '../../../base/limits';
import type { Progress } from '../../../base/progress';
import { grouped } from '../../../base/wording';
import type { Dataflow, DataflowNode, Memory, Operator, Register } from '../../../frontend/dataflow/dataflow';
import { constantBits } from '../../../frontend/dataflow/evaluate';
import { endsOf } from '../../../frontend/dataflow/tidy';
import { AND, inverted, isConstant, type Literal, ONE, OR, repeated, SUM, XOR, ZERO } from '../truth';
import { bitsOf, isSource, NARROW, type Word, Words } from '../words';
import { balance } from './balance';
import { carryOut } from './carries';
import { Choices } from './choices';
import { type Claim, claimOf, granted, productInBlocks } from './products';
import type { Choice } from './selection';
import { statesOf, tellingBits } from './states';
import { shiftedUp, Sums, type SumStyle, type Term } from './sums';

export interface LowerOptions extends SumStyle {
  /** Share adders even where that delays them. */
  alwaysShares: boolean;
  /** Spend control logic to shorten paths. */
  hurries: boolean;
  /** How many multiplier blocks there are. */
  multipliers: number;
}

export interface Lowered {
  words: Words;
  /** The bits of each dataflow node. One that was built as part of its only user has none. */
  values: (Literal[] | undefined)[];
}

/** For each register's node, where each bit is to be had: its own place, a lower one that is equal, or a constant. */
type Shortcuts = Map<number, (number | 'constant')[]>;

const MOST_CHOICES = 64;
const TABLES: Partial<Record<Operator, number>> = { and: AND, or: OR, xor: XOR, all: AND, any: OR, parity: XOR };

/**
 * Restates a dataflow graph in the few classes of operator that grammars know. This cuts every cycle, since a register
 * becomes a `state` that is read and a `register` that is written. The paper takes its graph as given; here products,
 * variable shifts and long sums are first expanded into adders and multiplexers.
 */
export function lower(graph: Dataflow, options: LowerOptions, progress: Progress): Lowered {
  const first = new Lowering(graph, options, new Map(), new Set(), progress);
  const [shortcuts, inBlocks] = [first.shortcuts(), granted(first.claims, options.multipliers)];
  return shortcuts.size + inBlocks.size > 0 ? new Lowering(graph, options, shortcuts, inBlocks, progress) : first;
}

class Lowering implements Lowered {
  readonly words: Words;
  readonly values: Literal[][] = [];
  readonly claims = new Map<DataflowNode, Claim>();
  private readonly sums: Sums;
  private readonly choices: Choices;
  private readonly states = new Map<number, Word>();
  private readonly machines = new Map<Register, bigint[] | undefined>();
  private readonly comparisons = new Map<string, Literal>();
  private readonly registers: Map<number, Register>;

  constructor(
    private readonly graph: Dataflow,
    options: LowerOptions,
    private readonly known: Shortcuts,
    /** The products that multiplier blocks make. */
    private readonly inBlocks: Set<DataflowNode>,
    progress: Progress,
  ) {
    this.words = new Words(options.hurries);
    const { words, values } = this;
    this.sums = new Sums(words, options);
    this.choices = new Choices(words, this.sums, options.alwaysShares);
    this.registers = new Map(graph.registers.map((register) => [register.node, register]));
    const { uses, inner } = nesting(graph);
    graph.nodes.forEach((node, i) => {
      if (i % 256 === 0) progress.report('Expanding operators', i / graph.nodes.length);
      if (words.owners.length + (node.operator === 'multiply' ? node.width ** 2 : 0) > LIMITS.mappedBits)
        throw new Refusal('file/limit', `The design has more than ${grouped(LIMITS.mappedBits)} bits of logic.`);
      if (inner[i]) return;
      words.origin = i;
      values[i] = this.bitsOf(node, i);
      if (uses[i] > 1) this.sums.additions.delete(values[i]);
    });
    for (const register of graph.registers) this.store(register);
    for (const memory of graph.memories ?? []) this.connect(memory);
  }

  /** The register bits that never change, or that always equal the bit below. */
  shortcuts(): Shortcuts {
    const found: Shortcuts = new Map();
    for (const { node, next, initial = 0n, reset } of this.graph.registers) {
      const bits = this.values[next];
      const [first, cleared] = [initial, reset?.value ?? initial].map((value) => constantBits(value, bits.length));
      let from = 0;
      const places = bits.map((literal, i) => {
        if (literal !== bits[from] || first[i] !== first[from] || cleared[i] !== cleared[from]) from = i;
        return literal === first[i] && literal === cleared[i] ? 'constant' : from;
      });
      if (places.some((place, i) => place !== i)) found.set(node, places);
    }
    return found;
  }

  private bitsOf(node: DataflowNode, index: number): Literal[] {
    const { words, values } = this;
    const { operator, width, signed = false, low = 0 } = node;
    const [a, b] = node.operands.map((operand) => values[operand]);
    const reduce = (table: number, bits: Literal[]): Literal =>
      balance(
        bits,
        (bit) => words.levelOf([bit]),
        (pair) => words.gate(table, ...pair),
      );
    switch (operator) {
      case 'input':
        return bitsOf(words.create('input', width, []));
      case 'memory':
        return bitsOf(words.create('ram', width, []));
      case 'register': {
        const state = words.create('state', width, []);
        this.states.set(index, state);
        const [bits, first] = [bitsOf(state), constantBits(this.registers.get(index)!.initial ?? 0n, width)];
        return this.known.get(index)?.map((place, i) => (place === 'constant' ? first[i] : bits[place])) ?? bits;
      }
      case 'constant':
        return constantBits(node.value!, width);
      case 'slice':
        return a.slice(low, low + width);
      case 'concat':
        return node.operands.flatMap((operand) => values[operand]);
      case 'extend':
        return [...a, ...repeated(signed ? a[a.length - 1] : ZERO, width - a.length)];
      case 'not':
        return inverted(a);
      case 'add':
      case 'subtract':
      case 'multiply':
        return this.sums.sum(this.termsOf(node), width);
      case 'and':
      case 'or':
      case 'xor': {
        const parts = [...node.operands];
        for (const part of parts) if (!values[part]) parts.push(...this.graph.nodes[part].operands);
        const operands = parts.flatMap((part) => (values[part] ? [values[part]] : []));
        return balance(
          operands,
          (bits) => words.levelOf(bits),
          (pair) => words.logic(TABLES[operator]!, pair),
        );
      }
      case 'equal':
        return [
          reduce(
            OR,
            this.comparedBits(node).map((i) => words.gate(XOR, a[i], b[i])),
          ) ^ 1,
        ];
      case 'less':
        return [this.less(a, b, signed)];
      case 'all':
      case 'any':
      case 'parity':
        return [reduce(TABLES[operator]!, a)];
      case 'shiftLeft':
      case 'shiftRight': {
        const fill = signed ? a[width - 1] : ZERO;
        const stages = Math.min(b.length, Math.ceil(Math.log2(width)));
        const moved = (bits: Literal[], by: number): Literal[] =>
          operator === 'shiftLeft' ? shiftedUp(bits, by) : bits.map((_, i) => bits[i + by] ?? fill);
        const shifted = b
          .slice(0, stages)
          .reduceRight((bits, select, k) => words.mux(select, moved(bits, 2 ** k), bits), a);
        return words.mux(reduce(OR, [ZERO, ...b.slice(stages)]), repeated(fill, width), shifted);
      }
      case 'mux':
        return this.choices.build(this.choiceOf(node));
    }
  }

  /** Of a state machine's register, only those that tell its states apart. */
  private comparedBits({ operands }: DataflowNode): number[] {
    const { nodes } = this.graph;
    const { width } = nodes[operands[0]];
    const register = operands.map((operand) => this.registers.get(operand)).find(Boolean);
    const state = operands.map((operand) => nodes[operand].value).find((value) => value !== undefined);
    const states =
      register && state !== undefined && getOrMake(this.machines, register, () => statesOf(this.graph, register));
    return states && states.length > 1 ? tellingBits(state, states, width) : indices(width);
  }

  /** Words that are compared both with and without their signs need one chain. */
  private less(a: Literal[], b: Literal[], signed: boolean): Literal {
    const { words, comparisons } = this;
    const other = comparisons.get(`${!signed} ${a} ${b}`);
    if (other !== undefined) return words.gate(SUM, other, a[a.length - 1], b[b.length - 1]);
    return getOrMake(comparisons, `${signed} ${a} ${b}`, () => carryOut(words, a, inverted(b), ONE, signed) ^ 1);
  }

  private termsOf(root: DataflowNode): Term[] {
    const terms: Term[] = [];
    const open = [{ node: root, negative: false }];
    for (const { node, negative } of open) {
      const { operator, operands } = node;
      if (operator === 'multiply') {
        const [a, b] = operands.map((operand) => this.values[operand]);
        this.claims.set(node, claimOf(a, b));
        for (const term of this.inBlocks.has(node)
          ? productInBlocks(this.words, this.sums, a, b)
          : this.sums.product(a, b))
          terms.push({ bits: term.bits, negative: term.negative !== negative });
        continue;
      }
      operands.forEach((operand, k) => {
        const sign = negative !== (operator === 'subtract' && k === 1);
        if (this.values[operand]) terms.push({ bits: this.values[operand], negative: sign });
        else open.push({ node: this.graph.nodes[operand], negative: sign });
      });
    }
    return terms;
  }

  private choiceOf({ operands: [condition, ...arms], group }: DataflowNode): Choice {
    const [yes, no] = arms.map((arm) => this.values[arm] ?? this.choiceOf(this.graph.nodes[arm]));
    return { condition: this.values[condition][0], yes, no, group };
  }

  private connect(memory: Memory): void {
    const { values } = this;
    const { node, read, write } = memory;
    const pins = {
      readClock: values[read.clock],
      readEnable: values[read.enable],
      readAddress: values[read.address],
      writeClock: values[write.clock],
      writeEnable: values[write.enable],
      writeAddress: values[write.address],
      data: values[write.data],
      kept: inverted(values[write.mask]),
    };
    this.words.ownerOf(values[node][0]).ram = { memory, pins };
  }

  private store(register: Register): void {
    const { words, values } = this;
    const state = this.states.get(register.node)!;
    const { width } = state;
    const own = values[register.node];
    const bit = (node: number | undefined, otherwise: Literal): Literal =>
      node === undefined ? otherwise : values[node][0];
    const isWire = (literal: Literal): boolean => isConstant(literal) || isSource(words.ownerOf(literal));
    const isAsynchronous = register.reset?.asynchronous;
    const clear = bit(register.reset?.signal, ZERO);
    let [next, enable, reset] = [values[register.next], bit(register.enable, ONE), isAsynchronous ? ZERO : clear];
    words.origin = register.node;
    // A few bits of state do not earn control signals of their own.
    if (width <= NARROW && !(isWire(enable) && isWire(reset))) {
      [next, enable] = [words.mux(enable, next, own), ONE];
      if (!isWire(reset)) [next, reset] = [words.mux(reset, constantBits(register.reset!.value, width), next), ZERO];
    }
    const isSample = register.initial === undefined && !register.reset && enable === ONE && next.every(isWire);
    const storage = {
      register,
      state,
      clock: bit(register.clock, ZERO),
      asynchronousReset: isAsynchronous ? clear : ZERO,
      isSample,
    };
    const operands = [
      next,
      enable === ONE ? repeated(ZERO, width) : own,
      repeated(enable, width),
      repeated(reset, width),
    ];
    state.storage = storage;
    state.storage.store = words.create('register', width, operands, { storage });
  }
}

/** How often each node is used, and whether it is part of a larger sum, choice or bitwise operation of one kind. */
function nesting(graph: Dataflow): { uses: Int32Array; inner: Uint8Array } {
  const { nodes } = graph;
  const uses = new Int32Array(nodes.length);
  for (const { operands } of nodes) for (const operand of operands) uses[operand]++;
  for (const node of endsOf(graph)) uses[node]++;
  const inner = new Uint8Array(nodes.length);
  const choices = new Int32Array(nodes.length).fill(1);
  nodes.forEach(({ operator, operands }, i) => {
    for (const operand of operator === 'mux' ? operands.slice(1) : operands) {
      const kind = nodes[operand].operator;
      const joins = /^(add|subtract)$/.test(operator)
        ? /^(add|subtract|multiply)$/.test(kind)
        : kind === operator && /^(and|or|xor|mux)$/.test(kind);
      if (!joins || uses[operand] > 1 || choices[i] + choices[operand] > MOST_CHOICES) continue;
      inner[operand] = 1;
      if (kind === 'mux') choices[i] += choices[operand];
    }
  });
  return { uses, inner };
}
