import type { Supply } from '../../../db/technology';
import type { Circuit, Transistor } from '../../../formats/spice/circuit';
import type { Frame } from './template';

/** A transistor, or one of its parallel copies, with its size in lambdas. */
export interface Device {
  transistor: Transistor;
  width: number;
  length: number;
}

/** A data line ends at the `top` or the `bottom` edge or runs `through` the cell; a control line runs `across` the pitch. */
export const BRISTLE_SIDES = ['top', 'bottom', 'through', 'across'] as const;

export interface Bristle {
  net: number;
  side: (typeof BRISTLE_SIDES)[number];
  /** A column; for a control line, a row. */
  line: number;
}

/** All that is asked of one cell. */
export interface CellSpec {
  circuit: Circuit;
  frame: Frame;
  devices: Device[];
  supplies: Record<Supply, number>;
  /** The ports that get a pin: all but the supplies and the bulks. */
  pins: number[];
  bristles: Bristle[];
  dynamic: Set<number>;
  critical: Set<number>;
  /** Transistors that the designer wants side by side, in order. */
  chains: Transistor[][];
  /** Whether devices that fit the pitch may be folded too. */
  foldFreely: boolean;
  /** The most metals that the wiring may use. By default two, and a third where two will not do. */
  metals?: number;
  /** The most integer variables, and branch-and-bound nodes, of one placement. */
  integerBudget: number;
  nodeLimit: number;
  seed: number;
}

const URGENT_WEIGHT = 4;

export function isSupply({ supplies }: CellSpec, net: number): boolean {
  return net === supplies.ground || net === supplies.power;
}

/** What a length of this net costs. */
export function weightOf({ critical, dynamic }: CellSpec, net: number): number {
  return critical.has(net) || dynamic.has(net) ? URGENT_WEIGHT : 1;
}
