import type { Register } from '../../frontend/dataflow/dataflow';
import { applied, isConstant, type Literal, literalOf, MUX, repeated, TRUE } from './truth';

/** Words of no more bits than this are control logic: they are mapped bit by bit, outside the datapath. */
export const NARROW = 3;

/** The mapping-equivalence classes. Every operator in one packs in the same way, whatever it computes. */
export type WordClass = 'input' | 'state' | 'logic' | 'add' | 'compare' | 'register';
/** Kinds of `logic` that some patterns single out. */
export type Subclass = 'mux' | 'not' | 'steer' | 'save';

/**
 * An operator as the mapper sees it. An operand is any list of bits, inverted or constant ones too, so selects, constant
 * shifts and inversions are no operators at all.
 *
 * - `logic`: bit i is `table` of bit i of each operand.
 * - `add`: two addends and a carry of one bit. `compare` has the same operands, and gives only the carry out.
 * - `register`: the next value, its own value, the enable and the synchronous reset. Its readers read its `state`.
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
}

export interface Storage {
  register: Register;
  state: Word;
  store?: Word;
  clock: Literal;
  asynchronousReset: Literal;
  /** It takes an input or another register at every edge, and its value before the first is undefined. */
  isSample: boolean;
}

export const isSource = (word: Word): boolean => word.class === 'input' || word.class === 'state';
export const isChain = (word: Word): boolean => word.class === 'add' || word.class === 'compare';
export const bitsOf = ({ first, width }: Word): Literal[] => Array.from({ length: width }, (_, i) => 2 * (first + i));

/** The words of a design, each after those that it reads. Equal operators are made once. */
export class Words {
  all: Word[] = [];
  /** The word of each signal. */
  readonly owners: Word[] = [undefined as never];
  /** Where the words that are being made come from. */
  origin = 0;
  private readonly made = new Map<string, Word>();

  ownerOf(literal: Literal): Word {
    return this.owners[literal >> 1];
  }

  levelOf(literals: Literal[]): number {
    let level = 0;
    for (const literal of literals) if (!isConstant(literal)) level = Math.max(level, this.ownerOf(literal).level);
    return level;
  }

  create(kind: WordClass, width: number, operands: Literal[][], details: Partial<Word> = {}): Word {
    const own = kind === 'logic' ? 0.5 : operands.length > 0 ? 1 + operands[0].length / 8 : 0;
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
    };
    this.all.push(word);
    for (let i = 0; i < width; i++) this.owners.push(word);
    return word;
  }

  /** Like `create`, but gives an equal word if there is one. */
  share(kind: WordClass, width: number, operands: Literal[][], details: Partial<Word>): Word {
    const key = `${kind} ${details.table ?? details.signed} ${operands.join(' ')}`;
    let word = this.made.get(key);
    if (!word) this.made.set(key, (word = this.create(kind, width, operands, details)));
    return word;
  }

  /** One bit of logic, in a normal form so that equal gates are shared. */
  gate(table: number, ...literals: Literal[]): Literal {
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
