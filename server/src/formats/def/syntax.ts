import { toMicrons } from '../../base/arithmetic';
import { Refusal } from '../../base/diagnostics/diagnostic';
import type { Point, Rect } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { DefText, Instance, Net, Port } from '../../db/objects';
import { escapedName } from '../lef/names';

/** Hands out names, adding a number to one that is taken. */
function uniqueNames(): (name: string) => string {
  const taken = new Set<string>();
  return (name) => {
    let unique = name;
    for (let k = 1; taken.has(unique); k++) unique = `${name}_${k}`;
    taken.add(unique);
    return unique;
  };
}

/** How one database's names and lengths are written in DEF. */
export class DefSyntax {
  /** By id. */
  readonly instances: string[];
  readonly ports: string[];
  readonly nets: string[];
  readonly unitsPerMicron: number;
  private readonly scale: number;

  constructor(readonly db: Database) {
    this.unitsPerMicron = db.def?.unitsPerMicron ?? db.technology.unitsPerMicron;
    this.scale = db.technology.unitsPerMicron / this.unitsPerMicron;
    const scalars = new Set(db.ports.all().flatMap(({ name, base, net }) => (name === base ? [net] : [])));
    this.instances = this.namesOf(db.instances, () => false);
    this.ports = this.namesOf(db.ports, ({ name, base }) => name !== base);
    this.nets = this.namesOf(db.nets, ({ id }) => !scalars.has(id));
  }

  name({ name, def }: { name: string; def?: DefText }, isBit = false): string {
    return def?.name ?? escapedName(name, isBit, this.db.def?.busBits);
  }

  layer({ layer }: { layer: number }): string {
    return this.db.technology.layers[layer].name;
  }

  /** What was kept of a DEF as text is in its units, so those cannot be made finer. */
  length(length: number): number {
    if (this.scale === 1) return length;
    if (length % this.scale === 0) return length / this.scale;
    const microns = toMicrons(length, this.db.technology.unitsPerMicron);
    throw new Refusal(
      'file/unwritable',
      `${microns} µm cannot be written in this DEF's ${this.unitsPerMicron} units to a micron.`,
    );
  }

  /** Rounded up, as half of an odd width must be. */
  extension(length: number): number {
    return Math.ceil(length / this.scale);
  }

  point({ x, y }: Point): string {
    return `( ${this.length(x)} ${this.length(y)} )`;
  }

  points(points: Point[]): string {
    return points.map((point) => this.point(point)).join(' ');
  }

  box({ x0, y0, x1, y1 }: Rect): string {
    return `${this.point({ x: x0, y: y0 })} ${this.point({ x: x1, y: y1 })}`;
  }

  private namesOf<T extends Instance | Port | Net>(table: Iterable<T>, isBit: (item: T) => boolean): string[] {
    const unique = uniqueNames();
    const names: string[] = [];
    for (const item of table) names[item.id] = unique(this.name(item, isBit(item)));
    return names;
  }
}

/** The parts that there are, with a blank between each two. */
export function words(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}
