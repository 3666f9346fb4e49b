import { getOrMake } from '../../base/collections';
import type { Database } from '../../db/database';
import type { Changes } from '../../db/journal';
import type { Pin } from '../../db/objects';
import { netsTouched } from '../../db/queries';
import { NONE } from '../../db/table';
import { type Four, four, type TimingLibrary } from '../../formats/liberty/timing';
import { type Constraints, pinTerminal, portTerminal, type Terminal } from '../../formats/sdc/constraints';
import { type Driver, type End, type Gate, type Node, type Sink, SWITCHING } from './graph';
import { terminalsOn } from './parasitics';

/** Keeps the nodes, gates and links of the timing graph in step with a database. */
export class DesignGraph {
  readonly nodes = new Map<number, Node>();
  readonly gates = new Map<number, Gate>();
  readonly sinks = new Map<Terminal, Sink>();
  readonly drivers = new Map<Terminal, Driver>();
  readonly named: Set<Terminal>;

  constructor(
    private readonly db: Database,
    private readonly library: TimingLibrary,
    private readonly constraints: Constraints,
  ) {
    this.named = constraints.namedTerminals();
    const ids = (table: Iterable<{ id: number }>): Set<number> => new Set(Array.from(table, ({ id }) => id));
    this.rebuild(ids(db.instances), ids(db.ports), ids(db.nets));
  }

  /** Returns the nodes whose pins or wires have changed, and whether the netlist has. */
  update(changes: Changes): { touched: Node[]; isRewired: boolean } {
    const { db } = this;
    const instances = new Set<number>();
    for (const { before, after } of changes(db.instances))
      if (before?.macro !== after?.macro && !(after ?? before)!.physical) instances.add((after ?? before)!.id);
    for (const { before, after } of changes(db.pins)) instances.add((after ?? before)!.instance);
    const ports = new Set(changes(db.ports).map(({ before, after }) => (after ?? before)!.id));
    const nets = netsTouched(db, changes);
    for (const id of instances) for (const { net } of db.pinsOf(id)) if (net !== NONE) nets.add(net);
    for (const { before, after } of changes(db.nets)) if (!before || !after) nets.add((after ?? before)!.id);
    return { touched: this.rebuild(instances, ports, nets), isRewired: instances.size + ports.size > 0 };
  }

  private rebuild(instances: Set<number>, ports: Set<number>, nets: Set<number>): Node[] {
    const { db } = this;
    const touched: Node[] = [];
    for (const id of instances) touched.push(...this.rebuildGate(id));
    for (const id of ports) this.rebuildPort(id);
    for (const net of nets) {
      if (db.nets.has(net)) touched.push(this.joined(net, terminalsOn(db, net)));
      else this.nodes.delete(net);
    }
    return touched;
  }

  private joined(net: number, terminals: Terminal[]): Node {
    const node = getOrMake(this.nodes, net, (): Node => ({
      net,
      drivers: [],
      sinks: [],
      wireCapacitance: 0,
      loads: [],
      slew: four(0),
      arrivals: [],
      level: SWITCHING,
      isClock: false,
      clockParent: undefined,
      spread: 0,
      isStale: true,
      hasStaleArrivals: false,
      toldSlew: four(0),
      rank: -1,
    }));
    [node.drivers, node.sinks] = [[], []];
    for (const terminal of terminals) {
      const [driver, sink] = [this.drivers.get(terminal), this.sinks.get(terminal)];
      if (driver) node.drivers.push(driver);
      if (sink) node.sinks.push(sink);
    }
    for (const ends of [node.drivers, node.sinks]) for (const end of ends) end.node = node;
    return node;
  }

  /** Returns the nodes that it made for open outputs. */
  private rebuildGate(instance: number): Node[] {
    const { db } = this;
    const old = this.gates.get(instance);
    for (const { terminal } of old ? [...old.sinks, ...old.drivers] : [])
      for (const [map, key] of [
        [this.sinks, terminal],
        [this.drivers, terminal],
        [this.nodes, -1 - terminal],
      ] as const)
        map.delete(key);
    this.gates.delete(instance);
    const pins = db.pinsOf(instance);
    if (pins.length === 0) return [];
    const { macro, type } = db.instances.get(instance);
    const cell = this.library.find(type?.name ?? macro.name);
    const gate: Gate = { instance, cell, sinks: [], drivers: [] };
    const loose: Pin[] = [];
    for (const own of pins) {
      const pin = cell?.pins.get(own.name);
      const { direction } = pin ?? own;
      const end = { terminal: pinTerminal(own.id), gate, pin };
      if (direction !== 'input') gate.drivers.push(this.addDriver(end));
      if (direction === 'output' && !cell?.arcSets.some(({ from }) => from === own.name)) continue;
      const sink = this.addSink(end, direction === 'input' && pin ? pin.capacitance : four(0));
      if (cell?.storage ?? cell?.checks.length) sink.checks = cell!.checks.filter((check) => check.pin === own.name);
      gate.sinks.push(sink);
      if (direction === 'output' && own.net === NONE) loose.push(own);
    }
    for (const set of cell?.arcSets ?? []) {
      const from = gate.sinks.find(({ pin }) => pin?.name === set.from);
      const to = gate.drivers.find(({ pin }) => pin?.name === set.to);
      // As in other timers, a path ends at a set or clear, with its recovery and removal checks.
      if (!from || !to || set.kind === 'reset') continue;
      const delays = [NaN, NaN, NaN, NaN, NaN, NaN, NaN, NaN];
      const link = { from, to, set, arcs: set.arcs, isCut: false, delays, slacks: four(Infinity) };
      from.links.push(link);
      to.links.push(link);
    }
    this.gates.set(instance, gate);
    return loose.map(({ id }) => this.joined(-1 - pinTerminal(id), [pinTerminal(id)]));
  }

  private rebuildPort(id: number): void {
    const terminal = portTerminal(id);
    for (const map of [this.sinks, this.drivers]) map.delete(terminal);
    if (!this.db.ports.has(id)) return;
    const { direction } = this.db.ports.get(id);
    const { load = four(0), wireLoad = four(0) } = this.constraints.ports.get(id) ?? {};
    if (direction !== 'output') this.addDriver({ terminal });
    if (direction !== 'input') this.addSink({ terminal }, load.map((value, k) => value + wireLoad[k]) as Four);
  }

  private addDriver({ terminal, gate, pin }: Omit<End, 'isNamed'>): Driver {
    const driver = {
      terminal,
      gate,
      pin,
      node: undefined,
      isNamed: this.named.has(terminal),
      links: [],
      delay: four(0),
    };
    this.drivers.set(terminal, driver);
    return driver;
  }

  private addSink({ terminal, gate, pin }: Omit<End, 'isNamed'>, capacitance: Four): Sink {
    const sink: Sink = {
      terminal,
      gate,
      pin,
      node: undefined,
      isNamed: this.named.has(terminal),
      links: [],
      checks: [],
      capacitance,
      elmore: four(0),
      delay: four(0),
      slew: four(0),
      ownClocks: undefined,
      slacks: four(Infinity),
      rank: -1,
    };
    this.sinks.set(terminal, sink);
    return sink;
  }
}
