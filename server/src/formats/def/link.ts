import { getOrMake } from '../../base/collections';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { matchesPattern } from '../../base/pattern';
import type { Span } from '../../base/source';
import type { Database } from '../../db/database';
import type { DefText, Instance, Net } from '../../db/objects';
import { supplyNamed } from '../../db/pin-names';
import { NONE } from '../../db/table';
import { signalPins } from '../../db/technology';
import { plainName } from '../lef/names';
import type { DefConnection, DefDesign, DefItem } from './design';
import { guessedMacros } from './guess';

/** Finds things by their names as they are spelt, or failing that, without their escapes. */
class Names<T> {
  private readonly spelt = new Map<string, T>();
  private readonly plain = new Map<string, T>();

  constructor(private readonly busBits: string) {}

  add(name: string, item: T): void {
    this.spelt.set(name, item);
    if (name.includes('\\')) this.plain.set(plainName(name, this.busBits), item);
  }

  find(name: string): T | undefined {
    const plain = (): string => plainName(name, this.busBits);
    return this.spelt.get(name) ?? this.plain.get(plain()) ?? this.spelt.get(plain());
  }

  /** A `*` stands for any text. */
  matching(pattern: string): T[] {
    const exact = this.find(pattern);
    if (exact !== undefined || !pattern.includes('*')) return exact === undefined ? [] : [exact];
    return [...this.spelt].flatMap(([name, item]) => (matchesPattern(name, pattern) ? [item] : []));
  }
}

/** Adds the components, nets, pins and groups of a DEF to its database, resolving the names that join them. */
export function linkDesign(db: Database, design: DefDesign, rowHeight: number, diagnostics: Diagnostics): void {
  const linker = new Linker(db, diagnostics);
  linker.components(design, rowHeight);
  linker.groups(design);
  linker.nets(design);
  linker.ports(design);
  for (const { id, macro, origin } of db.instances) {
    const listed = new Set(db.pinsOf(id).map(({ name }) => name));
    for (const { name, direction } of signalPins(macro))
      if (!listed.has(name)) db.addPin({ instance: id, name, direction, origin });
  }
}

class Linker {
  private readonly instances: Names<Instance>;
  private readonly netIds = new Map<string, number>();
  /** The nets that list a port, which count for more than what the port says of itself. */
  private readonly portNets: Names<number>;

  constructor(
    private readonly db: Database,
    private readonly diagnostics: Diagnostics,
  ) {
    this.instances = new Names(db.def!.busBits);
    this.portNets = new Names(db.def!.busBits);
  }

  components(design: DefDesign, rowHeight: number): void {
    const { macros } = this.db.technology;
    const guessed = guessedMacros(design, macros, rowHeight);
    for (const { spelt, options, macro: cell, ...component } of design.components) {
      const macro = macros.get(cell) ?? guessed.get(cell)!;
      const instance = { ...component, ...this.identity({ spelt, options, origin: component.origin }), macro };
      this.instances.add(spelt, this.db.addInstance(instance, false));
    }
  }

  groups({ regions, groups }: DefDesign): void {
    const { db } = this;
    const ids = new Map(
      regions.map((one) => [one.spelt, db.addGroup({ kind: 'region', ...this.identity(one), boxes: one.boxes }).id]),
    );
    for (const group of groups) {
      const parent = group.region === undefined ? NONE : ids.get(group.region);
      if (parent === undefined) this.unknown(group, `region ${group.region}`);
      const { id } = db.addGroup({ kind: 'group', ...this.identity(group), parent: parent ?? NONE });
      for (const member of group.members.flatMap((pattern) => this.instances.matching(pattern)))
        db.setGroups(member.id, { group: id });
    }
  }

  nets({ nets }: DefDesign): void {
    const { db } = this;
    nets.forEach((item, rank) => {
      const { special, options, origin } = item;
      const net = this.netOf(item.spelt, origin);
      const global = item.connections.filter(({ component }) => component === '*').map(({ pin }) => this.plain(pin));
      db.updateNet(net.id, {
        supply:
          item.supply ?? net.supply ?? (special && !/\+ USE/i.test(options ?? '') ? supplyNamed(net.name) : undefined),
        globalPins: [...net.globalPins!, ...global],
        origin: special ? origin : net.origin,
        def: special ? { ...net.def, special: { rank, options } } : { ...net.def, regular: true, options },
      });
      for (const connection of item.connections) this.connect(connection, net, special);
      for (const path of item.paths) db.addWiring(net.id, path, { special, origin, def: path.def });
    });
  }

  ports({ ports }: DefDesign): void {
    const { db } = this;
    for (const port of ports) {
      const { spelt, direction, special, parts, supply } = port;
      const net = this.portNets.find(spelt) ?? this.netOf(port.net ?? spelt, port.origin).id;
      if (supply && !db.nets.get(net).supply) db.updateNet(net, { supply });
      const identity = this.identity(port);
      const isBit = spelt.at(-1) === db.def!.busBits[1] && spelt.at(-2) !== '\\';
      const base = isBit ? identity.name.replace(/\[-?\d+\]$/, '') : identity.name;
      db.addPort({ ...identity, base, net, direction, special, parts });
    }
  }

  private connect(connection: DefConnection, net: Net, special: boolean): void {
    const { db } = this;
    const { component, pin, origin, options } = connection;
    if (component === undefined) return this.portNets.add(pin, net.id);
    if (component === '*') return;
    const name = this.plain(pin);
    const instances = this.instances.matching(component);
    if (instances.length === 0) this.unknown(connection, `component ${component}`);
    for (const { id, macro } of instances) {
      const own = macro.pins.find((one) => one.name === name);
      if (!own && !macro.guessed) this.unknown(connection, `pin ${name} of ${macro.name}`);
      const earlier = db.pinsOf(id).find((one) => one.name === name);
      const def = pin !== name || options ? { name: pin, options } : undefined;
      if (!earlier)
        db.addPin({ instance: id, name, direction: own?.direction ?? 'inout', net: net.id, special, origin, def });
      else if (earlier.net !== net.id) {
        const message = `${component}.${name} is on net ${db.nets.get(earlier.net).name} already, and stays there.`;
        this.diagnostics.add('def/syntax', db.sources.range(origin), message, { severity: 'warning' });
      }
    }
  }

  private netOf(spelt: string, origin: Span): Net {
    const add = (): number => this.db.addNet({ ...this.identity({ spelt, origin }), globalPins: [] }).id;
    return this.db.nets.get(getOrMake(this.netIds, spelt, add));
  }

  private identity({ spelt, options, origin }: DefItem): { name: string; origin: Span; def: DefText } {
    return { name: this.plain(spelt), origin, def: { name: spelt, options } };
  }

  private plain(spelt: string): string {
    return plainName(spelt, this.db.def!.busBits);
  }

  private unknown({ origin }: { origin: Span }, what: string): void {
    this.diagnostics.add('def/unknown-name', this.db.sources.range(origin), `No ${what} is defined.`);
  }
}
