import type { Highs } from 'highs';
import { sum } from '../../../base/collections';
import type { Rect } from '../../../base/geometry';
import { LinearProgram, type Terms } from '../../../base/linear-program';
import type { Pose } from './component';
import { areApart, boxOf, isInside, pairsOf, type Placed, type Placement } from './placement';
import { PoseChoice } from './program';
import type { Frame } from './template';

/** The component's pose and its mirror images, its own first. */
export function mirrorImages({ component, pose }: Placed): Pose[] {
  return [
    pose,
    ...component.poses.filter((other) => other !== pose && [0, 1].every((k) => other.choices[k] === pose.choices[k])),
  ];
}

export function hasBothDiffusions({ component: { polarities } }: Placed): boolean {
  return polarities.includes('n') && polarities.includes('p');
}

/** Equation 10: the longest stretch, in tiles, over which the p diffusions of two components face each other with no n row between. */
function overlap({ wellReach }: Frame, a: Placed, b: Placed): number {
  const inWell = (one: Placed): Rect[] =>
    one.component.polarities.flatMap((polarity, part) => (polarity === 'p' ? [boxOf(one, part)] : []));
  const facing = (p: Rect, q: Rect): number => {
    const [x, y] = [Math.min(p.x1, q.x1) - Math.max(p.x0, q.x0) + 1, Math.min(p.y1, q.y1) - Math.max(p.y0, q.y0) + 1];
    return -Math.min(x, y) < 2 * wellReach ? Math.max(x, y) : 0;
  };
  return Math.max(0, ...inWell(a).flatMap((p) => inWell(b).map((q) => facing(p, q))));
}

export function wellOverlap(frame: Frame, placed: Placed[]): number {
  return sum(placed.entries(), ([k, a]) => sum(placed.slice(0, k), (b) => overlap(frame, a, b)));
}

/**
 * Section III-D.1: mirrors the components that have both diffusions, each in its place, so that p faces p as far as it
 * can (equation 12). Our spacing depends on polarity, unlike the paper's, so some pairs of images are ruled out.
 */
export function mirrorForWells(highs: Highs, frame: Frame, placement: Placement): Placement {
  const { placed, rows } = placement;
  const images = placed.map((one) =>
    (hasBothDiffusions(one) ? mirrorImages(one) : [one.pose])
      .map((pose) => ({ ...one, pose }))
      .filter((image) => isInside(frame, image, rows)),
  );
  if (placed.length < 2 || images.every((list) => list.length === 1)) return placement;
  const program = new LinearProgram();
  const choices = images.map(
    (list) =>
      new PoseChoice(
        program,
        list.map(({ pose }) => pose),
      ),
  );
  // Of equals, the present pose stays.
  for (const { weights } of choices) program.addCost(weights[0], -0.5 / placed.length);
  placed.forEach((_, i) => {
    for (let j = 0; j < i; j++) {
      const products = images[i].map((a) =>
        images[j].map((b) => {
          const legal = pairsOf([a.component, b.component]).every(([p, q]) => areApart(frame, [a, b], p, q));
          return program.variable({ max: Number(legal), cost: -overlap(frame, a, b) });
        }),
      );
      const addUpTo = (variables: number[], weight: number): void =>
        program.equal([...variables.map((one): Terms[0] => [one, 1]), [weight, -1]], 0);
      choices[i].weights.forEach((weight, a) => addUpTo(products[a], weight));
      choices[j].weights.forEach((weight, b) =>
        addUpTo(
          products.map((row) => row[b]),
          weight,
        ),
      );
    }
  });
  const { values } = program.solve(highs, { lean: true });
  return { rows, placed: placed.map((one, k) => ({ ...one, pose: choices[k].chosen(values!) })) };
}
