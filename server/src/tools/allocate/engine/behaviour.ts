import type { SourceRange } from '../../../base/source';
import type { UnitKind } from '../../../formats/settings/unit-kinds';
import type { DataflowPort } from '../../../frontend/dataflow/dataflow';

interface Traits {
  unit: UnitKind;
  symbol: string;
  commutes?: true;
}

const TRAITS = {
  add: { unit: 'adder', symbol: '+', commutes: true },
  subtract: { unit: 'adder', symbol: '-' },
  less: { unit: 'adder', symbol: '<' },
  atLeast: { unit: 'adder', symbol: '>=' },
  signedLess: { unit: 'adder', symbol: '<' },
  signedAtLeast: { unit: 'adder', symbol: '>=' },
  equal: { unit: 'adder', symbol: '==', commutes: true },
  unequal: { unit: 'adder', symbol: '!=', commutes: true },
  multiply: { unit: 'multiplier', symbol: '*', commutes: true },
  and: { unit: 'logic', symbol: '&', commutes: true },
  or: { unit: 'logic', symbol: '|', commutes: true },
  xor: { unit: 'logic', symbol: '^', commutes: true },
  not: { unit: 'logic', symbol: '~' },
  parity: { unit: 'logic', symbol: '^' },
  shiftLeft: { unit: 'shifter', symbol: '<<' },
  shiftRight: { unit: 'shifter', symbol: '>>' },
  signedShiftRight: { unit: 'shifter', symbol: '>>>' },
  /** The first operand where the third is 1, else the second. */
  select: { unit: 'selector', symbol: '?:' },
  load: { unit: 'memory', symbol: 'load' },
  /** An address, then the data. */
  store: { unit: 'memory', symbol: 'store' },
} satisfies Record<string, Traits>;

export type Action = keyof typeof TRAITS;
export const ACTIONS: Record<Action, Traits> = TRAITS;

/** Comparisons in opposite pairs. */
export const OPPOSITES: Partial<Record<Action, Action>> = {
  less: 'atLeast',
  atLeast: 'less',
  signedLess: 'signedAtLeast',
  signedAtLeast: 'signedLess',
  equal: 'unequal',
  unequal: 'equal',
};

export interface Value {
  name: string;
  origin: 'input' | 'state' | 'result';
  width: number;
  /** What the slices above its width hold, where that is known: zeros, or copies of a single bit. */
  padding?: 'zeros' | 'copies';
  source: SourceRange;
}

/** One bit of a value, or a constant bit. */
export type Bit = { value: number; bit: number } | 0 | 1;

/** The wiring that gives each slice its own bit. */
export const STRAIGHT = 0;

/** The OR of a constant and of values, each through one of the behaviour's `wirings`. */
export interface Operand {
  parts: { value: number; wiring: number }[];
  constant: bigint;
}

export interface Operation {
  name: string;
  action: Action;
  operands: Operand[];
  /** Earlier operations that must have finished: those whose results it reads, and any that it only waits for. */
  after: number[];
  /** A value; a store has none. */
  result?: number;
  source: SourceRange;
}

export interface State {
  value: number;
  initial: bigint;
  next: Operand;
}

export interface Port extends Pick<DataflowPort, 'name' | 'direction' | 'range' | 'signed'> {
  width: number;
  /** Of an input that something reads. */
  value?: number;
  /** Of an output. */
  bits?: Bit[];
}

/** One iteration, as operations on words of one width. Selects, concatenations and fixed shifts have become wirings. */
export interface Behaviour {
  name: string;
  source: SourceRange;
  width: number;
  /** The name of the source's clock, which is not among the ports. */
  clock?: string;
  ports: Port[];
  values: Value[];
  /** Each comes after all that it waits for. */
  operations: Operation[];
  states: State[];
  /** For each slice, the bit that it takes, or -1 for a zero. */
  wirings: number[][];
}

export function valuesIn(bits: Bit[]): number[] {
  return [...new Set(bits.flatMap((bit) => (typeof bit === 'object' ? [bit.value] : [])))];
}
