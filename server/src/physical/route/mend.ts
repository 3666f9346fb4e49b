import { DisjointSets, groupBy } from '../../base/collections';
import {
  between,
  closerThan,
  covered,
  onLayer,
  pinched,
  polygonArea,
  polygonToRects,
  type Shape,
  slender,
  touches,
} from '../../base/geometry';
import { holesOf, maximalRects, regionOf } from '../../base/region';
import type { Layer } from '../../db/technology';
import { endClearance } from './clearance';

/** Fills the notches and small holes among one net's shapes on one layer, adding the patches to `shapes`, and finds what is still against the rules. */
export function mendLayer(
  shapes: Shape[],
  { spacing, width, kind, rules }: Pick<Layer, 'spacing' | 'width' | 'kind' | 'rules'>,
): { patches: Shape[]; flaws: Shape[] } {
  const around = (r: Shape, distance = 2): Shape[] => shapes.filter((s) => closerThan(s, r, distance));
  const patches = kind === 'routing' ? fillNotches(shapes, endClearance({ spacing, width, rules })) : [];
  const holes = fillHoles(shapes, rules?.minEnclosedArea() ?? 0, width + 2 * spacing);
  const flaws = patches.filter((patch) => slender(patch, width, () => around(patch, width)));
  closePairs(shapes, spacing, (a, b) => {
    const gap = onLayer(a.layer, between(a, b));
    const others = (): Shape[] => around(gap).filter((s) => s !== a && s !== b);
    const meet = closerThan(a, b, 1);
    const sound = kind === 'cut' ? covered(a, [b]) : meet ? !pinched(a, b, width, others) : covered(gap, others());
    if (!sound) flaws.push(gap);
  });
  return { patches: patches.concat(holes.patches), flaws: flaws.concat(holes.flaws) };
}

/** Whether shapes that keep their distance can still be at fault together. */
export function hasOutlineRules(layer: Layer): boolean {
  return (layer.rules?.minEnclosedArea() ?? 0) > 0 || endClearance(layer) > layer.spacing;
}

/** Fills the holes under the `least` area. One that is `room` wide could hold another net's metal, and is a flaw. */
function fillHoles(shapes: Shape[], least: number, room: number): { patches: Shape[]; flaws: Shape[] } {
  const found = { patches: [] as Shape[], flaws: [] as Shape[] };
  if (least === 0 || shapes.length < 4) return found;
  for (const hole of piecesOf(shapes).flatMap((piece) => (piece.length < 4 ? [] : holesOf(regionOf(piece))))) {
    if (polygonArea(hole) >= least) continue;
    const parts = polygonToRects(hole).map((part) => onLayer(shapes[0].layer, part));
    found[maximalRects(regionOf(parts), room - 1).length > 0 ? 'flaws' : 'patches'].push(...parts);
  }
  shapes.push(...found.patches);
  return found;
}

/** Adds to one net's shapes on one layer the patches between those that face each other too closely, and returns them. */
function fillNotches(shapes: Shape[], spacing: number): Shape[] {
  const gaps: Shape[] = [];
  closePairs(shapes, spacing, (a, b) => {
    const facing = Math.min(a.x1, b.x1) > Math.max(a.x0, b.x0) || Math.min(a.y1, b.y1) > Math.max(a.y0, b.y0);
    if (facing && !touches(a, b)) gaps.push(onLayer(a.layer, between(a, b)));
  });
  const patches: Shape[] = [];
  for (const gap of gaps) {
    const beside = shapes.filter((s) => closerThan(s, gap, 2));
    if (covered(gap, beside)) continue;
    shapes.push(gap);
    patches.push(gap);
  }
  return patches;
}

function closePairs(
  shapes: Shape[],
  distance: number,
  visit: (a: Shape, b: Shape, i: number, j: number) => void,
): void {
  shapes.sort((a, b) => a.x0 - b.x0);
  for (let i = 0; i < shapes.length; i++) {
    for (let j = i + 1; j < shapes.length && shapes[j].x0 < shapes[i].x1 + distance; j++) {
      if (closerThan(shapes[i], shapes[j], distance)) visit(shapes[i], shapes[j], i, j);
    }
  }
}

export function piecesOf(shapes: Shape[]): Shape[][] {
  const sets = new DisjointSets(shapes.length);
  closePairs(shapes, 1, (a, b, i, j) => touches(a, b) && sets.union(i, j));
  return Array.from(groupBy(shapes.keys(), (k) => sets.find(k)).values(), (members) => members.map((k) => shapes[k]));
}
