import { boxIndex } from '../../base/box-index';
import type { Progress } from '../../base/progress';
import type { Database } from '../../db/database';
import type { Changes } from '../../db/journal';
import { netsTouched } from '../../db/queries';
import { cellBox } from '../../db/shapes';
import { shapesOf } from '../../db/wiring';
import { routeNets } from '../route/route';

/** Past this share of the nets, the wires that stay are more hindrance than help. */
const MOST_SHARE = 0.5;

/**
 * Reroutes what some edits touched, and returns whether that left no conflict. Every wire near a changed cell is given
 * up from the start, since in full rows the router takes long to find which of them are in the way. If that is not
 * enough, all nets are routed again.
 */
export function mendWires(db: Database, changes: Changes, progress: Progress): boolean {
  const nets = netsTouched(db, changes);
  if (nets.size === 0) return true;
  const cells = changes(db.instances).flatMap(({ after }) => (after && !after.physical ? after : []));
  for (const { after } of changes(db.pins)) if (after) cells.push(db.instances.get(after.instance));
  const near = boxIndex(cells.map(cellBox));
  const all = db.nets.all().map(({ id }) => id);
  for (const net of all)
    if (shapesOf(db.wiringOf(net)).some((s) => near(s, db.process.site.height / 2).length > 0)) nets.add(net);
  return db.as('reroute', () => {
    const mark = db.mark();
    if (nets.size <= MOST_SHARE * all.length && routeNets(db, nets, progress).overflow === 0) return true;
    db.undo(mark);
    return routeNets(db, new Set(all), progress).overflow === 0;
  });
}
