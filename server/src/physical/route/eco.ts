import { boxIndex } from '../../base/box-index';
import { closerThan, type Shape } from '../../base/geometry';
import { silent } from '../../base/progress';
import type { Threads } from '../../base/threads';
import type { Database } from '../../db/database';
import type { Changes } from '../../db/journal';
import { netsTouched } from '../../db/queries';
import { asBoxes, drawingOf, inCell } from '../../db/shapes';
import { pinCover, signalPins } from '../../db/technology';
import { mendNets, type Routing } from './route';

/** Each round takes in the nets that stood in the way of the last. More rounds disturb more, and mend more. */
const MOST_ROUNDS = 6;

/**
 * Mends the wires after some edits: reroutes the nets that those touched, and others only where they stand in the way.
 * Returns the nets that it rerouted, and how many conflicts are left.
 */
export function rerouteChanges(
  db: Database,
  changes: Changes,
  progress = silent,
  threads?: Threads,
): { nets: number[]; overflow: number } {
  return reroute(db, new Set([...netsTouched(db, changes), ...netsUnder(db, changes)]), { progress, threads });
}

/** The same for these nets, to which it adds those of another router that stand in the way. */
export function reroute(db: Database, nets: Set<number>, routing: Routing): { nets: number[]; overflow: number } {
  return db.as('reroute', () => {
    for (let round = 1; ; round++) {
      const mark = db.mark();
      const { overflow, changed, inTheWay } = mendNets(db, nets, routing);
      if (inTheWay.length === 0 || round === MOST_ROUNDS) return { nets: changed, overflow };
      db.undo(mark);
      for (const net of inTheWay) nets.add(net);
    }
  });
}

/** The nets whose wires are too near the metal of a cell, or a blockage, that has come or moved. */
function netsUnder(db: Database, changes: Changes): number[] {
  const shapes = [
    ...changes(db.instances).flatMap(({ after: cell }) => {
      if (!cell) return [];
      const { macro } = cell;
      return [...macro.obstructions, ...signalPins(macro).flatMap(pinCover)].map((s) => inCell(s, cell));
    }),
    ...changes(db.blockages).flatMap(({ after }) => (after && after.kind !== 'placement' ? asBoxes(after) : [])),
  ];
  const layers = new Set(shapes.map(({ layer }) => layer));
  const near = boxIndex(shapes);
  const isTooNear = (s: Shape): boolean => {
    if (!layers.has(s.layer)) return false;
    const spacing = Math.max(1, db.technology.layers[s.layer].spacing);
    return near(s, spacing).some((k) => shapes[k].layer === s.layer && closerThan(shapes[k], s, spacing));
  };
  return db.nets.all().flatMap(({ id }) => (asBoxes(drawingOf(db.wiringOf(id))).some(isTooNear) ? id : []));
}
