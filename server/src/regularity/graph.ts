import { getOrMake } from '../base/collections';
import { mix } from '../base/random';
import { isSignal, type Netlist } from '../frontend/netlist';

/** A net with more pins than this is taken for a control when surroundings are compared. */
const LOCAL_FANOUT = 12;
/** A cell with more pins than this is a block, such as a memory, and never part of a slice. */
const MOST_PINS = 256;

/** The netlist as extraction sees it: drive strengths merged, symmetric pins alike, buffer trees seen through. */
export class Graph {
  readonly families: Int32Array;
  readonly roles: Int32Array;
  /** One number for each role of each family. */
  readonly terminals: Int32Array;
  readonly drives: Uint8Array;
  /** A pin that drives the net, or -1. */
  readonly drivers: Int32Array;
  /** Twice the net at the root of the buffers and inverters that lead to this one, plus 1 if they invert. */
  readonly roots: Int32Array;
  private readonly colourings: Int32Array[] = [];

  constructor(readonly netlist: Netlist) {
    const { types, cellTypes, firstPins, pinNets, netCount, cellCount } = netlist;
    const ids = new Map<string, number>();
    const id = (key: string): number => getOrMake(ids, key, () => ids.size);
    const familyOfType = types.map(({ family }) => id(family));
    const terminalsOfType = types.map(({ family, pins }) => pins.map(({ role }) => id(`${role} of ${family}`)));
    this.families = cellTypes.map((type) => familyOfType[type]);
    this.roles = new Int32Array(pinNets.length);
    this.terminals = new Int32Array(pinNets.length);
    this.drives = new Uint8Array(pinNets.length);
    this.drivers = new Int32Array(netCount).fill(-1);
    for (let cell = 0; cell < cellCount; cell++) {
      const { pins } = types[cellTypes[cell]];
      for (let k = 0, pin = firstPins[cell]; k < pins.length; k++, pin++) {
        this.roles[pin] = pins[k].role;
        this.terminals[pin] = terminalsOfType[cellTypes[cell]][k];
        if (pins[k].direction !== 'output') continue;
        this.drives[pin] = 1;
        if (isSignal(pinNets[pin])) this.drivers[pinNets[pin]] = pin;
      }
    }
    this.roots = this.findRoots();
  }

  isBlock(cell: number): boolean {
    const { firstPins } = this.netlist;
    return firstPins[cell + 1] - firstPins[cell] > MOST_PINS;
  }

  /** A hash of a cell's surroundings, `depth` nets out. */
  colour(cell: number, depth: number): number {
    if (depth === 0) return this.families[cell];
    const known = (this.colourings[depth] ??= new Int32Array(this.families.length));
    if (known[cell] === 0) {
      const { firstPins, pinNets } = this.netlist;
      let hash = this.colour(cell, depth - 1);
      for (let pin = firstPins[cell]; pin < firstPins[cell + 1]; pin++) {
        if (pinNets[pin] >= 0) hash += mix(this.terminals[pin], this.netColour(pinNets[pin], depth - 1));
      }
      known[cell] = hash | 1;
    }
    return known[cell];
  }

  /** A hash of a net's pins and of the cells on them: Nijssen's wire type, made finer by `depth`. */
  netColour(net: number, depth: number): number {
    const { netPins, pinCells } = this.netlist;
    const from = netPins.start[net];
    const to = netPins.start[net + 1];
    if (to - from > LOCAL_FANOUT) return this.drivers[net] < 0 ? 0 : this.terminals[this.drivers[net]];
    let hash = 1;
    for (let at = from; at < to; at++)
      hash += mix(this.terminals[netPins.items[at]], this.colour(pinCells[netPins.items[at]], depth));
    return hash | 0;
  }

  private findRoots(): Int32Array {
    const { types, cellTypes, firstPins, pinNets, pinCells, netCount } = this.netlist;
    const roots = new Int32Array(netCount).fill(-1);
    const trail: number[] = [];
    for (let start = 0; start < netCount; start++) {
      let net = start;
      while (roots[net] < 0) {
        roots[net] = 2 * net;
        const driver = this.drivers[net];
        const passes = driver >= 0 && types[cellTypes[pinCells[driver]]].passes;
        const input = passes ? pinNets[2 * firstPins[pinCells[driver]] + 1 - driver] : -1;
        if (input < 0) break;
        trail.push(net, Number(passes === 'inverter'));
        net = input;
      }
      for (let root = roots[net]; trail.length > 0;) {
        root ^= trail.pop()!;
        roots[trail.pop()!] = root;
      }
    }
    return roots;
  }
}
