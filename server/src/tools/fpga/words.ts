import { minBy } from '../../base/collections';
import type { Memory, Register } from '../../frontend/dataflow/dataflow';
import { applied, isConstant, type Literal, literalOf, MUX, ONE, repeated, TRUE, ZERO } from './truth';

/** Words of no more bits than this are control logic: they are mapped bit by bit, outside the datapath. */
export const NARROW = 3;

/** The mapping-equivalence classes. Every operator in one packs in the same way, whatever it computes. */
export type WordClass = 'input' | 'state' | 'logic' | 'add' | 'compare' | 'register' | 'ram' | 'product';
/** Kinds of `logic` that some patterns single out. */
export type Subclass = 'mux' | 'not' | 'steer' | 'save';

/**
 * An operator as the mapper sees it. An operand is any list of bits, inverted or constant ones too, so selects, constant
 * shifts and inversions are no operators at all.
 *
 * - `logic`: bit i is `table` of bit i of each operand.
 * - `add`: two addends and a carry of one bit. `compare` has the same operands, and gives only the carry out.
 * - `register`: the next value, its own value, the enable and the synchronous reset. Its readers read its `state`.
 * - `ram`: what a RAM block has read. `product`: the two factors of a multiplier block.
 */
export interface Word {
  id: number;
  class: WordClass;
  subclass?: Subclass;
  /** Bit i is signal `first + i`. */
  first: number;
  width: number;
  /** The bit slice of bit 0. */
  low: number;
  operands: Literal[][];
  table: number;
  /** A rough arrival time, in LUTs, for the choices that come before covering. */
  level: number;
  /** The dataflow node that it was made for. */
  origin: number;
  /** The bits that something reads, in rising order. */
  live: number[];
  isControl: boolean;
  /** It is generated with its bits inverted. */
  flipped: boolean;
  /** Of a comparison: the top bits are signs. */
  signed?: boolean;
  /** A comparison and an addition have the same carries. */
  twinned?: boolean;
  /** Of a `register` and its `state`. */
  storage?: Storage;
  /** Of a `product`: whether each factor's top bit is a sign. */
  signs?: boolean[];
  ram?: { memory: Memory; pins: Record<RamPin, Literal[]> };
}

/** `kept` has a 1 for each bit of `data` that is not written. */
export type RamPin = `${'read' | 'write'}${'Clock' | 'Enable' | 'Address'}` | 'data' | 'kept';

export interface Storage {
  register: Register;
  state: Word;
  store?: Word;
  clock: Literal;
  asynchronousReset: Literal;
  /** It takes an input or another register at every edge, and its value before the first is undefined. */
  isSample: boolean;
}

export const isSource = (word: Word): boolean =>
  word.class === 'input' || word.class === 'state' || word.class === 'ram';
/** Whether the grammar's patterns cover it. */
export const isCovered = (word: Word): boolean => !isSource(word) && !word.isControl && word.class !== 'product';
/** What a RAM block or a multiplier block reads. */
export const blockPinsOf = ({ class: kind, ram, operands }: Word): Literal[] =>
  (ram ? Object.values(ram.pins) : kind === 'product' ? operands : []).flat();
export const isChain = (word: Word): boolean => word.class === 'add' || word.class === 'compare';
export const bitsOf = ({ first, width }: Word): Literal[] => Array.from({ length: width }, (_, i) => 2 * (first + i));

/** A bit as a choice between two earlier ones. */
interface Split {
  on: Literal;
  yes: Literal;
  no: Literal;
}

/** The words of a design, each after those that it reads. Equal operators are made once. */
export class Words {
  all: Word[] = [];
  /** The word of each signal. */
  readonly owners: Word[] = [undefined as never];
  /** Where the words that are being made come from. */
  origin = 0;
  private readonly made = new Map<string, Word>();
  /** By signal. */
  private readonly splits = new Map<number, Split>();

  constructor(private readonly hurries: boolean) {}

  ownerOf(literal: Literal): Word {
    return this.owners[literal >> 1];
  }

  levelOf(literals: Literal[]): number {
    let level = 0;
    for (const literal of literals) if (!isConstant(literal)) level = Math.max(level, this.ownerOf(literal).level);
    return level;
  }

  create(kind: WordClass, width: number, operands: Literal[][], details: Partial<Word> = {}): Word {
    const own = kind === 'logic' ? 0.5 : kind === 'ram' ? 1.5 : operands.length > 0 ? 1 + operands[0].length / 8 : 0;
    const word: Word = {
      id: this.all.length,
      class: kind,
      subclass: details.subclass,
      first: this.owners.length,
      width,
      low: details.low ?? 0,
      operands,
      table: details.table ?? 0,
      level: own + Math.max(0, ...operands.map((operand) => this.levelOf(operand))),
      origin: this.origin,
      live: [],
      isControl: false,
      flipped: false,
      signed: details.signed,
      twinned: false,
      storage: details.storage,
      signs: details.signs,
      ram: undefined,
    };
    this.all.push(word);
    for (let i = 0; i < width; i++) this.owners.push(word);
    return word;
  }

  /** Like `create`, but gives an equal word if there is one. */
  share(kind: WordClass, width: number, operands: Literal[][], details: Partial<Word>): Word {
    const key = `${kind} ${details.table ?? details.signed ?? details.signs} ${operands.join(' ')}`;
    let word = this.made.get(key);
    if (!word) this.made.set(key, (word = this.create(kind, width, operands, details)));
    return word;
  }

  /**
   * One bit of logic. A comparison's verdict comes late, so where there is a hurry the logic after it is worked out for
   * both verdicts meanwhile, and the verdict only chooses: Shannon's expansion.
   */
  gate(table: number, ...literals: Literal[]): Literal {
    const splits = this.hurries ? literals.map((literal) => this.splitOf(literal)) : [];
    const late = minBy(
      splits.filter((split) => split !== undefined),
      ({ on }) => -this.levelOf([on]),
    )?.on;
    if (late === undefined) return this.plainGate(table, literals);
    const [yes, no] = (['yes', 'no'] as const).map((arm) =>
      this.plainGate(
        table,
        literals.map((literal, k) => (splits[k]?.on === late ? splits[k][arm] : literal)),
      ),
    );
    if (this.levelOf([yes, no]) > this.levelOf([late])) return this.plainGate(table, literals);
    const result = this.plainGate(MUX, [late, yes, no]);
    if (yes !== no) this.splits.set(result >> 1, { on: late, yes: yes ^ (result & 1), no: no ^ (result & 1) });
    return result;
  }

  private splitOf(literal: Literal): Split | undefined {
    if (isConstant(literal)) return undefined;
    const split =
      this.ownerOf(literal).class === 'compare'
        ? { on: literal & ~1, yes: ONE, no: ZERO }
        : this.splits.get(literal >> 1);
    return split && { on: split.on, yes: split.yes ^ (literal & 1), no: split.no ^ (literal & 1) };
  }

  /** In a normal form, so that equal gates are shared. */
  private plainGate(table: number, literals: Literal[]): Literal {
    const logic = applied(table, literals);
    const plain = literalOf(logic);
    if (plain !== undefined) return plain;
    const flip = logic.table & 1;
    const operands = logic.inputs.map((input) => [2 * input]);
    return 2 * this.share('logic', 1, operands, { table: logic.table ^ (flip * TRUE) }).first + flip;
  }

  /** Bits that come out constant, or equal to an operand's or their neighbour, are wired and need no logic. */
  logic(table: number, operands: Literal[][], subclass?: Subclass): Literal[] {
    const slices = operands[0].map((_, i) => operands.map((operand) => operand[i]));
    const repeats = slices.map((slice, i) => i > 0 && slice.every((literal, k) => literal === slices[i - 1][k]));
    const isPlain = (slice: Literal[]): boolean =>
      slice.every(
        (literal, k) => !isConstant(literal) && slice.findIndex((other) => other >> 1 === literal >> 1) === k,
      );
    const wired = slices.map((slice) => (isPlain(slice) ? undefined : literalOf(applied(table, slice))));
    if (wired.filter((literal, i) => literal === undefined && !repeats[i]).length <= NARROW)
      return slices.map((slice, i) => wired[i] ?? this.gate(table, ...slice));
    const { first } = this.share('logic', slices.length, operands, { table, subclass });
    let last = 0;
    return wired.map((literal, i) => (repeats[i] ? last : (last = literal ?? 2 * (first + i))));
  }

  mux(condition: Literal, yes: Literal[], no: Literal[]): Literal[] {
    return this.logic(MUX, [repeated(condition, yes.length), yes, no], 'mux');
  }
}
