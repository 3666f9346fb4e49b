import type { Database } from '../../db/database';
import { NONE } from '../../db/table';

/**
 * Runs a trial, undoes it, and makes again only what it did to the netlist and to the weights of nets. The objects that
 * were there before keep their ids. Returns the new id of each pin that the trial added.
 */
export function keepNetlistOf(db: Database, trial: () => void): Map<number, number> {
  const [mark, watcher] = [db.mark(), db.watch()];
  try {
    trial();
  } finally {
    watcher.stop();
  }
  const changes = watcher.take();
  const byId = <T extends { before?: { id: number }; after?: { id: number } }>(all: T[]): T[] =>
    all.sort((a, b) => (a.before ?? a.after)!.id - (b.before ?? b.after)!.id);
  const [nets, instances, pins, ports] = [
    byId(changes(db.nets)),
    byId(changes(db.instances)),
    byId(changes(db.pins)),
    changes(db.ports),
  ];
  db.undo(mark);

  const [netIds, instanceIds, pinIds] = [
    new Map<number, number>(),
    new Map<number, number>(),
    new Map<number, number>(),
  ];
  const netOf = (net: number): number => (net === NONE ? NONE : (netIds.get(net) ?? net));
  for (const { before, after } of nets) {
    if (after && before) db.updateNet(after.id, { name: after.name, weight: after.weight });
    else if (after && !after.supply) netIds.set(after.id, db.addNet(after).id);
  }
  for (const { before, after } of instances) {
    if ((after ?? before)!.physical) continue;
    if (!after) db.removeInstance(before!.id);
    else if (!before) instanceIds.set(after.id, db.addInstance({ ...after, status: 'unplaced' }, false).id);
    else if (before.macro !== after.macro) db.resize(after.id, after.macro, after.type);
  }
  for (const { before, after } of pins) {
    if (after && before) db.connect(after.id, netOf(after.net));
    else if (after && instanceIds.has(after.instance))
      pinIds.set(
        after.id,
        db.addPin({ ...after, instance: instanceIds.get(after.instance)!, net: netOf(after.net) }).id,
      );
  }
  for (const { before, after } of ports)
    if (before && after && before.net !== after.net) db.updatePort(after.id, { net: netOf(after.net) });
  for (const { after, before } of nets) if (!after) db.removeNet(before!.id);
  return pinIds;
}
