import { mix } from '../../base/random';
import { type Literal, literalOf, type Logic, logicOf, TRUE } from './truth';
import type { Word } from './words';

/** Nets 0 and 1 are the constants. */
export const [GROUND, SUPPLY] = [0, 1];
/** The module of a gate that lies outside the datapath. */
export const CONTROL = -1;

export const literalFor = (net: number): Literal => (net <= SUPPLY ? net : 2 * net);

/** What drives a net; the net has the gate's number. */
export interface Gate extends Logic {
  /** A `helper` is a LUT that stands for part of a cell's own carry logic. A `carry` reads two addends and a carry.
   * The last two are bits of a `HardBlock`'s output, and a `product` reads both factors whole. */
  kind: 'constant' | 'input' | 'flop' | 'lut' | 'helper' | 'carry' | 'ram' | 'product';
  site: Site;
  /** It is on a carry chain, so its place and its inputs are settled. */
  chained: boolean;
}

/** Whose a gate is. */
export interface Site {
  module: number;
  slice: number;
  word?: Word;
}

export interface Flop {
  /** Its own net, and then those of its inputs. */
  output: number;
  data: number;
  clock: number;
  falling: boolean;
  enable: number;
  /** A synchronous reset acts only when the flip-flop is enabled. */
  reset: number;
  asynchronous: boolean;
  resetsTo: number;
  initial: number;
}

/** A RAM block or a multiplier block. */
export interface HardBlock {
  word: Word;
  /** A RAM's are named as its word's pins, and a multiplier's `a` and `b`. */
  inputs: Record<string, number[]>;
  /** By bit. One that nothing reads has no net. */
  outputs: (number | undefined)[];
}

/** The nets that a block takes at its clocks' edges: none, for a multiplier. */
export function storedNetsOf({ word, inputs }: HardBlock): number[] {
  return Object.entries(word.ram ? inputs : {}).flatMap(([pin, nets]) => (pin.endsWith('Clock') ? [] : nets));
}

/** One cell of a carry chain. */
export interface Link {
  lut?: number;
  carry?: number;
}

/** LUTs, carry logic and flip-flops. Every LUT and carry comes after the LUTs and carries that it reads. */
export class Netlist {
  readonly gates: Gate[] = [];
  flops: Flop[] = [];
  chains: Link[][] = [];
  readonly hardBlocks: HardBlock[] = [];
  /** The nets of each of the design's ports, the least significant first. */
  ports: { direction: 'input' | 'output'; nets: number[] }[] = [];
  private readonly luts = new Map<number, number>();

  constructor() {
    for (const table of [0, TRUE]) this.add('constant', { inputs: [], table }, { module: CONTROL, slice: 0 });
  }

  add(kind: Gate['kind'], { inputs, table }: Logic, site: Site, chained = false): number {
    return this.gates.push({ kind, inputs, table, site, chained }) - 1;
  }

  /** A literal with this value: an existing signal if there is one, and otherwise a new LUT. */
  literal(logic: Logic, site: Site): Literal {
    return literalOf(logic) ?? 2 * this.lut(logic, site);
  }

  /** A net with just this value, which may take an inverter. */
  net(logic: Logic, site: Site): number {
    const plain = literalOf(logic);
    return plain === undefined || (plain > 1 && plain & 1) ? this.lut(logic, site) : plain > 1 ? plain >> 1 : plain;
  }

  /** The same for a literal; its inverter is control logic. */
  exact(literal: Literal, word: Word): number {
    return this.net(logicOf(literal), { module: CONTROL, slice: 0, word });
  }

  /** The nets that leave the logic: to flip-flops, RAM blocks and ports. */
  ends(): number[] {
    return [
      ...this.flops.flatMap(({ data, clock, enable, reset }) => [data, clock, enable, reset]),
      ...this.hardBlocks.flatMap(({ word, inputs }) => (word.ram ? Object.values(inputs).flat() : [])),
      ...this.ports.flatMap(({ direction, nets }) => (direction === 'output' ? nets : [])),
    ];
  }

  /** How many readers each net has that an end depends on. */
  readers(): Int32Array {
    const readers = new Int32Array(this.gates.length);
    for (const net of this.ends()) readers[net]++;
    for (let net = this.gates.length - 1; net > SUPPLY; net--)
      if (readers[net] > 0) for (const input of this.gates[net].inputs) readers[input]++;
    return readers;
  }

  private lut(logic: Logic, site: Site): number {
    const hash = logic.inputs.reduce(mix, logic.table) >> 2;
    const known = this.luts.get(hash) ?? GROUND;
    const { table, inputs } = this.gates[known];
    if (
      known &&
      table === logic.table &&
      inputs.length === logic.inputs.length &&
      inputs.every((input, i) => input === logic.inputs[i])
    )
      return known;
    this.luts.set(hash, this.gates.length);
    return this.add('lut', logic, site);
  }
}
