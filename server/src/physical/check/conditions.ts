import type { Database } from '../../db/database';
import { isPlaced } from '../../db/shapes';
import { checkPlacement } from './placement';
import { checkShapes } from './shapes';

/** What a pass may need or ensure, each with its test. Passes need only the cheap ones. */
export const CONDITIONS = {
  floorplanned: (db) => db.hasFloorplan && db.rows.size > 0,
  placed: (db) => db.instances.all().every(isPlaced),
  legal: (db) => checkPlacement(db).length === 0,
  powered: (db) => db.wires.all().some(({ special }) => special),
  'given its ports': (db) => db.ports.all().every(({ parts }) => parts.some(isPlaced)),
  /** The router ensures it unless it reports overflow, or a pin has no access point. */
  routed: (db) => db.instances.all().every(isPlaced) && checkShapes(db).length === 0,
} satisfies Record<string, (db: Database) => boolean>;

export type Condition = keyof typeof CONDITIONS;
