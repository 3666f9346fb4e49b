// Which cells of a sample lie near which others in a layout, whether or not an interface joins them.
import Flatbush from 'flatbush';
import { sum } from '../../../base/collections';
import { closerThan, type Rect } from '../../../base/geometry';
import { compose, IDENTITY, inverse, type Isometry } from '../../../base/isometry';
import type { SourceRange } from '../../../base/source';
import type { Masks } from '../../../formats/masks/masks';

export interface Placed {
  cell: string;
  at: Isometry;
}

export interface Leaf extends Placed {
  source?: SourceRange;
}

/** Where `b` lies when `a` stands upright at the origin. */
export function seenFrom(a: Placed, b: Placed): Isometry {
  return compose(inverse(a.at), b.at);
}

/** Tells one way in which two cells lie to each other from all others. */
export function meetingKey(a: Placed, b: Placed): string {
  const { orientation, x, y } = seenFrom(a, b);
  return `${a.cell}\n${b.cell}\n${orientation} ${x} ${y}`;
}

/** The instances of the named cells in the top cell, at any depth. Nothing if there are more than `most`. */
export function leavesOf({ cells }: Masks, names: Set<string>, most: number): Leaf[] | undefined {
  const counts = new Map<string, number>();
  for (const { name, calls } of cells)
    counts.set(name, names.has(name) ? 1 : sum(calls, ({ cell }) => counts.get(cell)!));
  const top = cells[cells.length - 1].name;
  if (counts.get(top)! > most) return undefined;
  const callsOf = new Map(cells.map(({ name, calls }) => [name, calls]));
  const leaves: Leaf[] = [];
  const pending: Leaf[] = [{ cell: top, at: IDENTITY }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (names.has(next.cell)) leaves.push(next);
    else if (counts.get(next.cell)! > 0)
      for (const call of callsOf.get(next.cell)!.toReversed())
        pending.push({ cell: call.cell, at: compose(next.at, call), source: call.source });
  }
  return leaves;
}

/** Visits each two boxes that are closer than their `reach`, which is at most `farthest`. The earlier is `a`. */
export function eachNearPair(
  boxes: Rect[],
  farthest: number,
  reach: (a: number, b: number) => number,
  visit: (a: number, b: number) => void,
): void {
  if (boxes.length === 0) return;
  const index = new Flatbush(boxes.length);
  for (const { x0, y0, x1, y1 } of boxes) index.add(x0, y0, x1, y1);
  index.finish();
  boxes.forEach((box, b) => {
    const around = index.search(box.x0 - farthest, box.y0 - farthest, box.x1 + farthest, box.y1 + farthest);
    for (const a of around) if (a < b && closerThan(boxes[a], box, reach(a, b))) visit(a, b);
  });
}
