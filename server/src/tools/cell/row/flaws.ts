import { DisjointSets, groupBy } from '../../../base/collections';
import {
  area,
  between,
  bounds,
  closerThan,
  covered,
  grown,
  onLayer,
  overlap,
  pinched,
  type Rect,
  type Shape,
  slender,
  touches,
  unionArea,
} from '../../../base/geometry';
import { holesOf, regionOf } from '../../../base/region';
import type { Lattice } from './lattice';

type Rules = Pick<Lattice, 'style' | 'spacings'>;

const MENDING_ROUNDS = 3;

function isNear({ style }: Rules, a: Rect, b: Rect, spacing: number): boolean {
  return style.isEuclidean ? closerThan(a, b, spacing) : overlap(grown(a, spacing), b);
}

/** Where shapes of one set are too near to those of another. */
export function conflictsOf(rules: Rules, own: Shape[], others: Shape[]): Shape[] {
  const found: Shape[] = [];
  for (const a of own) {
    const spacings = rules.spacings[a.layer];
    for (const b of others)
      if (spacings[b.layer] > 0 && isNear(rules, a, b, spacings[b.layer])) found.push(onLayer(a.layer, between(a, b)));
  }
  return found;
}

/** The gaps within one layer of one net that are narrower than its spacing. */
function notchesOf(rules: Rules, shapes: Shape[]): Shape[] {
  return shapes.flatMap((a, k) =>
    shapes
      .slice(0, k)
      .filter((b) => !touches(a, b) && isNear(rules, a, b, rules.spacings[a.layer][a.layer]))
      .map((b) => onLayer(a.layer, between(a, b)))
      .filter((gap) => !covered(gap, shapes)),
  );
}

/** The patches that fill a net's notches. */
export function patchesOf(rules: Rules, shapes: Shape[]): Shape[] {
  return rules.style.levels.flatMap(({ layer }) => {
    const own = shapes.filter((s) => s.layer === layer);
    const drawn = own.length;
    for (let round = 0, count = 0; round < MENDING_ROUNDS && count < own.length; round++) {
      count = own.length;
      for (const gap of notchesOf(rules, own)) if (area(gap) > 0 && !covered(gap, own)) own.push(gap);
    }
    return own.slice(drawn);
  });
}

/** Where one net's own shapes break a rule of spacing, width or area. */
export function flawsOf(rules: Rules, shapes: Shape[]): Shape[] {
  return [...groupBy(shapes, ({ layer }) => layer)].flatMap(([layer, own]): Shape[] => {
    const level = rules.style.levels.find((one) => one.layer === layer);
    if (!level) return own.flatMap((cut, k) => conflictsOf(rules, [cut], own.slice(0, k)));
    const pieces = new DisjointSets(own.length);
    const flaws: Rect[] = [...notchesOf(rules, own), ...own.filter((s) => slender(s, level.width, () => own))];
    own.forEach((a, k) =>
      own.slice(0, k).forEach((b, j) => {
        if (touches(a, b)) pieces.union(k, j);
        if (closerThan(a, b, 1) && pinched(a, b, level.width, () => own)) flaws.push(between(a, b));
      }),
    );
    for (const piece of groupBy(own.keys(), (k) => pieces.find(k)).values()) {
      const boxes = piece.map((k) => own[k]);
      if (unionArea(boxes) < level.area) flaws.push(bounds(boxes));
    }
    // Some processes have a least area for a hole in a metal, and no net needs one.
    if (level.area > 0 && layer !== rules.style.levels[1].layer)
      for (const ring of holesOf(regionOf(own)))
        flaws.push(bounds(ring.map(({ x, y }) => ({ x0: x, y0: y, x1: x, y1: y }))));
    return flaws.map((flaw) => onLayer(layer, flaw));
  });
}
