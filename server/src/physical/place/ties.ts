import { groupBy } from '../../base/collections';
import type { Database } from '../../db/database';
import type { KitCell } from '../../db/kit';
import type { Pin, Port } from '../../db/objects';
import { furtherSupplyOf, putOnSupply } from '../../db/supplies';
import { type Direction, sitsInRows } from '../../db/technology';
import type { Pass } from '../pass';

/**
 * Gives each constant a tie cell, since a gate on a supply is open to its surges, and each port a net of its own, which
 * is what extraction finds and the flows above expect.
 */
export const insertTies: Pass = {
  name: 'ties',
  step: 'place',
  needs: [],
  ensures: [],
  run(db) {
    const { kit } = db.process;
    if (!kit) return;
    const taken = new Set([...db.instances, ...db.nets, ...db.ports].map(({ name }) => name));
    let count = 0;
    const nameFor = (stem: string): string => {
      while (taken.has(`${stem}_${++count}`));
      return `${stem}_${count}`;
    };
    /** Returns the net that the cell drives, which goes by its port's name if it has one. */
    const drive = (cell: KitCell, stem: string, output: string, port?: Port): { net: number; instance: number } => {
      const { id: instance } = db.addInstance({ name: nameFor(stem), macro: cell.macro, type: cell.type });
      const { id: net } = db.addNet({ name: port?.name ?? nameFor(`${stem}_net`), role: 'glue' });
      db.connect(db.pinsOf(instance).find(({ name }) => name === output)!.id, net);
      if (port) db.updatePort(port.id, { net });
      return { net, instance };
    };
    const pinNamed = (direction: Direction): string =>
      kit.buffer.type.pins.find((pin) => pin.direction === direction)!.name;

    for (const { id, name, supply } of db.nets) {
      const ports = db.portsOn(id).filter(({ special }) => !special);
      const outputs = ports.filter(({ direction }) => direction === 'output');
      if (supply) {
        const tie = kit.ties[supply];
        for (const pins of groupBy(
          db.pinsOn(id).filter(({ special }) => !special),
          ({ instance }) => instance,
        ).values()) {
          const { net, instance } = drive(tie, 'tie', tie.pin);
          const domain = furtherSupplyOf(db, pins[0].instance);
          if (domain !== undefined && sitsInRows(db.instances.get(pins[0].instance).macro))
            putOnSupply(db, instance, domain);
          for (const pin of pins) db.connect(pin.id, net);
        }
        for (const port of outputs) drive(tie, 'tie', tie.pin, port);
      } else if (!db.pinsOn(id).some((pin) => isThreeState(db, pin))) {
        const owner =
          ports.find((port) => !outputs.includes(port)) ?? ports.find((port) => port.name === name) ?? ports.at(0);
        for (const port of outputs.filter((one) => one !== owner)) {
          const { instance } = drive(kit.buffer, 'port_buffer', pinNamed('output'), port);
          db.connect(db.pinsOf(instance).find((pin) => pin.name === pinNamed('input'))!.id, id);
        }
      }
    }
  },
};

function isThreeState(db: Database, { instance, name }: Pin): boolean {
  return db.instances.get(instance).type?.pins.some((pin) => pin.name === name && pin.threeState) ?? false;
}
