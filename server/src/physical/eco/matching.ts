import type { CellLibrary, CellType } from '../../db/cell-type';
import type { Database } from '../../db/database';
import type { Instance, Pin } from '../../db/objects';
import { logicCells } from '../../db/queries';
import { NONE } from '../../db/table';
import { type Purpose, PURPOSES } from '../optimise/editor';
import { counterpartsOf } from './counterparts';

/** What is the same in an old layout and a new netlist. Cells go by their names or their wiring, and nets by their drivers or else their names. */
export class Matching {
  /** By instance of the netlist: the old one that it stands for. */
  readonly oldCells: Map<number, Instance>;
  readonly rewired: Set<number>;
  /** By old net, and by net of the netlist. */
  readonly newNets = new Map<number, number>();
  readonly oldNets = new Map<number, number>();
  private readonly known = new Set<number>();

  constructor(
    readonly db: Database,
    readonly old: Database,
    private readonly catalogue: CellLibrary,
  ) {
    const names = new Set(logicCells(db).map(({ name }) => name));
    for (const { id, name } of old.instances) if (names.has(name)) this.known.add(id);
    const found = counterpartsOf(
      { db, typeOf: ({ type }) => type, isAdded: () => false },
      { db: old, typeOf: (cell) => this.typeOf(cell), isAdded: (cell) => this.purposeOf(cell) !== undefined },
    );
    [this.oldCells, this.rewired] = [found.oldCells, found.rewired];
    for (const [id, before] of this.oldCells) {
      this.known.add(before.id);
      for (const pin of db.pinsOf(id))
        if (pin.direction === 'output') this.pair(this.oldPin(pin)?.net ?? NONE, pin.net);
    }
    const ports = new Map(old.ports.all().map(({ name, net }) => [name, net]));
    for (const { name, net, direction } of db.ports)
      if (direction !== 'output') this.pair(ports.get(name) ?? NONE, net);
    const nets = new Map(db.nets.all().map(({ name, id }) => [name, id]));
    for (const { id, name } of old.nets) this.pair(id, nets.get(name) ?? NONE);
  }

  pair(oldNet: number, net: number): void {
    if (oldNet === NONE || net === NONE || this.newNets.has(oldNet) || this.oldNets.has(net)) return;
    if (this.old.nets.get(oldNet).supply !== this.db.nets.get(net).supply) return;
    this.newNets.set(oldNet, net);
    this.oldNets.set(net, oldNet);
  }

  oldPin({ instance, name }: Pin): Pin | undefined {
    const before = this.oldCells.get(instance);
    return before && this.old.pinsOf(before.id).find((pin) => pin.name === name);
  }

  typeOf({ macro }: Instance): CellType | undefined {
    return this.catalogue.find(macro.name);
  }

  /** Whether an old cell has neither a namesake nor a counterpart in the netlist. */
  isLeftOver({ id }: Instance): boolean {
    return !this.known.has(id);
  }

  /** Why closing timing added an old cell, if it did. A DEF tells that only by the name. */
  purposeOf(cell: Instance): Purpose | undefined {
    const stem = /^([a-z]+)_\d+$/.exec(cell.name)?.[1];
    return this.isLeftOver(cell) ? PURPOSES.find((purpose) => purpose === stem) : undefined;
  }
}
