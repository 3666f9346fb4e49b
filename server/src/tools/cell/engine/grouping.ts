import { groupBy, indices, minBy, sum } from '../../../base/collections';
import type { Point } from '../../../base/geometry';
import type { Component } from './component';
import { type Axis, pairsOf, type Part, type Relation } from './placement';

/** One of the paper's variables Q: either all the relations in x hold, or all those in y. */
export interface Alternative {
  x: Relation[];
  y: Relation[];
  /** The budget has no variable for it, so those in y hold. */
  settled: boolean;
}

/**
 * Section III-B: what keeps each two parts apart, with at most `budget` variables. While there are too many, first the
 * parts of an L or a T share theirs, and then neighbours form groups that do. Past the paper, if groups are not enough,
 * the pairs furthest apart in height are stacked.
 */
export function alternativesFor(components: Component[], centres: Point[], budget: number): Alternative[] {
  let groups = indices(components.length).map((k) => [k]);
  let best = alternativesOf(components, centres, groups, true);
  if (best.length > budget) best = alternativesOf(components, centres, groups, false);
  while (best.length > budget && groups.length > 2) {
    groups = withNeighboursJoined(groups, centres);
    const fewer = alternativesOf(components, centres, groups, false);
    if (fewer.length < best.length) best = fewer;
  }
  const reach = ({ y }: Alternative): number =>
    Math.min(...y.map(({ first, second }) => Math.abs(centres[first.owner].y - centres[second.owner].y)));
  return best.sort((a, b) => reach(a) - reach(b)).map((alternative, k) => ({ ...alternative, settled: k >= budget }));
}

function centreOf(group: number[], centres: Point[]): Point {
  return { x: sum(group, (k) => centres[k].x) / group.length, y: sum(group, (k) => centres[k].y) / group.length };
}

/** Joins the two groups that are most nearly next to each other in both x and y. Small groups go first, since they save most. */
function withNeighboursJoined(groups: number[][], centres: Point[]): number[][] {
  const middles = groups.map((group) => centreOf(group, centres));
  const all = indices(groups.length);
  const orders = (['x', 'y'] as const).map((axis) => all.toSorted((a, b) => middles[a][axis] - middles[b][axis]));
  const [a, b] = minBy(
    all.flatMap((one) => all.slice(one + 1).map((other) => [one, other])),
    ([one, other]) =>
      sum(orders, (order) => Math.abs(order.indexOf(one) - order.indexOf(other))) +
      groups[one].length +
      groups[other].length,
  )!;
  return groups.with(a, [...groups[a], ...groups[b]]).toSpliced(b, 1);
}

function alternativesOf(components: Component[], centres: Point[], groups: number[][], byPart: boolean): Alternative[] {
  const groupOf = components.map((_, k) => groups.findIndex((group) => group.includes(k)));
  const middles = groups.map((group) => centreOf(group, centres));
  const polarityOf = ({ owner, part }: Part): string => components[owner].polarities[part];
  const together = (a: Part, b: Part): boolean => groupOf[a.owner] === groupOf[b.owner];
  const relation = (a: Part, b: Part, axis: Axis): Relation => {
    const [places, i, j] = together(a, b) ? [centres, a.owner, b.owner] : [middles, groupOf[a.owner], groupOf[b.owner]];
    const inOrder =
      axis === 'x' && polarityOf(a) !== polarityOf(b)
        ? polarityOf(a) === 'n'
        : (places[i][axis] - places[j][axis] || i - j) < 0;
    return inOrder ? { first: a, second: b, axis } : { first: b, second: a, axis };
  };
  const shared = groupBy(pairsOf(components), ([a, b]) =>
    [a, b]
      .map((one) => `${together(a, b) ? one.owner : `g${groupOf[one.owner]}`} ${byPart ? one.part : polarityOf(one)}`)
      .sort()
      .join(),
  );
  return Array.from(shared.values(), (pairs) => ({
    x: pairs.map(([a, b]) => relation(a, b, 'x')),
    y: pairs.map(([a, b]) => relation(a, b, 'y')),
    settled: false,
  }));
}
