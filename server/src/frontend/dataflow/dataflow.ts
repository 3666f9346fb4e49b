import type { SourceRange } from '../../base/source';

/**
 * What a node computes. Verilog's width and sign rules are already applied: a value is just `width` bits, and operands
 * are as wide as the result unless said otherwise. `a > b` is `less(b, a)`, `a >= b` is `not(less(a, b))`, `-a` is
 * `subtract(0, a)`, and a shift by a constant is wiring.
 */
export type Operator =
  /** No operands. A `register` node is the register's present value; see `Register`. */
  | 'input'
  | 'register'
  | 'constant'
  /** No operands. The word that a RAM block last read; see `Memory`. */
  | 'memory'
  /** `width` bits of the operand, from bit `low` up. */
  | 'slice'
  /** The operands side by side, the least significant first. */
  | 'concat'
  /** A narrower operand, widened with zeros, or with its top bit if `signed`. */
  | 'extend'
  | 'add'
  | 'subtract'
  | 'multiply'
  | 'and'
  | 'or'
  | 'xor'
  | 'not'
  /** One bit from two operands of one width; `less` heeds `signed`. */
  | 'equal'
  | 'less'
  /** One bit from one operand: Verilog's `&a`, `|a` and `^a`. */
  | 'all'
  | 'any'
  | 'parity'
  /** A value and an unsigned amount of any width; `shiftRight` fills with the top bit if `signed`. */
  | 'shiftLeft'
  | 'shiftRight'
  /** A one-bit condition, the value when it is 1, and the value when it is 0. */
  | 'mux';

export interface DataflowNode {
  operator: Operator;
  width: number;
  /** Indexes of earlier nodes. */
  operands: number[];
  signed?: boolean;
  /** Of a constant: from 0 to below 2 ** width. */
  value?: bigint;
  low?: number;
  /** Of a `mux`: no two with the same number have their conditions hold together, as with the arms of a `case`. */
  group?: number;
  /** The port, register or wire that holds exactly this value, if one does. */
  name?: string;
  /** The whole expression, statement or declaration. */
  source: SourceRange;
}

/** At each edge of its clock: if `reset` holds, the reset value; else if `enable` holds or there is none, `next`. */
export interface Register {
  name: string;
  /** Its `register` node. This and the other numbers here are indexes of nodes; the control signals are one bit wide. */
  node: number;
  next: number;
  clock: number;
  edge: 'rising' | 'falling';
  enable?: number;
  /** Active high. An asynchronous reset also acts between edges. */
  reset?: { signal: number; value: bigint; asynchronous: boolean };
  initial?: bigint;
}

/** One side of a RAM block, which acts at an edge of its clock if `enable` holds. */
export interface MemoryPort {
  clock: number;
  edge: 'rising' | 'falling';
  enable: number;
  address: number;
}

/** A RAM block. A word that is read as it is written is undefined. The numbers are indexes of nodes. */
export interface Memory {
  /** Of the array that it holds a part of. */
  name: string;
  /** Its `memory` node, which is as wide as its words. */
  node: number;
  read: MemoryPort;
  /** `mask` has a 1 for each bit of `data` that is written. */
  write: MemoryPort & { data: number; mask: number };
  /** All the words, the first in the lowest bits. */
  initial: bigint;
}

export interface DataflowPort {
  name: string;
  direction: 'input' | 'output';
  /** The `input` node, or the node that drives the output; as wide as the port. */
  node: number;
  /** As declared, as in `[left:right]`; a scalar has none. */
  range?: { left: number; right: number };
  signed: boolean;
  source: SourceRange;
}

/**
 * A word-level module. Every cycle passes through a register, so the nodes are in topological order. Each operator of
 * the source is a node of its own, no wider than its users need, unless it is constant or nothing uses it.
 */
export interface Dataflow {
  name: string;
  /** The module's name, where it is declared. */
  source: SourceRange;
  /** Those that can be set from outside, with the values that they took. */
  parameters: { name: string; value: bigint }[];
  /** In the order of the port list. */
  ports: DataflowPort[];
  nodes: DataflowNode[];
  registers: Register[];
  /** Only where the reader was offered RAM blocks. */
  memories?: Memory[];
}

/** Whether an operator only renames bits, and so costs nothing. */
export function isWiring(operator: Operator): boolean {
  return operator === 'slice' || operator === 'concat' || operator === 'extend';
}

/** How many of its nodes compute something. */
export function operatorCount({ nodes }: Dataflow): number {
  return nodes.filter(({ operator, operands }) => operands.length > 0 && !isWiring(operator)).length;
}
