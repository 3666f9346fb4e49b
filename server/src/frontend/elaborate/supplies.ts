import { chunks, getOrMake, IntList, tally } from '../../base/collections';
import type { Span } from '../../base/source';
import type { CellPort, CellType } from '../../db/cell-type';
import { supplyNamed } from '../../db/pin-names';
import { opposite } from '../../db/process';
import type { Supply } from '../../db/technology';
import { HIGH, LOW, type Netlist, type NetlistSupplies, NO_NET } from '../netlist';
import type { Connection, Instance } from '../verilog/syntax';
import type { NetlistBuilder } from './builder';
import type { BitsOf } from './cells';
import { type Attempt, Fault, type Net } from './environment';

/** A cell's supply pin, and what the source connects to it. */
interface Feed {
  supply: Supply;
  bit: number;
  span: Span;
  /** How many pins it feeds. */
  count: number;
}

const LEVELS = { power: HIGH, ground: LOW };

/** Finds which nets feed the cells. Such a net is its supply: it becomes that constant, and lends it its name. */
export class Supplies {
  /** The first connection of each bit to each supply. A netlist has several for every cell. */
  private readonly feeds = new Map<number, Feed>();
  /** For each power pin: its cell, its place in `pinNames`, and its bit. */
  private readonly powerPins = new IntList();
  private readonly pinNames = new Map<string, number>();

  constructor(private readonly builder: NetlistBuilder) {}

  /** Notes what is connected to the supply pins of one instance. */
  note(
    cell: number,
    instance: Instance,
    type: CellType,
    ports: CellPort[],
    matched: (Connection | undefined)[],
    bitsOf: BitsOf,
  ): void {
    const add = (name: string, connection: Connection | undefined): void => {
      const supply = type.macro?.pins.find((pin) => pin.name === name)?.supply ?? supplyNamed(name);
      const [bit = NO_NET] = supply && connection ? bitsOf(connection, 1) : [];
      if (bit === NO_NET) return;
      const key = 2 * bit + Number(supply === 'power');
      getOrMake(this.feeds, key, () => ({ supply: supply!, bit, span: connection!, count: 0 })).count++;
      if (supply !== 'power') return;
      for (const value of [cell, getOrMake(this.pinNames, name, () => this.pinNames.size), bit])
        this.powerPins.push(value);
    };
    ports.forEach(({ name, pins }, k) => pins.length === 0 && add(name, matched.at(k)));
    // A model may have well pins that the library leaves out.
    for (const connection of instance.connections) {
      const { port } = connection;
      if (port !== undefined && !ports.some(({ name }) => name === port)) add(port, connection);
    }
  }

  /**
   * Joins each feeding net to its constant, once all else is joined. Of several power ports, that is the one that feeds
   * most, and the others stay nets. `attempt` reports those that can be neither.
   */
  resolve(topPorts: Net[], attempt: Attempt): NetlistSupplies {
    const { builder } = this;
    const portOf = new Map<number, string>();
    for (const port of topPorts.filter(({ direction }) => direction !== 'output').reverse())
      for (let bit = port.firstBit; bit < port.firstBit + port.width; bit++)
        portOf.set(builder.rootOf(bit), builder.nameOf(bit));
    const feeds = Array.from(this.feeds.values(), (feed) => {
      const root = builder.rootOf(feed.bit);
      return { ...feed, root, name: portOf.get(root) ?? (root > HIGH ? builder.nameOf(root) : undefined) };
    });
    const names: Netlist['supplyNames'] = {};
    const further = new Set<number>();
    const fed = { power: new Map<number, number>(), ground: new Map<number, number>() };
    for (const { supply, root, count } of feeds) tally(fed[supply], root, count);
    // A port names the supply before a wire does. Wires of one name that reach no port can only mean one supply.
    for (const { supply, root, name, span } of feeds.sort(
      (a, b) =>
        Number(portOf.has(b.root)) - Number(portOf.has(a.root)) ||
        fed[b.supply].get(b.root)! - fed[a.supply].get(a.root)!,
    )) {
      attempt(() => {
        const [first, other] = [(names[supply] ??= name), opposite(supply)];
        if (builder.rootOf(root) === LEVELS[other])
          throw new Fault(
            'netlist/supply',
            span,
            `This ${supply} pin is on ${name ?? 'a constant'}, which is ${other}.`,
          );
        if (further.has(root)) {
          if (supply === 'ground')
            throw new Fault('netlist/supply', span, `This ground pin is on ${name}, which is power.`);
        } else if (root <= HIGH || name === first) builder.joinToSupply(root, LEVELS[supply]);
        else if (supply === 'power' && portOf.has(root)) further.add(root);
        else {
          const why = supply === 'ground' ? 'the substrate joins all grounds' : `${name} comes from no port`;
          throw new Fault(
            'netlist/supply',
            span,
            `${first} and ${name} both feed ${supply} pins, but ${why}. Join them.`,
          );
        }
      });
    }
    return {
      supplyNames: names,
      furtherSupplies: Array.from(further, (root) => ({ name: portOf.get(root)!, pins: this.pinsOn(root) })),
    };
  }

  private pinsOn(root: number): { cell: number; name: string }[] {
    const names = [...this.pinNames.keys()];
    const all = chunks([...this.powerPins.toArray()], 3);
    return all.flatMap(([cell, name, bit]) => (this.builder.rootOf(bit) === root ? { cell, name: names[name] } : []));
  }
}
