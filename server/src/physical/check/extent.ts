import { covered, polygonToRects } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { Process } from '../../db/process';
import type { Sheet } from './conductors';
import type { FaultList } from './fault-list';

/** Finds metal where none may be: off the manufacturing grid, outside the die, or on a layer that the kit leaves to the chip. */
export function checkExtent(db: Database, sheet: Sheet, process: Process | undefined, faults: FaultList): void {
  const { grid } = db.technology;
  const { name } = sheet.layer;
  const floorplan = db.hasFloorplan ? db.floorplan : undefined;
  const die = floorplan && (floorplan.outline ? polygonToRects(floorplan.outline) : [floorplan.die]);
  const kit = process?.kit;
  const top = kit ? process.metals[kit.metalCount - 1] : Infinity;
  for (const s of sheet.drawn) {
    if (s.x0 % grid || s.y0 % grid || s.x1 % grid || s.y1 % grid)
      faults.add('layout/grid', s, s, `has ${name} off the manufacturing grid of ${faults.microns(grid)} µm`);
    if (die && !covered(s, die)) faults.add('layout/outside', s, s, `has ${name} outside the die`);
    if (kit && s.layer > top && !(db.nets.get(s.net).supply && s.layer <= kit.straps.layer))
      faults.add('layout/layer', s, s, `uses ${name}, which ${kit.name} leaves to the chip,`);
  }
}
