import type { CellType } from './cell-type';
import type { Macro, Supply } from './technology';

/** A cell that a pass adds to the netlist. */
export interface KitCell {
  macro: Macro;
  type: CellType;
}

/** Upright straps of each supply, in pairs across the core. */
export interface Straps {
  layer: number;
  width: number;
  pitch: number;
}

/** What a process kit adds to its LEF, and a block needs to pass sign-off. Lengths are database units. */
export interface KitRules {
  name: string;
  /** How far a transistor may be from a tap of its well. */
  tapDistance?: number;
  /** Each with the pin that gives its level. */
  ties: Record<Supply, KitCell & { pin: string }>;
  buffer: KitCell;
  diode?: KitCell;
  /** How much of LEF's antenna ratios may be used. */
  antennaShare?: number;
  /** Whether the kit's own check counts metal beyond a stacked via, as Magic's does. */
  antennasThroughStacks?: boolean;
  straps: Straps;
  /** The metals that a block may use, from the lowest. Those above are left to the chip. */
  metalCount: number;
  /** The lowest layer that a port may lie on. */
  portLayer: number;
  volts: number;
}
