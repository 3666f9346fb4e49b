import { boxIndex } from '../../base/box-index';
import { groupBy } from '../../base/collections';
import { covered, overlap } from '../../base/geometry';
import { isUpsideDown, MATRICES } from '../../base/isometry';
import type { Database } from '../../db/database';
import type { Instance, Row } from '../../db/objects';
import { cellBox, isFixed, isPlaced, placementBlockages, rowBox } from '../../db/shapes';
import { sitsInRows } from '../../db/technology';
import type { LayoutFault } from './fault';

/** Finds the instances that are unplaced, off their rows, on a blockage or on one another. */
export function checkPlacement(db: Database): LayoutFault[] {
  const faults: LayoutFault[] = [];
  const { grid } = db.technology;
  const rowsAt = groupBy(db.rows, ({ y }) => y);
  const blocked = placementBlockages(db);
  const placed = db.instances.all().filter(isPlaced);
  const boxes = placed.map(cellBox);
  const near = boxIndex(boxes);
  const fault = (instance: Instance, what: string, code: LayoutFault['code'] = 'layout/placement'): void => {
    const message = `${instance.name} ${what}.`;
    faults.push({ code, message, box: cellBox(instance), instance: instance.id });
  };
  for (const instance of db.instances) if (!isPlaced(instance)) fault(instance, 'is not placed');
  placed.forEach((instance, k) => {
    const box = boxes[k];
    // Some tools write a DEF with no rows.
    const misfit =
      sitsInRows(instance.macro) && (db.rows.size > 0 || !db.def) ? misfitInRows(instance, rowsAt) : undefined;
    if (misfit) fault(instance, misfit);
    else if (db.hasFloorplan && !covered(box, [db.floorplan.die])) fault(instance, 'is not within the die');
    if (instance.x % grid || instance.y % grid) fault(instance, 'is off the manufacturing grid', 'layout/grid');
    if (!isFixed(instance) && blocked.some((one) => overlap(one, box))) fault(instance, 'is on a blockage');
    const other = near(box).find((j) => j < k && overlap(boxes[j], box));
    if (other !== undefined) fault(instance, `overlaps ${placed[other].name}`);
  });
  return faults;
}

function misfitInRows(instance: Instance, rowsAt: Map<number, Row[]>): string | undefined {
  const { x0, y0, x1, y1 } = cellBox(instance);
  const rowAt = (y: number): Row | undefined => rowsAt.get(y)?.find((row) => row.x <= x0 && x1 <= rowBox(row).x1);
  const lowest = rowAt(y0);
  let top = y0;
  for (let row = lowest; row && row.site.height > 0 && top < y1; row = rowAt(top)) top += row.site.height;
  if (!lowest || top !== y1) return 'is not within a row';
  if ((x0 - lowest.x) % (lowest.step.x || lowest.site.width) !== 0) return 'is off the sites of its row';
  if (MATRICES[instance.orientation][0] === 0) return 'is turned across its row';
  // A cell an even number of rows high has one supply at both edges, and only its rails can tell if it is wrong.
  const isOdd = ((y1 - y0) / lowest.site.height) % 2 !== 0;
  return isOdd && isUpsideDown(lowest.orientation) !== isUpsideDown(instance.orientation)
    ? 'is upside down in its row'
    : undefined;
}
