import type { Database } from '../../db/database';
import type { Changes } from '../../db/journal';
import { rerouteChanges } from '../route/eco';
import { routeAfresh, type Routing } from '../route/route';

/** Reroutes what some edits touched, or failing that all nets, and returns whether that left no conflict. */
export function mendWires(db: Database, changes: Changes, routing: Routing): boolean {
  const mark = db.mark();
  if (rerouteChanges(db, changes, routing.progress, routing.threads).overflow === 0) return true;
  db.undo(mark);
  return db.as('reroute', () => routeAfresh(db, routing).overflow === 0);
}
