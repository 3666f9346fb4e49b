import { DisjointSets, firstWhere, indices, IntList, lastAtOrBelow } from '../../base/collections';
import { LIMITS } from '../../base/limits';
import type { Progress } from '../../base/progress';
import type { SourceMap, Span } from '../../base/source';
import type { CellType } from '../../db/cell-type';
import {
  HIGH,
  linkNetlist,
  LOW,
  type ModuleInstance,
  type Netlist,
  type NetlistSupplies,
  NO_NET,
  type PortBit,
} from '../netlist';
import type { Declaration, Name } from '../verilog/syntax';
import { bitName, busesOf } from './buses';
import { type Bounds, type Environment, Fault, type Net, sizeOf, TooLarge } from './environment';
import { unresolvedDrivers } from './net-types';

const REPORT_EVERY = 4096;

/** Gathers cells and bits as elaboration meets them. Bits that turn out to be one wire become one net at the end. */
export class NetlistBuilder {
  readonly scopes: ModuleInstance[] = [];
  private readonly bits = new DisjointSets(HIGH + 1);
  private readonly nets: Net[] = [];
  private readonly typeIndexes = new Map<CellType, number>();
  private readonly cellNames: string[] = [];
  private readonly cellTypes = new IntList();
  private readonly cellScopes = new IntList();
  private readonly cellSpans = new IntList();
  /** Five numbers a connection: cell, pin, bit, start and end. An unknown cell's pins are not all known until the end. */
  private readonly connections = new IntList();
  private pinCount = 0;
  /** By the root of its bits: the input port of the top module that drives a net. */
  private readonly inputs = new Map<number, string>();
  /** The nets whose type is more than metal, with each copy of them. */
  readonly typedNets = new Map<Declaration, Net[]>();

  constructor(private readonly progress: Progress) {}

  addNet(environment: Environment, { name, start, end }: Name, dimensions: Bounds[]): Net {
    let width = 1;
    for (const bounds of dimensions) width *= sizeOf(bounds);
    if (this.bits.size + width > LIMITS.netBits) throw new TooLarge(LIMITS.netBits, 'net bits', { start, end });
    const firstBit = this.bits.add(width);
    const { prefix } = environment;
    const net: Net = {
      kind: 'net',
      prefix,
      name,
      firstBit,
      width,
      dimensions,
      direction: undefined,
      typed: false,
      signed: false,
      start,
      end,
    };
    this.nets.push(net);
    return net;
  }

  join(a: number, b: number, span: Span): void {
    if (a === NO_NET || b === NO_NET) return;
    const [first, second] = [this.bits.find(a), this.bits.find(b)];
    if (first !== second && first <= HIGH && second <= HIGH) {
      throw new Fault('netlist/multiple-drivers', span, 'This joins a constant 0 to a constant 1.');
    }
    if (first === second) return;
    const drivers = [first, second].map((root) => (root <= HIGH ? 'a constant' : this.inputs.get(root)));
    if (drivers[0] && drivers[1])
      throw this.secondDriver([first, second], span, `This joins ${drivers[0]} to ${drivers[1]}.`);
    this.bits.union(first, second);
    const input = this.inputs.get(Math.max(first, second));
    if (input) this.inputs.set(Math.min(first, second), input);
  }

  /** A net that is declared as a supply, or that feeds cells, may well come in through an input. */
  joinToSupply(bit: number, level: number): void {
    this.bits.union(bit, level);
  }

  /** Notes that the world outside drives these ports of the top module, so that nothing else may. */
  driveFromOutside(port: Net): void {
    for (let bit = port.firstBit; bit < port.firstBit + port.width; bit++) {
      const [root, name] = [this.bits.find(bit), `input ${this.nameOf(bit)}`];
      if (this.inputs.has(root))
        throw this.secondDriver([root], port, `This joins ${this.inputs.get(root)} to ${name}.`);
      if (root > HIGH) this.inputs.set(root, name);
    }
  }

  rootOf(bit: number): number {
    return this.bits.find(bit);
  }

  /** As its own module knows it. */
  nameOf(bit: number): string {
    const net = this.nets[firstWhere(this.nets, ({ firstBit }) => firstBit > bit) - 1];
    return bitName(net, bit - net.firstBit);
  }

  private secondDriver(roots: number[], span: Span, message: string): Fault {
    const isJoined = ({ firstBit, width }: Net): boolean =>
      indices(width).some((k) => roots.includes(this.bits.find(firstBit + k)));
    const typed = [...this.typedNets].flatMap(([declaration, copies]) => (copies.some(isJoined) ? [declaration] : []));
    return unresolvedDrivers(typed) ?? new Fault('netlist/multiple-drivers', span, message);
  }

  addScope(scope: ModuleInstance): number {
    this.checkSize();
    return this.scopes.push(scope) - 1;
  }

  addCell(name: string, type: CellType, scope: number, typeName: Span, whole: Span): number {
    this.checkSize();
    this.expectPins(type.pins.length, whole);
    this.pinCount += type.pins.length;
    let index = this.typeIndexes.get(type);
    if (index === undefined) this.typeIndexes.set(type, (index = this.typeIndexes.size));
    this.cellTypes.push(index);
    this.cellScopes.push(scope);
    this.cellSpans.push(typeName.start);
    this.cellSpans.push(typeName.end);
    this.cellSpans.push(whole.start);
    this.cellSpans.push(whole.end);
    return this.cellNames.push(name) - 1;
  }

  /** Throws `TooLarge` if there is no room for so many more. */
  expectPins(count: number, cause: Span): void {
    if (this.pinCount + count > LIMITS.connections) throw new TooLarge(LIMITS.connections, 'connections', cause);
  }

  /** Saves growing step by step when many connections are about to come. */
  expectConnections(count: number): void {
    this.connections.reserve(5 * count);
  }

  connect(cell: number, pin: number, bit: number, span: Span): void {
    const { connections } = this;
    connections.push(cell);
    connections.push(pin);
    connections.push(bit);
    connections.push(span.start);
    connections.push(span.end);
  }

  finish(name: string, sources: SourceMap, topPorts: Net[], supplies: NetlistSupplies): Netlist {
    const { nets, cellNames, scopes } = this;
    const { netOfBit, namingBits } = this.numberNets(topPorts);
    const ports = topPorts.flatMap((port) =>
      Array.from({ length: port.width }, (_, k): PortBit => {
        const { name: base, direction = 'inout', firstBit, start, end } = port;
        return {
          name: port.width === 1 ? base : bitName(port, k),
          base,
          direction,
          net: netOfBit[firstBit + k],
          span: { start, end },
        };
      }),
    );
    for (const { nets: portBits } of scopes.flatMap((scope) => scope.ports)) {
      for (let k = 0; k < portBits.length; k++) portBits[k] = netOfBit[portBits[k]];
    }

    const firstBits = new Int32Array(nets.length).map((_, i) => nets[i].firstBit);
    const declarationOf = (net: number): Net => nets[lastAtOrBelow(firstBits, namingBits.data[net])];
    return linkNetlist({
      name,
      sources,
      ...this.pins(netOfBit),
      scopes,
      ports,
      ...supplies,
      buses: busesOf(nets, new Set(topPorts), netOfBit),
      cellNames,
      cellScopes: this.cellScopes.toArray(),
      cellSpans: this.cellSpans.toArray(),
      netCount: namingBits.length,
      netName(net) {
        if (net <= HIGH) return net === LOW ? "1'b0" : "1'b1";
        const declared = declarationOf(net);
        return declared.prefix + bitName(declared, namingBits.data[net] - declared.firstBit);
      },
      netSpan: (net) => (net <= HIGH ? scopes[0].span : declarationOf(net)),
      bitsDeclaredAt: (offset) =>
        nets
          .filter(({ start }) => start === offset)
          .flatMap((declared) =>
            indices(declared.width).map((k) => ({
              name: bitName(declared, k),
              direction: declared.direction,
              net: netOfBit[declared.firstBit + k],
            })),
          ),
    });
  }

  /** Each bit's net, and the bit that gives each net its name. */
  private numberNets(topPorts: Net[]): { netOfBit: Int32Array; namingBits: IntList } {
    const { bits } = this;
    const netOfBit = new Int32Array(bits.size);
    const namingBits = new IntList();
    for (let bit = 0; bit < bits.size; bit++) {
      const root = bits.find(bit);
      netOfBit[bit] = root === bit ? namingBits.length : netOfBit[root];
      if (root === bit) namingBits.push(bit);
    }
    // A net that reaches a port goes by the port's name, an input's before an output's.
    for (const port of topPorts.toSorted((a, b) => Number(a.direction === 'input') - Number(b.direction === 'input'))) {
      for (let bit = port.firstBit; bit < port.firstBit + port.width; bit++) namingBits.data[netOfBit[bit]] = bit;
    }
    return { netOfBit, namingBits };
  }

  private pins(netOfBit: Int32Array): Pick<Netlist, 'types' | 'cellTypes' | 'firstPins' | 'pinNets' | 'pinSpans'> {
    const { cellNames } = this;
    const types = [...this.typeIndexes.keys()];
    const cellTypes = this.cellTypes.toArray();
    const firstPins = new Int32Array(cellNames.length + 1);
    for (let cell = 0; cell < cellTypes.length; cell++) {
      firstPins[cell + 1] = firstPins[cell] + types[cellTypes[cell]].pins.length;
      if (firstPins[cell + 1] > LIMITS.connections) throw new TooLarge(LIMITS.connections, 'connections');
    }
    const pinNets = new Int32Array(firstPins[cellNames.length]).fill(NO_NET);
    const pinSpans = new Int32Array(2 * pinNets.length).fill(-1);
    const { data, length } = this.connections;
    for (let at = 0; at < length; at += 5) {
      const pin = firstPins[data[at]] + data[at + 1];
      if (data[at + 2] !== NO_NET) pinNets[pin] = netOfBit[data[at + 2]];
      pinSpans[2 * pin] = data[at + 3];
      pinSpans[2 * pin + 1] = data[at + 4];
    }
    return { types, cellTypes, firstPins, pinNets, pinSpans };
  }

  private checkSize(): void {
    const count = this.cellNames.length + this.scopes.length;
    if (count > LIMITS.netlistInstances) throw new TooLarge(LIMITS.netlistInstances, 'instances');
    if (count % REPORT_EVERY === 0) this.progress.report('Reading', 0.5);
  }
}
