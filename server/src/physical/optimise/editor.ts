import { clamp, sum } from '../../base/collections';
import type { Point } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { logicCells } from '../../db/queries';
import { NONE } from '../../db/table';
import { type Constraints, idOf, isPort, type Terminal } from '../../formats/sdc/constraints';
import { type Gate, type Node, SWITCHING } from '../timing/graph';
import { terminalsOn } from '../timing/parasitics';
import { type Choice, type Choices, outputOf } from './choices';

/** Why a cell was added. It is the cell's origin, and the start of its name. */
export const PURPOSES = ['buffer', 'clone', 'logic', 'clock', 'hold'] as const;
export type Purpose = (typeof PURPOSES)[number];

export function purposeOf({ origin }: Instance): Purpose | undefined {
  return PURPOSES.find((purpose) => 'pass' in origin && origin.pass === purpose);
}

/** The changes that closing timing makes to a netlist. A net always keeps its function, and a port's net its name. */
export class Editor {
  /** Of the netlist's cells, in sites. */
  area = 0;
  private readonly names: Set<string>;
  private readonly counts = new Map<string, number>();

  constructor(
    readonly db: Database,
    readonly choices: Choices,
    private readonly constraints: Constraints,
    /** The instances that the proof takes as they are, such as gates in loops. They may only be resized. */
    private readonly opaque: Set<number>,
  ) {
    this.names = new Set([...db.instances, ...db.nets, ...db.ports].map(({ name }) => name));
    this.recount();
  }

  /** After edits that were not its own, such as an undo. */
  recount(): void {
    this.area = sum(logicCells(this.db), ({ macro }) => this.choices.areaOf(macro));
  }

  mayResize({ instance, cell }: Gate): boolean {
    const { status, macro } = this.db.instances.get(instance);
    const isFree =
      status === 'placed' &&
      macro.height === this.db.process.site.height &&
      this.db.technology.macros.get(macro.name) === macro;
    return (
      isFree &&
      purposeOf(this.db.instances.get(instance)) !== 'hold' &&
      cell !== undefined &&
      !cell.dontTouch &&
      !this.constraints.dontTouch.instances.has(instance)
    );
  }

  /** Whether it may be removed or copied, or have its pins exchanged. */
  mayRewire(gate: Gate): boolean {
    const limits = Object.values(this.constraints.limits);
    const isFree = ({ isNamed, node, terminal }: Gate['sinks' | 'drivers'][number]): boolean =>
      !isNamed &&
      !limits.some(({ at }) => at.has(terminal)) &&
      node !== undefined &&
      !this.isKept(node) &&
      !node.isClock;
    return (
      this.mayResize(gate) &&
      !this.opaque.has(gate.instance) &&
      gate.sinks.every(isFree) &&
      gate.drivers.every(
        (driver) => isFree(driver) && driver.node!.drivers.length === 1 && driver.links.every(({ isCut }) => !isCut),
      ) &&
      !this.constraints.disabledArcs.some(({ instance }) => instance === gate.instance)
    );
  }

  /** Whether some of its sinks may be driven from elsewhere. A net that can float must stay whole. */
  maySplit(node: Node): boolean {
    const [driver] = node.drivers;
    if (node.drivers.length !== 1 || node.level !== SWITCHING || this.isKept(node) || driver.pin?.threeState)
      return false;
    return !node.sinks.some(({ terminal }) => terminal === driver.terminal);
  }

  resize(instance: number, { macro, type, area }: Choice): void {
    this.area += area - this.choices.areaOf(this.db.instances.get(instance).macro);
    this.db.resize(instance, macro, type);
  }

  addNet(purpose: Purpose): number {
    return this.db.addNet({ name: this.freeName(`${purpose}_net`), origin: { pass: purpose } }).id;
  }

  /** It stands around `at`, on top of whatever is there, until the placement is made legal. */
  addCell({ macro, type, area }: Choice, nets: Record<string, number>, at: Point, purpose: Purpose): number {
    const { db } = this;
    const { core } = db.floorplan;
    const x = Math.round(clamp(at.x - macro.width / 2, core.x0, core.x1 - macro.width));
    const y = Math.round(clamp(at.y - macro.height / 2, core.y0, core.y1 - macro.height));
    const { id } = db.addInstance({
      name: this.freeName(purpose),
      macro,
      type,
      x,
      y,
      status: 'placed',
      origin: { pass: purpose },
    });
    for (const pin of db.pinsOf(id)) db.connect(pin.id, nets[pin.name] ?? NONE);
    this.area += area;
    return id;
  }

  /** The nets that it leaves with nothing on them go too. */
  removeCell(instance: number): void {
    const { db } = this;
    const pins = db.pinsOf(instance);
    this.area -= this.choices.areaOf(db.instances.get(instance).macro);
    db.removeInstance(instance);
    for (const { net } of pins)
      if (db.nets.has(net) && !db.nets.get(net).supply && terminalsOn(db, net).length === 0) db.removeNet(net);
  }

  /** Drives some sinks of a net through a new buffer, and returns the buffer's input. */
  insertBuffer(net: number, sinks: Terminal[], choice: Choice, at: Point, purpose: Purpose): number {
    const [[input], output] = [choice.cell.inputs, this.addNet(purpose)];
    this.move(sinks, net, output);
    const id = this.addCell(choice, { [input]: net, [outputOf(choice.cell)]: output }, at, purpose);
    return this.db.pinsOf(id).find(({ name }) => name === input)!.id;
  }

  removeBuffer(instance: number): void {
    const pins = this.db.pinsOf(instance);
    const [input, output] = ['input', 'output'].map((way) => pins.find(({ direction }) => direction === way)!);
    this.move(
      terminalsOn(this.db, output.net).filter((one) => isPort(one) || idOf(one) !== output.id),
      output.net,
      input.net,
    );
    this.removeCell(instance);
  }

  move(terminals: Terminal[], from: number, to: number): void {
    const { db } = this;
    const takesName = terminals.some(isPort) && db.portsOn(to).length === 0;
    for (const terminal of terminals)
      if (isPort(terminal)) db.updatePort(idOf(terminal), { net: to });
      else db.connect(idOf(terminal), to);
    if (!takesName || db.portsOn(from).length > 0) return;
    const [own, other] = [db.nets.get(from).name, db.nets.get(to).name];
    db.updateNet(from, { name: other });
    db.updateNet(to, { name: own });
  }

  private isKept({ net }: Node): boolean {
    return net < 0 || this.constraints.dontTouch.nets.has(net) || this.constraints.netLoads.has(net);
  }

  private freeName(stem: string): string {
    let count = this.counts.get(stem) ?? 0;
    while (this.names.has(`${stem}_${++count}`));
    this.counts.set(stem, count);
    return `${stem}_${count}`;
  }
}
