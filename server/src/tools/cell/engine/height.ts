import type { Highs } from 'highs';
import { groupBy, minBy, sum } from '../../../base/collections';
import { bounds, type Point } from '../../../base/geometry';
import type { Component, Pose } from './component';
import { alternativesFor } from './grouping';
import type { Placement } from './placement';
import { PlacementProgram } from './program';
import type { CellSpec } from './spec';

export interface Lowest {
  placement: Placement;
  /** No placement with these relative positions has fewer rows. */
  bound: number;
  integers: number;
}

/** Of poses that take the same tiles, the first stands for all; mirroring comes later. */
function distinct(poses: Pose[]): Pose[] {
  const alike = groupBy(poses, ({ parts, leftmost, rightmost, choices: [, rotated] }) =>
    JSON.stringify([parts, leftmost, rightmost, rotated]),
  );
  return Array.from(alike.values(), ([first]) => first);
}

/**
 * Section III-C: the lowest placement that keeps the relative positions of `centres`. Without `mostRows` there always
 * is one, since the search starts from the components in one stack.
 */
export function placeLowest(
  highs: Highs,
  spec: CellSpec,
  components: Component[],
  centres: Point[],
  mostRows?: number,
): Lowest | undefined {
  const { frame, integerBudget, nodeLimit, bristles } = spec;
  const poses = components.map((component) => distinct(component.poses));
  const heightOf = ({ parts }: Pose): number => bounds(parts).y1 + 1;
  const flattest = poses.map((list) => minBy(list, heightOf)!);
  const leastRows = Math.max(0, ...bristles.map(({ side, line }) => (side === 'across' ? line + 1 : 0)));
  const stacked =
    sum(flattest, (pose) => heightOf(pose) + 2 * frame.wellReach) +
    2 * Math.max(frame.crossingMargin.n, frame.crossingMargin.p);
  const program = new PlacementProgram(
    frame,
    components,
    poses,
    mostRows ?? 2 * Math.ceil(Math.max(stacked, leastRows) / 2),
  );
  program.addCost(program.rowPairs, 2);
  program.atLeast([[program.rowPairs, 2]], leastRows);

  const start = new Map(program.choices.flatMap((choice, k) => choice.valuesFor(flattest[k])));
  const spent = program.integerCount;
  for (const { x, y, settled } of alternativesFor(components, centres, Math.max(0, integerBudget - spent))) {
    const binary = settled ? undefined : program.binary();
    for (const relation of y) program.require(relation, binary === undefined ? undefined : { binary, is: 1 });
    if (binary === undefined) continue;
    for (const relation of x) program.require(relation, { binary, is: 0 });
    start.set(binary, 0);
  }

  const { values, bound } = program.solve(highs, {
    nodeLimit,
    lean: true,
    start: mostRows === undefined ? start : undefined,
  });
  if (!values) return undefined;
  const placement = { placed: program.placedAt(values), rows: 2 * values[program.rowPairs] };
  return { placement, bound: Math.max(2, 2 * Math.ceil(bound / 2 - 1e-6)), integers: program.integerCount };
}
