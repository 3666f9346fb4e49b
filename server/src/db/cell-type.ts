import type { SourceRange } from '../base/source';
import type { Direction, Macro } from './technology';

export interface CellPin {
  name: string;
  direction: Direction;
  threeState: boolean;
  /** Pins that can trade places without changing the function share a role. Roles agree across a family. */
  role: number;
}

export interface CellType {
  name: string;
  /** Signal pins alone. */
  pins: CellPin[];
  /** Every port in positional order, each a list of bits from the lowest; supply pins have none. */
  ports: CellPort[];
  /** The same for all drive strengths of one function. */
  family: string;
  /** What the cell computes, for people. */
  description: string;
  sequential: boolean;
  /** Set for a cell that only passes one input on. */
  passes?: 'buffer' | 'inverter';
  /** For plain gates: each output's truth table, in which the first of the inputs is the lowest bit of a row's number. */
  logic?: { inputs: string[]; tables: Map<string, bigint> };
  /** The cell is defined nowhere, so its pin directions are a guess. */
  inferred: boolean;
  /** In square microns, where Liberty gives it. */
  area?: number;
  macro?: Macro;
  range?: SourceRange;
}

export interface CellPort {
  name: string;
  pins: number[];
  signed?: boolean;
  /** A Verilog model of the cell declares it, and the library has no such pins. */
  lacking?: boolean;
}

/** A cell as Liberty describes it. */
export interface LogicCell {
  name: string;
  area?: number;
  pins: LogicPin[];
  supplies: string[];
  /** The attributes of its flip-flop or latch, such as `clocked_on`. */
  state?: Record<string, string>;
  /** What its outputs' functions call the stored value, and its inverse. */
  stateNames?: string[];
  /** The kind of an integrated clock gate, such as `latch_posedge`. */
  clockGate?: string;
  range?: SourceRange;
}

export interface LogicPin {
  name: string;
  direction: Direction;
  function?: string;
  threeState?: string;
  range?: SourceRange;
}

/** Everything that a netlist's cell names can stand for. */
export interface CellLibrary {
  find(name: string): CellType | undefined;
  /** The cell for a Verilog gate primitive such as `nand`, or for `mux`. Its output is its first port. */
  gate(kind: string, inputs: number): CellType;
  names(): Iterable<string>;
}
