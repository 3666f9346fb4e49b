import { toMicrons } from '../../base/arithmetic';
import { append, firstWhere } from '../../base/collections';
import type { Rect } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { Process } from '../../db/process';
import { isFiller } from '../../db/queries';
import { cellBox, isPlaced } from '../../db/shapes';
import { type Macro, sitsInRows } from '../../db/technology';
import type { LayoutFault } from './fault';

/** Finds the cells too far from a tap. A well runs along the edge between two rows, and the taps of both feed it. */
export function checkTaps(db: Database, { kit, tap, site }: Process): LayoutFault[] {
  const distance = kit?.tapDistance;
  if (!distance) return [];
  const isTap = ({ name, kind }: Macro): boolean => name === tap?.name || kind.includes('WELLTAP');
  const cells = db.instances.all().filter((cell) => isPlaced(cell) && sitsInRows(cell.macro));
  const wellsOf = ({ y0, y1 }: Rect): number[] => {
    const edges = [];
    for (let y = y0; y <= y1; y += site.height) edges.push(y);
    return edges;
  };
  const taps = new Map<number, Rect[]>();
  for (const box of cells.flatMap((cell) => (isTap(cell.macro) ? cellBox(cell) : [])).sort((a, b) => a.x0 - b.x0))
    for (const well of wellsOf(box)) append(taps, well, box);
  const isFed = ({ x0, x1 }: Rect, own: Rect[] = []): boolean => {
    let reached = x0;
    for (
      let k = firstWhere(own, (one) => one.x1 + distance >= x0);
      reached < x1 && own[k]?.x0 - distance <= reached;
      k++
    )
      reached = own[k].x1 + distance;
    return reached >= x1;
  };
  return cells.flatMap((cell): LayoutFault[] => {
    const box = cellBox(cell);
    // Fill has no transistors, though a decap has.
    const isEmpty = isTap(cell.macro) || (isFiller(cell.macro) && /fill/i.test(cell.macro.name));
    if (isEmpty || wellsOf(box).every((well) => isFed(box, taps.get(well)))) return [];
    const message = `${cell.name} is more than ${toMicrons(distance, db.technology.unitsPerMicron)} µm from a tap of its well.`;
    return [{ code: 'layout/tap', message, box, instance: cell.id }];
  });
}
