import { keepNumbersInline } from '../base/inline-numbers';
import type { Isometry } from '../base/isometry';
import { SourceMap, type SourceRange } from '../base/source';
import type { CellType } from './cell-type';
import { Journal, type Mark, type Watcher } from './journal';
import type {
  Blockage,
  DefFile,
  DesignObject,
  DesignVia,
  Floorplan,
  Group,
  Instance,
  Metal,
  Net,
  NetVia,
  NetWire,
  Origin,
  Patch,
  Pin,
  Port,
  Row,
  Status,
  TrackPattern,
} from './objects';
import { type Process, processOf } from './process';
import { NONE, type ReadonlyTable, Table } from './table';
import { type Macro, signalPins, type Technology } from './technology';
import type { Wiring } from './wiring';

/** A record to add. Its origin is the pass at work unless it says otherwise, and `Optional` fields have defaults. */
export type New<T extends DesignObject, Optional extends keyof T = never> = Omit<T, 'id' | 'origin' | Optional> &
  Partial<Pick<T, 'origin' | Optional>>;

export type NewInstance = New<Instance, keyof Isometry | 'status' | 'physical' | 'slice' | 'stage' | 'group'>;

/** The objects that nothing else refers to, which are simply added and removed. */
interface Standalone {
  rows: Row;
  tracks: TrackPattern;
  blockages: Blockage;
  viaDefinitions: DesignVia;
}

export interface DatabaseOptions {
  /** The texts that origins point into. */
  sources?: SourceMap;
  /** Where the design as a whole is written. */
  origin?: Origin;
  /** By default it is read off the technology's cells. */
  process?: Process;
  def?: DefFile;
}

// The records that `addWiring` makes.
keepNumbersInline((n) => ({
  id: n,
  net: n,
  special: n,
  origin: n,
  def: n,
  layer: n,
  width: n,
  x0: n,
  y0: n,
  x1: n,
  y1: n,
  extensions: n,
  outline: n,
}));
keepNumbersInline((n) => ({
  id: n,
  net: n,
  special: n,
  origin: n,
  def: n,
  via: n,
  x: n,
  y: n,
  orientation: n,
  from: n,
}));

/**
 * One design, from its netlist to its last wire. Every edit goes through a method here, which keeps references whole
 * and throws before it changes anything if it cannot. Edits are journalled: see `mark`, `undo` and `watch`.
 */
export class Database {
  private readonly journal = new Journal();
  private readonly tables = {
    instances: new Table<Instance>('instances', this.journal),
    nets: new Table<Net>('nets', this.journal),
    pins: new Table<Pin>('pins', this.journal),
    ports: new Table<Port>('ports', this.journal),
    wires: new Table<NetWire>('wires', this.journal),
    vias: new Table<NetVia>('vias', this.journal),
    patches: new Table<Patch>('patches', this.journal),
    rows: new Table<Row>('rows', this.journal),
    tracks: new Table<TrackPattern>('tracks', this.journal),
    blockages: new Table<Blockage>('blockages', this.journal),
    viaDefinitions: new Table<DesignVia>('via definitions', this.journal),
    groups: new Table<Group>('groups', this.journal),
    floorplans: new Table<Floorplan>('floorplans', this.journal),
  };
  readonly instances: ReadonlyTable<Instance> = this.tables.instances;
  readonly nets: ReadonlyTable<Net> = this.tables.nets;
  readonly pins: ReadonlyTable<Pin> = this.tables.pins;
  readonly ports: ReadonlyTable<Port> = this.tables.ports;
  readonly wires: ReadonlyTable<NetWire> = this.tables.wires;
  readonly vias: ReadonlyTable<NetVia> = this.tables.vias;
  readonly patches: ReadonlyTable<Patch> = this.tables.patches;
  readonly rows: ReadonlyTable<Row> = this.tables.rows;
  readonly tracks: ReadonlyTable<TrackPattern> = this.tables.tracks;
  readonly blockages: ReadonlyTable<Blockage> = this.tables.blockages;
  readonly viaDefinitions: ReadonlyTable<DesignVia> = this.tables.viaDefinitions;
  readonly groups: ReadonlyTable<Group> = this.tables.groups;
  /** One at most. It is a table so that watchers hear of it. */
  readonly floorplans: ReadonlyTable<Floorplan> = this.tables.floorplans;

  private readonly pinsByInstance = this.tables.pins.index(({ instance }) => instance);
  private readonly pinsByNet = this.tables.pins.index(({ net }) => net);
  private readonly portsByNet = this.tables.ports.index(({ net }) => net);
  private readonly wiresByNet = this.tables.wires.index(wiringKey);
  private readonly viasByNet = this.tables.vias.index(wiringKey);
  private readonly patchesByNet = this.tables.patches.index(wiringKey);

  readonly sources: SourceMap;
  readonly origin: Origin;
  readonly def?: DefFile;
  /** Whether the netlist must stay exactly as given, so that not even a diode may be added. */
  keepsNetlist = false;
  private rowStyle?: Process;
  private author: Origin = { pass: 'script' };

  constructor(
    readonly name: string,
    readonly technology: Technology,
    { sources = new SourceMap(), origin, process, def }: DatabaseOptions = {},
  ) {
    this.sources = sources;
    this.origin = origin ?? this.author;
    this.rowStyle = process;
    this.def = def;
  }

  /** Throws a `Refusal` if the technology is not enough to lay out with. */
  get process(): Process {
    return (this.rowStyle ??= processOf(this.technology));
  }

  /** While this stays the same, so does the design. */
  get revision(): number {
    return this.journal.revision;
  }

  get hasFloorplan(): boolean {
    return this.floorplans.size > 0;
  }

  get floorplan(): Floorplan {
    const [floorplan] = this.floorplans;
    if (!floorplan) throw new RangeError(`${this.name} has no floorplan.`);
    return floorplan;
  }

  pinsOf(instance: number): Pin[] {
    return this.pinsByInstance.of(instance);
  }

  pinsOn(net: number): Pin[] {
    return this.pinsByNet.of(net);
  }

  portsOn(net: number): Port[] {
    return this.portsByNet.of(net);
  }

  /** What the router drew for a net, or its special wiring. */
  wiringOf(net: number, special = false): { wires: NetWire[]; vias: NetVia[]; patches: Patch[] } {
    const key = wiringKey({ net, special });
    return { wires: this.wiresByNet.of(key), vias: this.viasByNet.of(key), patches: this.patchesByNet.of(key) };
  }

  /** Nothing, for what a pass made. */
  rangeOf({ origin }: { origin: Origin }): SourceRange | undefined {
    return 'pass' in origin ? undefined : this.sources.range(origin);
  }

  mark(): Mark {
    return this.journal.mark();
  }

  undo(mark: Mark): void {
    this.journal.undo(mark);
  }

  watch(): Watcher {
    return this.journal.watch();
  }

  /** Makes some edits under the name of a pass, which becomes the origin of what they add. */
  as<T>(pass: string, edit: () => T): T {
    const before = this.author;
    this.author = { pass };
    try {
      return edit();
    } finally {
      this.author = before;
    }
  }

  /** It gets an open pin for each signal pin of its macro, unless `withPins` is false. */
  addInstance(given: NewInstance, withPins = true): Instance {
    const { instances } = this.tables;
    const { name, macro, type, x = 0, y = 0, orientation = 'N', status = 'unplaced', physical = false } = given;
    const { slice = NONE, stage = NONE, group = NONE, origin = this.author, def } = given;
    for (const one of [slice, stage, group]) if (one !== NONE) this.groups.get(one);
    const id = instances.idLimit;
    instances.add({ id, name, macro, type, x, y, orientation, status, physical, slice, stage, group, origin, def });
    for (const pin of withPins ? signalPins(macro) : [])
      this.addPin({ instance: id, name: pin.name, direction: pin.direction, origin });
    return instances.get(id);
  }

  /** Places or moves an instance. One that is fixed must first be given another status. */
  place(id: number, { x, y, orientation }: Isometry): Instance {
    const { name, status } = this.instances.get(id);
    if (status === 'fixed' || status === 'cover') throw new RangeError(`${name} is fixed, and cannot be moved.`);
    return this.tables.instances.update(id, { x, y, orientation, status: 'placed' });
  }

  setStatus(id: number, status: Status): Instance {
    return this.tables.instances.update(id, { status });
  }

  setGroups(id: number, groups: Partial<Pick<Instance, 'slice' | 'stage' | 'group'>>): Instance {
    for (const one of Object.values(groups)) if (one !== NONE) this.groups.get(one);
    return this.tables.instances.update(id, groups);
  }

  /** Gives an instance another cell that has the same pins, such as a stronger one. */
  resize(id: number, macro: Macro, type?: CellType): Instance {
    const names = (of: Macro): string =>
      String(
        signalPins(of)
          .map(({ name }) => name)
          .sort(),
      );
    const { macro: old } = this.instances.get(id);
    if (names(old) !== names(macro)) throw new RangeError(`${macro.name} has other pins than ${old.name}.`);
    return this.tables.instances.update(id, { macro, type });
  }

  /** Its pins go with it. The wires that led to them stay until their nets are ripped up. */
  removeInstance(id: number): void {
    for (const pin of this.pinsOf(id)) this.tables.pins.remove(pin.id);
    this.tables.instances.remove(id);
  }

  addPin({ instance, name, direction, net = NONE, special, origin = this.author, def }: New<Pin, 'net'>): Pin {
    const { pins } = this.tables;
    this.instances.get(instance);
    if (net !== NONE) this.nets.get(net);
    return pins.add({ id: pins.idLimit, instance, name, direction, net, special, origin, def });
  }

  /** Moves a pin to a net, or with `NONE` leaves it open. */
  connect(pin: number, net: number): Pin {
    if (net !== NONE) this.nets.get(net);
    return this.tables.pins.update(pin, { net });
  }

  addNet({ name, supply, globalPins, role, weight = 1, origin = this.author, def }: New<Net, 'weight'>): Net {
    const { nets } = this.tables;
    return nets.add({ id: nets.idLimit, name, supply, globalPins, role, weight, origin, def });
  }

  updateNet(id: number, change: Partial<Omit<Net, 'id'>>): Net {
    return this.tables.nets.update(id, change);
  }

  /** Its pins are left open, and its wiring goes. */
  removeNet(id: number): void {
    const [port] = this.portsOn(id);
    if (port) throw new RangeError(`Net ${this.nets.get(id).name} cannot be removed while it has port ${port.name}.`);
    for (const pin of this.pinsOn(id)) this.connect(pin.id, NONE);
    for (const special of [false, true]) this.ripUp(id, special);
    this.tables.nets.remove(id);
  }

  addPort(port: New<Port, 'base' | 'special' | 'parts' | 'movable'>): Port {
    this.nets.get(port.net);
    return this.added(this.tables.ports, { base: port.name, special: false, parts: [], movable: false, ...port });
  }

  updatePort(id: number, change: Partial<Omit<Port, 'id'>>): Port {
    if (change.net !== undefined) this.nets.get(change.net);
    return this.tables.ports.update(id, change);
  }

  removePort(id: number): void {
    this.tables.ports.remove(id);
  }

  addWiring(net: number, wiring: Wiring, given: Partial<Pick<Metal, 'special' | 'origin' | 'def'>> = {}): void {
    const { wires, vias, patches } = this.tables;
    const { special = false, origin = this.author, def } = given;
    this.nets.get(net);
    for (const { layer, width, x0, y0, x1, y1, extensions, outline } of wiring.wires)
      wires.add({ id: wires.idLimit, net, special, origin, def, layer, width, x0, y0, x1, y1, extensions, outline });
    for (const { via, x, y, orientation, from } of wiring.vias)
      vias.add({ id: vias.idLimit, net, special, origin, def, via, x, y, orientation, from });
    for (const { layer, x0, y0, x1, y1, points } of wiring.patches)
      patches.add({ id: patches.idLimit, net, special, origin, def, layer, x0, y0, x1, y1, points });
  }

  /** Removes what the router drew for a net, or its special wiring. */
  ripUp(net: number, special = false): void {
    const wiring = this.wiringOf(net, special);
    for (const kind of ['wires', 'vias', 'patches'] as const) for (const { id } of wiring[kind]) this.remove(kind, id);
  }

  addGroup(group: New<Group, 'parent' | 'index'>): Group {
    if ((group.parent ?? NONE) !== NONE) this.groups.get(group.parent!);
    return this.added(this.tables.groups, { parent: NONE, index: 0, ...group });
  }

  setFloorplan(floorplan: New<Floorplan>): Floorplan {
    for (const { id } of this.floorplans) this.tables.floorplans.remove(id);
    return this.added(this.tables.floorplans, floorplan);
  }

  add<K extends keyof Standalone>(kind: K, record: New<Standalone[K]>): Standalone[K] {
    return this.added(this.tables[kind] as unknown as Table<Standalone[K]>, record);
  }

  remove(kind: keyof Standalone | 'wires' | 'vias' | 'patches', id: number): void {
    this.tables[kind].remove(id);
  }

  private added<T extends DesignObject>(table: Table<T>, record: New<T>): T {
    return table.add({ ...record, id: table.idLimit, origin: record.origin ?? this.author } as unknown as T);
  }
}

function wiringKey({ net, special }: Pick<Metal, 'net' | 'special'>): number {
  return 2 * net + Number(special);
}
