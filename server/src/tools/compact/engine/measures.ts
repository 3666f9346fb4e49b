import { DisjointSets, groupBy } from '../../../base/collections';
import type { Deck, GapRule, Side } from './deck';
import { type Boundary, Corner, holds, inSight, type Scan, type Stretch } from './scan';
import type { PlacedEdge } from './unknowns';

export type View = Scan<PlacedEdge>;

/**
 * Two edges that a rule keeps apart. `aside` is undefined if they face each other, else how far apart their corners are
 * across the axis. They are `joined` if one corner is an inner one, where its shape turns to meet the other.
 */
export type GapVisitor = (back: PlacedEdge, front: PlacedEdge, aside?: number, joined?: boolean) => void;

/** Corners are left out if they are `widest` or more apart across the axis. */
export function eachGap(view: View, rule: GapRule, widest: number, visit: GapVisitor): void {
  const [a, b] = rule.between;
  eachGapAhead(view, rule, a, b, widest, visit);
  if (a.region !== b.region) eachGapAhead(view, rule, b, a, widest, visit);
  if (rule.kind === 'spacing' && rule.touching) {
    eachGapToBend(view, a.region, b.region, widest, visit);
    eachGapToBend(view, b.region, a.region, widest, visit);
  }
}

/** A joined corner as the other axis sees it: `inner` lies on `outer`, whose edge runs past it and then bends away. */
function eachGapToBend(
  { boundaries, levels }: View,
  inner: number,
  outer: number,
  widest: number,
  visit: GapVisitor,
): void {
  for (const opening of [false, true]) {
    const [inners, outers] = [inner, outer].map((region) =>
      boundaries[region].filter(({ opens }) => opens === opening),
    );
    inSight(opening ? outers : inners, opening ? inners : outers, levels.length, false, (back, front) => {
      const [own, other] = opening ? [front, back] : [back, front];
      const asides = [
        own.firstCorner === Corner.Convex && other.firstCorner === Corner.Concave
          ? levels[own.first] - levels[other.first]
          : 0,
        own.endCorner === Corner.Convex && other.endCorner === Corner.Concave ? levels[other.end] - levels[own.end] : 0,
      ];
      for (const aside of asides) if (aside > 0 && aside < widest) visit(back.edge, front.edge, aside, true);
    });
  }
}

function eachGapAhead(
  { boundaries, levels }: View,
  { kind, touching }: GapRule,
  from: Side,
  to: Side,
  widest: number,
  visit: GapVisitor,
): void {
  const behind = boundaries[from.region].filter(({ opens }) => opens === from.outside);
  const ahead = boundaries[to.region].filter(({ opens }) => opens !== to.outside);
  inSight(behind, ahead, levels.length, false, (back, front) => {
    if (back.edge !== front.edge && !(touching && back.at === front.at)) visit(back.edge, front.edge);
  });
  if (kind === 'extension' || kind === 'cut') return;
  const [backCorner, frontCorner] = [from, to].map(({ outside }) => (outside ? Corner.Concave : Corner.Convex));
  const faces = (corner: Corner, wanted: Corner): boolean => corner === wanted || (touching && corner !== Corner.None);
  const fronts = ahead.filter(
    ({ firstCorner, endCorner }) => faces(firstCorner, frontCorner) || faces(endCorner, frontCorner),
  );
  for (const back of behind) {
    if (!faces(back.firstCorner, backCorner) && !faces(back.endCorner, backCorner)) continue;
    for (let k = fronts.length - 1; k >= 0 && fronts[k].at > back.at; k--) {
      const front = fronts[k];
      const isAbove = front.first >= back.end;
      const aside = isAbove ? levels[front.first] - levels[back.end] : levels[back.first] - levels[front.end];
      if (aside < 0 || aside >= widest) continue;
      const near = isAbove ? back.endCorner : back.firstCorner;
      const far = isAbove ? front.firstCorner : front.endCorner;
      if (faces(near, backCorner) && faces(far, frontCorner))
        visit(back.edge, front.edge, aside, near !== backCorner || far !== frontCorner);
    }
  }
}

/** Where the edge of a layer runs through a shape that it should enclose. */
export function eachStraddle(
  { boundaries, levels }: View,
  { between: [inner, outer] }: GapRule,
  visit: GapVisitor,
): void {
  inSight(boundaries[inner.region], boundaries[outer.region], levels.length, false, (back, front) => {
    if (back.opens && back.at < front.at) visit(back.edge, front.edge);
  });
}

/** The enclosure rules whose inner layer lies partly off the outer. No moving of edges mends that. */
export function uncovered({ stacks }: View, { gaps, regions }: Deck): GapRule[] {
  return gaps.filter(
    ({ kind, between: [inner, outer] }) =>
      kind === 'enclosure' &&
      [...stacks].some((stack) => holds(regions[inner.region], stack) && !holds(regions[outer.region], stack)),
  );
}

/** The spacing rules whose two layers overlap where they may not. No moving of edges mends that. */
export function overlaps({ stacks }: View, { gaps, regions }: Deck): GapRule[] {
  return gaps.filter(
    ({ kind, touching, between: [a, b] }) =>
      kind === 'spacing' &&
      !touching &&
      a.region !== b.region &&
      [...stacks].some((stack) => holds(regions[a.region], stack) && holds(regions[b.region], stack)),
  );
}

/**
 * Pairs of edges that must stay in their order, for what touches and crosses to stay the same. Within a layer that
 * includes hidden edges. Edges that coincide come in both orders, except that shapes which abut may come to overlap.
 */
export function eachOrder({ stretches, boundaries, levels }: View, deck: Deck, visit: GapVisitor): void {
  for (const own of groupBy(stretches, ({ edge }) => edge.layer).values()) {
    const seen = new Int32Array(2 * levels.length).fill(-1);
    own.forEach((front, k) => {
      for (let row = 2 * front.first, last = -1; row <= 2 * front.end; row++) {
        if (seen[row] >= 0 && seen[row] !== last) {
          const back = own[(last = seen[row])];
          visit(back.edge, front.edge);
          if (back.at === front.at && back.opens === front.opens) visit(front.edge, back.edge);
        }
        seen[row] = k;
      }
    });
  }
  const onward = (back: Stretch<PlacedEdge>, front: Stretch<PlacedEdge>): void => visit(back.edge, front.edge);
  for (const [a, b] of deck.related) {
    inSight(boundaries[a], boundaries[b], levels.length, true, onward);
    inSight(boundaries[b], boundaries[a], levels.length, true, onward);
  }
}

/** The boundaries of a region, one list for each connected piece of it. */
export function piecesOf({ boundaries, levels }: View, region: number): Boundary<PlacedEdge>[][] {
  const all = boundaries[region];
  const sets = new DisjointSets(all.length);
  const openedBy = new Int32Array(levels.length).fill(-1);
  all.forEach(({ opens, first, end }, k) => {
    for (const other of opens ? openedBy.subarray(Math.max(0, first - 1), end + 1) : openedBy.subarray(first, end))
      if (other >= 0) sets.union(k, other);
    openedBy.fill(opens ? k : -1, first, end);
  });
  return [...groupBy(all.keys(), (k) => sets.find(k)).values()].map((members) => members.map((k) => all[k]));
}
