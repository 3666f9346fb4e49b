import type { SourceRange } from '../../base/source';
import type { Direction, Supply } from '../../db/technology';

export const POLARITIES = ['n', 'p'] as const;
export type Polarity = (typeof POLARITIES)[number];

/** The supply that each polarity's bulk is tied to. */
export const SUPPLY_OF: Record<Polarity, Supply> = { n: 'ground', p: 'power' };

export interface Transistor {
  name: string;
  polarity: Polarity;
  model: string;
  /** Places in the circuit's `nets`. */
  drain: number;
  gate: number;
  source: number;
  bulk: number;
  /** Of one copy, in microns. */
  width: number;
  length: number;
  /** How many stand in parallel, and how many fingers each has at least. */
  copies: number;
  fingers: number;
  range: SourceRange;
}

export interface CircuitPort {
  net: number;
  /** Where the netlist states it. */
  direction?: Direction;
}

/** A subcircuit, flattened to its transistors. */
export interface Circuit {
  name: string;
  /** Of its name. */
  range: SourceRange;
  /** Each as it is first spelt; letter case does not tell nets apart. */
  nets: string[];
  ports: CircuitPort[];
  transistors: Transistor[];
}

export function netNamed({ nets }: Circuit, name: string): number {
  return nets.findIndex((net) => net.toLowerCase() === name.toLowerCase());
}

const SUPPLY_NAMES: Record<Supply, RegExp> = {
  power: /^([ad]?v(dd|cc)\w*|vpwr|pwr|power)!?$/i,
  ground: /^([adv]?gnd\w*|[ad]?v(ss|ee)\w*|ground|0)!?$/i,
};

/** The supply that a net of this name is by custom. */
export function supplyNamed(name: string): Supply | undefined {
  return (['power', 'ground'] as const).find((supply) => SUPPLY_NAMES[supply].test(name));
}
