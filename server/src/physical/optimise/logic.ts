import { append } from '../../base/collections';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { logicCells } from '../../db/queries';
import { NONE } from '../../db/table';

export interface LogicGate {
  table: bigint;
  inputs: number[];
}

/** A netlist as gates between what is not a gate: ports, supplies, registers, three-state drivers and unknown cells. */
export interface Logic {
  /** By the net that each drives, and each after those that feed it. */
  gates: Map<number, LogicGate>;
  /** For every other net, all that drives it. */
  sources: Map<number, string>;
  /** The net at each output port and at each input of what is not a gate, with its name for people. */
  ends: Map<string, { net: number; name: string }>;
  /** What each cell that is not a gate does, by instance. */
  others: Map<number, { family: string; name: string }>;
}

/** Those of the `opaque` instances are not looked into. Nor are gates in loops, unless that is given. */
export function logicOf(db: Database, opaque?: Set<number>): Logic {
  const cells = logicCells(db);
  const driversOf = (net: number): string[] => [
    ...db.pinsOn(net).flatMap(({ instance, name, direction }) => (direction === 'input' ? [] : `${instance}/${name}`)),
    ...db.portsOn(net).flatMap(({ name, direction, special }) => (direction === 'output' || special ? [] : name)),
  ];
  const isGate = ({ id, type }: Instance): boolean =>
    type?.logic !== undefined &&
    db
      .pinsOf(id)
      .every(({ net, direction }) =>
        direction === 'input'
          ? net !== NONE
          : direction === 'output' && (net === NONE || (driversOf(net).length === 1 && !db.nets.get(net).supply)),
      );
  const { order, looped } = sorted(
    db,
    cells.filter((cell) => isGate(cell) && !opaque?.has(cell.id)),
  );
  const logic: Logic = { gates: new Map(), sources: new Map(), ends: new Map(), others: new Map() };
  const plain = new Set(order.filter((cell) => !looped.has(cell)));
  for (const { id, type } of plain) {
    const nets = new Map(db.pinsOf(id).map(({ name, net }) => [name, net]));
    const inputs = type!.logic!.inputs.map((name) => nets.get(name)!);
    for (const [name, table] of type!.logic!.tables)
      if (nets.get(name) !== NONE) logic.gates.set(nets.get(name)!, { table, inputs });
  }
  // A cell that drives nothing, such as a diode, has no bearing on the function.
  const drives = ({ id }: Instance): boolean => db.pinsOf(id).some(({ direction }) => direction !== 'input');
  for (const cell of cells.filter((one) => !plain.has(one) && drives(one))) {
    logic.others.set(cell.id, { family: cell.type?.family ?? cell.macro.name, name: cell.name });
    for (const { name, net, direction } of db.pinsOf(cell.id))
      if (direction !== 'output') logic.ends.set(`${cell.id}/${name}`, { net, name: `${cell.name}/${name}` });
  }
  for (const { name, net, direction, special } of db.ports)
    if (direction !== 'input' && !special) logic.ends.set(name, { net, name });
  for (const { id, supply } of db.nets)
    if (!logic.gates.has(id)) logic.sources.set(id, supply ?? (driversOf(id).sort().join(' ') || `open ${id}`));
  return logic;
}

/** Peels gates off from both ends. What is left is in a loop or between two, and comes in no particular order. */
function sorted(db: Database, gates: Instance[]): { order: Instance[]; looped: Set<Instance> } {
  const byId = new Map(gates.map((gate) => [gate.id, gate]));
  const [after, before] = [new Map<Instance, Instance[]>(), new Map<Instance, Instance[]>()];
  for (const gate of gates)
    for (const { net } of db.pinsOf(gate.id).filter(({ direction }) => direction === 'output'))
      for (const { instance } of db.pinsOn(net).filter((pin) => pin.direction === 'input' && byId.has(pin.instance))) {
        append(after, gate, byId.get(instance)!);
        append(before, byId.get(instance)!, gate);
      }
  const looped = new Set(gates);
  const peel = (waitsFor: typeof after, frees: typeof after): Instance[] => {
    const counts = new Map(
      Array.from(looped, (gate) => [gate, waitsFor.get(gate)?.filter((one) => looped.has(one)).length ?? 0]),
    );
    const peeled = [...looped].filter((gate) => counts.get(gate) === 0);
    for (const gate of peeled) {
      looped.delete(gate);
      for (const next of frees.get(gate) ?? [])
        if (counts.has(next) && counts.set(next, counts.get(next)! - 1).get(next) === 0) peeled.push(next);
    }
    return peeled;
  };
  return { order: [...peel(before, after), ...peel(after, before).reverse(), ...looped], looped };
}
