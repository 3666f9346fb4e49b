import type { Span } from '../../base/source';
import type { CellPort, CellType } from '../../db/cell-type';
import { supplyNamed } from '../../db/pin-names';
import { opposite } from '../../db/process';
import type { Supply } from '../../db/technology';
import { HIGH, LOW, type Netlist, NO_NET } from '../netlist';
import type { Connection, Instance } from '../verilog/syntax';
import type { NetlistBuilder } from './builder';
import type { BitsOf } from './cells';
import { type Attempt, Fault, type Net } from './environment';

/** A cell's supply pin, and what the source connects to it. */
interface Feed {
  supply: Supply;
  bit: number;
  span: Span;
}

const LEVELS = { power: HIGH, ground: LOW };

/** Finds which nets feed the cells. Such a net is its supply: it becomes that constant, and lends it its name. */
export class Supplies {
  /** The first connection of each bit to each supply. A netlist has several for every cell. */
  private readonly feeds = new Map<number, Feed>();

  constructor(private readonly builder: NetlistBuilder) {}

  /** Notes what is connected to the supply pins of one instance. */
  note(
    instance: Instance,
    type: CellType,
    ports: CellPort[],
    matched: (Connection | undefined)[],
    bitsOf: BitsOf,
  ): void {
    const add = (name: string, connection: Connection | undefined): void => {
      const supply = type.macro?.pins.find((pin) => pin.name === name)?.supply ?? supplyNamed(name);
      const [bit = NO_NET] = supply && connection ? bitsOf(connection, 1) : [];
      const key = 2 * bit + Number(supply === 'power');
      if (bit !== NO_NET && !this.feeds.has(key)) this.feeds.set(key, { supply: supply!, bit, span: connection! });
    };
    ports.forEach(({ name, pins }, k) => pins.length === 0 && add(name, matched.at(k)));
    // A model may have well pins that the library leaves out.
    for (const connection of instance.connections) {
      const { port } = connection;
      if (port !== undefined && !ports.some(({ name }) => name === port)) add(port, connection);
    }
  }

  /** Joins each feeding net to its constant, once all else is joined. `attempt` reports those that cannot be. */
  resolve(topPorts: Net[], attempt: Attempt): Netlist['supplyNames'] {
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
    // A port names the supply before a wire does. Wires of one name that reach no port can only mean one supply.
    for (const { supply, root, name, span } of feeds.sort(
      (a, b) => Number(portOf.has(b.root)) - Number(portOf.has(a.root)),
    )) {
      attempt(() => {
        const [first, other] = [(names[supply] ??= name), opposite(supply)];
        if (builder.rootOf(root) === LEVELS[other])
          throw new Fault(
            'netlist/supply',
            span,
            `This ${supply} pin is on ${name ?? 'a constant'}, which is ${other}.`,
          );
        if (root > HIGH && name !== first) {
          const message = `${first} and ${name} both feed ${supply} pins, and one layout has one ${supply} supply. Join them, or lay out each domain as a block of its own.`;
          throw new Fault('netlist/supply', span, message);
        }
        builder.joinToSupply(root, LEVELS[supply]);
      });
    }
    return names;
  }
}
