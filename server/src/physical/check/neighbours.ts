import { append, DisjointSets } from '../../base/collections';
import { area, between, closerThan, covered, grown, pinched, slender, touches } from '../../base/geometry';
import { widthOf } from '../../base/region';
import { NONE } from '../../db/table';
import { addsMetal, type Conductor, type Sheet } from './conductors';
import type { FaultList } from './fault-list';

/**
 * Compares each drawn shape with those beside it, for shorts, plain spacing and width, and joins the islands of those
 * that touch. Returns the pieces of metal that layout has a part in, each with the whole of the pins that it touches.
 */
export function checkNeighbours(
  sheet: Sheet,
  islands: DisjointSets,
  faults: FaultList,
  pulse: () => void,
): Conductor[][] {
  const { shapes, layer } = sheet;
  const { name, kind, spacing } = layer;
  const width = layer.rules?.minWidth() ?? layer.width;
  const pieces = new DisjointSets(shapes.length);
  const isMember = new Uint8Array(shapes.length);
  const joinPin = (j: number, step: number): void => {
    for (let k = j; shapes[k]?.island === shapes[j].island || shapes[k]?.island === NONE; k += step) {
      if (shapes[k].island === NONE) continue;
      pieces.union(j, k);
      isMember[k] = 1;
    }
  };
  shapes.forEach((a, i) => {
    if (!a.drawn) return;
    pulse();
    isMember[i] = 1;
    if (kind === 'routing' ? slender(a, width, () => sheet.near(a, width)) : widthOf(a) < width)
      faults.add('layout/width', a, a, `has a piece thinner than ${name} allows`);
    const nearby = sheet.placesNear(a, spacing);
    let found: Conductor[] | undefined;
    const around = (): Conductor[] => (found ??= nearby.map((k) => shapes[k]));
    for (const j of nearby) {
      const b = shapes[j];
      if (j === i || (b.drawn && j < i) || (b.island === NONE && a.net === b.net)) continue;
      if (a.net !== b.net || !touches(a, b)) {
        checkApart(a, b, sheet, around, faults);
        continue;
      }
      islands.union(a.island, b.island);
      pieces.union(i, j);
      if (kind === 'cut') {
        if (!covered(a, [b]) && !covered(b, [a]))
          faults.add('layout/spacing', a, between(a, b), `has two cuts of ${name} that run into each other`);
        continue;
      }
      // The shapes of a pin were added in a row.
      if (!b.drawn && !isMember[j]) for (const step of [-1, 1]) joinPin(j, step);
      if (pinched(a, b, width, around) && addsMetal(a, a, around()))
        faults.add('layout/width', a, between(a, b), `has a neck thinner than ${name} allows`);
    }
  });
  const members = new Map<number, Conductor[]>();
  if (kind === 'routing') shapes.forEach((s, k) => isMember[k] && append(members, pieces.find(k), s));
  return [...members.values()];
}

/** Two shapes that are not joined on purpose. `around` gives all that lie near the first. */
function checkApart(a: Conductor, b: Conductor, { layer }: Sheet, around: () => Conductor[], faults: FaultList): void {
  const { name, spacing } = layer;
  const contact = touches(a, b);
  if (!contact && !closerThan(a, b, spacing)) return;
  if (!b.drawn && !addsMetal(a, between(a, grown(b, contact ? 0 : spacing)), around())) return;
  const gap = between(a, b);
  if (contact) return faults.add('layout/short', a, gap, `touches ${faults.nameOf(b.net)} on ${name}`, b);
  // Where two corners meet, the gap is a point, which any shape with that corner would seem to cover.
  const isFilled = closerThan(a, b, 1)
    ? !pinched(a, b, 1, around)
    : covered(gap, area(gap) > 0 ? around() : around().filter((s) => s !== a && s !== b));
  if (!isFilled) faults.add('layout/spacing', a, gap, `is too close to ${faults.otherOf(a, b)} on ${name}`, b);
}
