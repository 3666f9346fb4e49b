/** What passes ask of a database again and again. */
import { append, groupBy, sum } from '../base/collections';
import { bounds, centre, pointBox } from '../base/geometry';
import type { Database } from './database';
import type { Changes } from './journal';
import type { Group, Instance, Net, Pin } from './objects';
import { pinBox, portBox } from './shapes';
import { NONE } from './table';
import { type Macro, type MacroPin, signalPins, type Supply } from './technology';

/** The instances that a netlist of the design would hold. */
export function logicCells(db: Database): Instance[] {
  return db.instances.all().filter(({ physical }) => !physical);
}

export function signalNets(db: Database): Net[] {
  return db.nets.all().filter(({ supply }) => !supply);
}

export function macrosInUse(db: Database): Macro[] {
  return [...new Set(db.instances.all().map(({ macro }) => macro))];
}

/** Whether a cell only takes up room, as fill, decaps and taps do. */
export function isFiller(macro: Macro): boolean {
  if (macro.guessed) return /fill/i.test(macro.name);
  return macro.kind.includes('SPACER') || (!macro.kind.startsWith('BLOCK') && signalPins(macro).length === 0);
}

export function supplyNet(db: Database, supply: Supply): Net | undefined {
  return db.nets.all().find((net) => net.supply === supply);
}

/** Returns what tells the net of a macro's pin, given the pins of one of its instances. */
export function pinNetFinder(db: Database): (pin: MacroPin, own: Pin[]) => number {
  const byName = new Map<string, number>();
  const bySupply = new Map<Supply, number[]>();
  for (const { id, supply, globalPins } of db.nets) {
    for (const name of globalPins ?? []) byName.set(name, id);
    if (supply) append(bySupply, supply, id);
  }
  return ({ name, supply }, own) => {
    const net = own.find((pin) => pin.name === name)?.net ?? NONE;
    if (net !== NONE) return net;
    const nets = supply && bySupply.get(supply);
    return byName.get(name) ?? (nets && (nets.length === 1 || !db.def) ? nets[0] : NONE);
  };
}

/** A datapath as placers see it: a table of slices and stages. */
export interface DatapathMatrix {
  group: Group;
  firstSlice: number;
  sliceCount: number;
  /** Each with its instance in every slice that has one, by bit. */
  stages: { regular: boolean; cells: Map<number, number> }[];
}

/** Each instance is given by its place in `cells`, and one that is not among them is left out. */
export function datapathsOf(db: Database, cells: Instance[]): DatapathMatrix[] {
  const children = groupBy(db.groups, ({ parent }) => parent);
  const members = groupBy(cells.keys(), (cell) => cells[cell].stage);
  return db.groups.all().flatMap((group) => {
    if (group.kind !== 'datapath') return [];
    const [slices, stages] = ['slice', 'stage'].map(
      (kind) => children.get(group.id)?.filter((child) => child.kind === kind) ?? [],
    );
    return {
      group,
      firstSlice: slices.at(0)?.index ?? 0,
      sliceCount: slices.length,
      stages: stages.map(({ id, regular = false }) => ({
        regular,
        cells: new Map(members.get(id)?.map((cell) => [db.groups.get(cells[cell].slice).index, cell])),
      })),
    };
  });
}

/** The nets whose wires no longer fit: one of their pins or ports has come, gone or moved. */
export function netsTouched(db: Database, changes: Changes): Set<number> {
  const nets = new Set<number>();
  for (const { before, after } of [...changes(db.pins), ...changes(db.ports)])
    for (const end of [before, after]) if (end) nets.add(end.net);
  for (const { before, after } of changes(db.instances)) {
    const isSame = (key: 'x' | 'y' | 'orientation' | 'macro'): boolean => before?.[key] === after?.[key];
    if (after && !(['x', 'y', 'orientation', 'macro'] as const).every(isSame))
      for (const { net } of db.pinsOf(after.id)) nets.add(net);
  }
  return new Set([...nets].filter((net) => db.nets.has(net)).sort((a, b) => a - b));
}

/** The half-perimeter wire length: that of the box around the pins and ports of each signal, in all. */
export function hpwlOf(db: Database): number {
  return sum(signalNets(db), ({ id }) => {
    const pins = db.pinsOn(id).map((pin) => pinBox(db, pin));
    if (pins.length === 0) return 0;
    const ends = pins.concat(db.portsOn(id).flatMap((port) => portBox(port) ?? []));
    const { x0, y0, x1, y1 } = bounds(ends.map((box) => pointBox(centre(box))));
    return x1 - x0 + y1 - y0;
  });
}
