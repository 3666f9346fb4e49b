import type { Database } from './database';
import type { Net } from './objects';
import { NONE } from './table';

/** A design's first power and ground nets feed every supply pin that is not connected by name. */

export function furtherSupplies(db: Database): Net[] {
  return db.nets
    .all()
    .filter(({ supply }) => supply === 'power')
    .slice(1);
}

/** Nothing, for an instance on the first supply. */
export function furtherSupplyOf(db: Database, instance: number): number | undefined {
  return db.pinsOf(instance).find(({ special, net }) => special && net !== NONE && db.nets.get(net).supply === 'power')
    ?.net;
}

export function putOnSupply(db: Database, instance: number, net: number): void {
  for (const { name, supply } of db.instances.get(instance).macro.pins)
    if (supply === 'power') db.addPin({ instance, name, direction: 'inout', net, special: true });
}
