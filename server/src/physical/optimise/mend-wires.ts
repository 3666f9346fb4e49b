import { boxIndex } from '../../base/box-index';
import type { Progress } from '../../base/progress';
import type { Database } from '../../db/database';
import type { Changes } from '../../db/journal';
import { cellBox } from '../../db/shapes';
import { shapesOf } from '../../db/wiring';
import { rerouteChanges } from '../route/eco';

/**
 * Reroutes what some edits touched, and returns whether that left no conflict. The wires that run low over a changed
 * cell are given up from the start: they shut its pins in, and the router takes long to find that out.
 */
export function mendWires(db: Database, changes: Changes, progress: Progress): boolean {
  if (changes(db.instances).length + changes(db.pins).length === 0) return true;
  const { metals } = db.process;
  const near = boxIndex(changes(db.instances).flatMap(({ after }) => (after && !after.physical ? cellBox(after) : [])));
  const isLowOver = (net: number): boolean =>
    shapesOf(db.wiringOf(net)).some((s) => s.layer <= metals[2] && near(s, 0).length > 0);
  const pins = db.nets.all().flatMap(({ id }) => (isLowOver(id) ? db.pinsOn(id).slice(0, 1) : []));
  const more = pins.map((pin) => ({ before: pin, after: pin }));
  const widened = ((table) => (Object.is(table, db.pins) ? [...changes(db.pins), ...more] : changes(table))) as Changes;
  return rerouteChanges(db, widened, progress).overflow === 0;
}
