import type { Instance, Pin } from '../../db/objects';
import { logicCells } from '../../db/queries';
import { NONE } from '../../db/table';
import { type Constraints, idOf, isPort } from '../../formats/sdc/constraints';
import { logicOf } from '../optimise/logic';
import { terminalsOn } from '../timing/parasitics';
import type { Matching } from './matching';
import { Sameness } from './sameness';

/**
 * Gives a new netlist again what closing timing did to the old one, wherever that still computes the same: its sizes,
 * buffers, copies, clock trees and rebuilt logic. Returns the input pins that had to be connected as the netlist says.
 */
export function carryNetlist(matching: Matching, constraints: Constraints): number[] {
  return new Carrier(matching, constraints).run();
}

/** Works back from the registers and outputs. Whatever that does not come to is left out. */
class Carrier {
  private readonly sameness: Sameness;
  /** The instances that constraints name, which stay as they are given. */
  private readonly named: Set<number>;
  private readonly neededNets = new Set<number>();
  private readonly neededCells = new Set<number>();
  private readonly drivers = new Map<number, number>();
  private readonly ends: Instance[] = [];
  private readonly fresh: number[] = [];

  constructor(
    private readonly matching: Matching,
    private readonly constraints: Constraints,
  ) {
    const { db } = matching;
    const { dontTouch, disabledArcs, limits, netLoads, dontUse } = constraints;
    const terminals = [...constraints.namedTerminals(), ...Object.values(limits).flatMap(({ at }) => [...at.keys()])];
    const pins = terminals.flatMap((one) => (isPort(one) || !db.pins.has(idOf(one)) ? [] : db.pins.get(idOf(one))));
    const keptNets = [...dontTouch.nets, ...netLoads.keys()];
    this.named = new Set([
      ...dontTouch.instances,
      ...[...disabledArcs, ...pins, ...keptNets.flatMap((net) => db.pinsOn(net))].map(({ instance }) => instance),
    ]);
    const logic = logicOf(db);
    const namedNets = new Set(keptNets);
    for (const cell of logicCells(db)) {
      const outputs = db.pinsOf(cell.id).filter(({ direction }) => direction !== 'input');
      const isGate = outputs.length > 0 && !logic.others.has(cell.id);
      const isRead = outputs.some(({ net }) => net !== NONE && terminalsOn(db, net).length > 1);
      if (!isGate || !isRead || this.named.has(cell.id)) this.ends.push(cell);
      for (const { net } of outputs) {
        if (this.named.has(cell.id)) namedNets.add(net);
        if (isGate) this.drivers.set(net, cell.id);
      }
    }
    this.sameness = new Sameness(matching, logic, namedNets, (cell) => !dontUse.has(cell));
  }

  run(): number[] {
    const { db, old } = this.matching;
    const given = logicCells(db);
    // Until all is decided, the matching must tell only of the nets that the netlist has.
    const [pins, ports] = [new Map<number, number>(), new Map<number, number>()];
    const [addedCells, oldNets] = [new Set<number>(), new Set<number>()];
    const needOld = (first: number): void => {
      for (const stack = [first]; stack.length > 0;) {
        const net = stack.pop()!;
        if (this.matching.newNets.has(net)) this.neededNets.add(this.matching.newNets.get(net)!);
        else if (!oldNets.has(net)) stack.push(...keepDriver(net));
      }
    };
    const keepDriver = (net: number): number[] => {
      oldNets.add(net);
      addedCells.add(old.pinsOn(net).find(({ direction }) => direction !== 'input')!.instance);
      return this.sameness.addedGate(net)!.inputs;
    };
    const needCell = (cell: Instance): void => {
      if (this.neededCells.has(cell.id)) return;
      this.neededCells.add(cell.id);
      for (const [pin, oldNet] of this.inputsOf(cell)) {
        if (oldNet !== NONE) needOld(pins.set(pin.id, oldNet).get(pin.id)!);
        else if (pin.net !== NONE) this.neededNets.add(pin.net);
        if (oldNet === NONE && pin.direction === 'input' && !this.named.has(cell.id)) this.fresh.push(pin.id);
      }
    };
    this.ends.forEach(needCell);
    const oldPorts = new Map(old.ports.all().map(({ name, net }) => [name, net]));
    for (const { id, name, net, direction } of db.ports) {
      const oldNet = direction === 'output' ? (oldPorts.get(name) ?? NONE) : NONE;
      if (this.sameness.carries(oldNet, net)) needOld(ports.set(id, oldNet).get(id)!);
      else this.neededNets.add(net);
    }
    for (const net of this.neededNets) {
      const [driver, oldNet] = [this.drivers.get(net), this.matching.oldNets.get(net)];
      if (driver === undefined) continue;
      const isAlone = db.pinsOf(driver).filter(({ direction }) => direction !== 'input').length === 1;
      const isRebuilt = oldNet !== undefined && isAlone && !this.neededCells.has(driver);
      if (isRebuilt && this.sameness.computes(this.sameness.addedGate(oldNet), net))
        keepDriver(oldNet).forEach(needOld);
      else needCell(db.instances.get(driver));
    }

    for (const { id } of given) if (!this.neededCells.has(id)) db.removeInstance(id);
    this.build(addedCells, oldNets, pins, ports);
    return this.fresh;
  }

  /** Each pin that takes a signal, with the old net that can bring it. A cell with a namesake of its family gets that one's size. */
  private inputsOf(cell: Instance): [Pin, number][] {
    const { matching, sameness } = this;
    const { db } = matching;
    const before = matching.oldCells.get(cell.id);
    const all = db.pinsOf(cell.id);
    const inputs = all.filter(({ direction }) => direction !== 'output');
    const type = before && matching.typeOf(before);
    const isTwin = before?.macro.name === cell.macro.name || (type !== undefined && type.family === cell.type?.family);
    const macro = before && db.technology.macros.get(before.macro.name);
    const isFree =
      !this.constraints.dontTouch.instances.has(cell.id) && !this.constraints.dontUse.has(macro?.name ?? '');
    if (isTwin && macro && macro !== cell.macro && isFree && all.every((pin) => matching.oldPin(pin)))
      db.resize(cell.id, macro, type);
    const olds = inputs.map((pin) => (pin.direction === 'input' ? (matching.oldPin(pin)?.net ?? NONE) : NONE));
    const each = inputs.map((pin, k): [Pin, number] => [pin, sameness.carries(olds[k], pin.net) ? olds[k] : NONE]);
    if (!before || !isTwin || !type?.logic || this.named.has(cell.id) || each.every(([, net]) => net !== NONE))
      return each;
    // Its inputs may have been exchanged.
    const isSame = all.every(
      ({ direction, name, net }) =>
        direction === 'input' || net === NONE || sameness.computes(sameness.oldGate(before.id, name), net),
    );
    const isRead = all.some(({ direction, net }) => direction !== 'input' && net !== NONE);
    return isSame && isRead ? inputs.map((pin, k) => [pin, olds[k]]) : each;
  }

  private build(cells: Set<number>, nets: Set<number>, pins: Map<number, number>, ports: Map<number, number>): void {
    const { matching } = this;
    const { db, old } = matching;
    const names = new Map(db.nets.all().map(({ name, id }) => [name, id]));
    const sorted = (ids: Set<number>): number[] => [...ids].sort((a, b) => a - b);
    for (const oldNet of sorted(nets)) {
      if (matching.newNets.has(oldNet)) continue;
      let { name } = old.nets.get(oldNet);
      // A buffer before a port has taken the name of the net that it follows, and left that one its own.
      const holder = names.get(name);
      const other = holder === undefined ? undefined : matching.oldNets.get(holder);
      if (other !== undefined && !names.has(old.nets.get(other).name)) {
        names.set(db.updateNet(holder!, { name: old.nets.get(other).name }).name, holder!);
        names.delete(name);
      }
      while (names.has(name)) name += '_';
      names.set(name, db.addNet({ name }).id);
      matching.pair(oldNet, names.get(name)!);
    }
    const netOf = (oldNet: number): number => matching.newNets.get(oldNet) ?? NONE;
    for (const before of sorted(cells).map((id) => old.instances.get(id))) {
      const [macro, origin] = [db.technology.macros.get(before.macro.name)!, { pass: matching.purposeOf(before)! }];
      const { id } = db.addInstance({ name: before.name, macro, type: matching.typeOf(before), origin });
      matching.oldCells.set(id, before);
      for (const pin of db.pinsOf(id)) db.connect(pin.id, netOf(matching.oldPin(pin)?.net ?? NONE));
    }
    for (const [pin, oldNet] of pins) if (db.pins.get(pin).net !== netOf(oldNet)) db.connect(pin, netOf(oldNet));
    for (const [port, oldNet] of ports) db.updatePort(port, { net: netOf(oldNet) });
    for (const { id, supply } of db.nets) if (!supply && terminalsOn(db, id).length === 0) db.removeNet(id);
  }
}
