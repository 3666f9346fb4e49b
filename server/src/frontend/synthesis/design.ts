/** What synthesis starts from: operators between ports, registers and cells that are kept as they are. */
import type { Span } from '../../base/source';
import type { Bit, Signal } from '../rtl/words';

interface Common {
  /** Its place in `Design.origins`. */
  origin: number;
  output: Bit[];
}

/** Both operands are as wide as the output. */
export interface Bitwise extends Common {
  kind: 'bitwise';
  gate: 'and' | 'or' | 'xor';
  a: Bit[];
  b: Bit[];
  isInverted?: boolean;
}

/** The branch of the first select that is high. There is one branch more than selects, for when none is. */
export interface Choice extends Common {
  kind: 'choice';
  selects: Bit[];
  branches: Bit[][];
}

/** One bit from all the bits of its operands. `both` and `either` ask whether the operands are other than zero. */
export interface Test extends Common {
  kind: 'test';
  test: 'all' | 'any' | 'parity' | 'both' | 'either' | 'equal' | 'less';
  a: Bit[];
  b: Bit[];
  isSigned?: boolean;
  isInverted?: boolean;
}

export interface Operand {
  bits: Bit[];
  isSigned: boolean;
}

/** An operand, or the product of two. */
export interface Term {
  factors: Operand[];
  isNegative: boolean;
}

/** Modulo its width. */
export interface Sum extends Common {
  kind: 'sum';
  terms: Term[];
}

export type Operator = Bitwise | Choice | Test | Sum;

/** One bit of storage. Its controls are active high, and `clear` and `preset` never are at once. */
export interface Register {
  origin: number;
  isLatch: boolean;
  output: Bit;
  data: Bit;
  /** A flip-flop takes its data when this rises, and a latch while it is high. */
  clock: Bit;
  clear: Bit;
  preset: Bit;
}

/** A library cell that the source names, a three-state driver, or the buffer that stands in a loop of gates. */
export interface KeptCell {
  origin: number;
  name?: string;
  type: string;
  inputs: [port: string, bits: Bit[]][];
  outputs: [port: string, bits: Bit[]][];
}

export interface Design {
  name: string;
  ports: Signal[];
  signals: Signal[];
  operators: Operator[];
  registers: Register[];
  kept: KeptCell[];
  /** The nets that no operator drives, in the order of the inputs of each graph that is made of the design. */
  sources: Bit[];
  /** The nets that ports and kept cells read. They are each graph's first outputs, and the registers' follow. */
  ends: Bit[];
  origins: { span?: Span; type: string; output: Bit[] }[];
  bitLimit: number;
}

/** The outputs of a graph that each register has, in this order. */
export const REGISTER_SLOTS = ['data', 'clock', 'clear', 'preset', 'enable'] as const;

export function slotOf({ ends }: Design, register: number, slot: (typeof REGISTER_SLOTS)[number]): number {
  return ends.length + register * REGISTER_SLOTS.length + REGISTER_SLOTS.indexOf(slot);
}

/** What bit `k` of an operator's output depends on. */
export function operandsOf(operator: Operator, k: number): Bit[] {
  if (operator.kind === 'bitwise') return [operator.a[k], operator.b[k]];
  if (operator.kind === 'choice') return [...operator.selects, ...operator.branches.map((branch) => branch[k])];
  if (operator.kind === 'test') return [...operator.a, ...operator.b];
  return operator.terms.flatMap(({ factors }) => factors.flatMap(({ bits }) => bits));
}

/** Whether each bit of its output can be made without the others. */
export function isSliced({ kind }: Operator): boolean {
  return kind === 'bitwise' || kind === 'choice';
}

/** How often each net is read. A select counts once for each bit that it steers. */
export function useCounts({ operators, registers, ends, bitLimit }: Design): Int32Array {
  const counts = new Int32Array(bitLimit);
  const read = (bits: Bit[]): void => bits.forEach((bit) => bit >= 0 && counts[bit]++);
  for (const operator of operators)
    for (let k = 0; k < (isSliced(operator) ? operator.output.length : 1); k++) read(operandsOf(operator, k));
  for (const { data, clock, clear, preset } of registers) read([data, clock, clear, preset]);
  read(ends);
  return counts;
}

export function driversOf({ operators }: Pick<Design, 'operators'>): Map<Bit, { operator: Operator; k: number }> {
  return new Map(operators.flatMap((operator) => operator.output.map((bit, k) => [bit, { operator, k }])));
}
