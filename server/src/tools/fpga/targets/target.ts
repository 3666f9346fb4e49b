import type { RamShape } from '../../../frontend/rtl/ram-blocks';
import type { Grammar } from '../cover/grammar';
import type { TargetName } from '../options';

/** In picoseconds. */
export interface Delays {
  lut: number;
  /** Through the LUT of a cell on a carry chain. */
  chainLut: number;
  intoCarry: number;
  carry: number;
  carryBetweenTiles: number;
  /** From a carry to the output of the next cell's LUT. */
  outOfCarry: number;
  clockToOutput: number;
  setup: number;
  /** The set-up time of an enable or a reset. */
  control: number;
  /** The wire from or to a port. */
  port: number;
}

/** The tile by which a hard block is known. */
export interface Spot {
  x: number;
  y: number;
}

/** A real part, whose tiles have fixed places. */
export interface Device {
  name: string;
  /** The x of each column of logic tiles, and the y of the lowest row. */
  columns: number[];
  firstRow: number;
  rows: number;
  pins: number;
  /** How many signals can enter one tile. */
  tileInputs: number;
  /** What an enable or a reset loses by going round by a global net, in picoseconds. */
  globalDelay: number;
  rams: RamShape & { spots: Spot[]; clockToOutput: number; setup: number };
  /** Each multiplies two words of 16 bits, in `delay` picoseconds. */
  multipliers?: { spots: Spot[]; delay: number };
}

/** All that the mapper knows of an architecture. A cell is a four-input LUT with carry logic and a flip-flop. */
export interface Target {
  name: TargetName;
  grammar: Grammar;
  delays: Delays;
  /** The delay of a wire between tiles this many columns and rows apart. */
  wire(dx: number, dy: number): number;
  cellsPerTile: number;
  /** What the vendor counts: cells, tiles or whole columns. */
  unit: { name: string; of: 'cell' | 'tile' | 'column' };
  /** What a module of this many cells costs, in cells. */
  moduleArea(cells: number): number;
  /** The carry logic can invert its inputs. */
  invertsAddends: boolean;
  /** How many words one adder takes. */
  addends: 2 | 3;
  /** Without one, the target is a model with as many columns as a design needs. */
  device?: Device;
  /** The fixed clock period, where there is one. */
  cycle?: number;
}

/** From a clock's edge to the output of a flip-flop, or of a RAM block. */
export function launchOf(isRam: boolean, { device, delays }: Target): number {
  return (isRam ? device!.rams : delays).clockToOutput;
}
