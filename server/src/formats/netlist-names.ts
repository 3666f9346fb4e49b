import { groupBy } from '../base/collections';
import type { Database } from '../db/database';
import type { Port } from '../db/objects';

/** `isBit` tells the bit of a bus from a single name that happens to end in brackets. */
export interface Name {
  text: string;
  isBit: boolean;
}

/** A port as a module declares it. */
export interface PortDeclaration {
  name: string;
  /** From the left. */
  bits: Port[];
  range?: [number, number];
}

/**
 * What the objects of a database are called in its Verilog, SPEF and SDF, which must agree. Verilog has one space for
 * ports, nets and instances, and calls a net by its port.
 */
export class NetlistNames {
  readonly declarations: PortDeclaration[] = [];
  private readonly ports = new Map<number, Name>();
  private readonly nets = new Map<number, Name>();
  private readonly instances = new Map<number, string>();

  constructor(db: Database) {
    const taken = new Set<string>();
    const free = (wanted: string): string => {
      let name = wanted.replace(/[\s\p{Cc}]/gu, '_');
      while (taken.has(name)) name += '_';
      taken.add(name);
      return name;
    };
    for (const [base, members] of groupBy(db.ports, (port) => port.base)) {
      const range = rangeOf(members);
      const sorted = members.toSorted((a, b) => (indexOf(a) - indexOf(b)) * (range && range[0] < range[1] ? 1 : -1));
      if (range) this.declarations.push({ name: free(base), bits: sorted, range });
      else for (const port of members) this.declarations.push({ name: free(port.name), bits: [port] });
    }
    for (const { name, bits, range } of this.declarations)
      for (const port of bits) {
        const own = { text: range ? free(`${name}[${indexOf(port)}]`) : name, isBit: range !== undefined };
        this.ports.set(port.id, own);
        // The other ports of a net are assigned from this one, so it is the one that drives.
        if (!this.nets.has(port.net) || port.direction !== 'output') this.nets.set(port.net, own);
      }
    for (const { id, name } of db.instances) this.instances.set(id, free(name));
    for (const { id, name } of db.nets) if (!this.nets.has(id)) this.nets.set(id, { text: free(name), isBit: false });
  }

  port(id: number): Name {
    return this.ports.get(id)!;
  }

  net(id: number): Name {
    return this.nets.get(id)!;
  }

  instance(id: number): string {
    return this.instances.get(id)!;
  }
}

function indexOf({ name, base }: Port): number {
  return name === base ? NaN : Number(/\[(-?\d+)\]$/.exec(name)?.[1]);
}

/** A netlist lists a bus's bits from its right end. A DEF's order says nothing, and most buses there fall. */
function rangeOf(bits: Port[]): PortDeclaration['range'] {
  const indexes = bits.map(indexOf);
  const [low, high] = [Math.min, Math.max].map((pick) => indexes.reduce((a, b) => pick(a, b)));
  if (high - low + 1 !== new Set(indexes).size || bits.some(({ direction }) => direction !== bits[0].direction))
    return undefined;
  return !bits[0].def && indexes.every((index, k) => index === high - k) ? [low, high] : [high, low];
}
