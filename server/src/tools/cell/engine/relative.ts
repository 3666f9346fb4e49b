import { append, indices, minBy, sum } from '../../../base/collections';
import { bounds, type Point } from '../../../base/geometry';
import type { Random } from '../../../base/random';
import type { Polarity } from '../../../formats/spice/circuit';
import type { Component } from './component';
import { type CellSpec, isSupply, weightOf } from './spec';
import { RAIL_MARGIN } from './template';

const SWEEPS = 60;
const RAIL_PULL = 0.5;
/** Holds a component that nothing else does. */
const MIDDLE_PULL = 0.01;

function areaOf({ poses: [{ parts }] }: Component): number {
  const { x0, y0, x1, y1 } = bounds(parts);
  return (x1 - x0 + 3) * (y1 - y0 + 2);
}

/**
 * Section III-B: the centres of the components, where springs to each other, to the rails and to the bristles balance.
 * Four are held in the corners. Each call draws other anchors from among those that the paper's three rules favour.
 */
export function placeRelatively(spec: CellSpec, components: Component[], random: Random): Point[] {
  const { frame, bristles, supplies } = spec;
  const [width, height] = [frame.lastColumn, sum(components, areaOf) / frame.lastColumn];
  const nets = components.map(({ poses }) => new Set(poses[0].pins.map(({ net }) => net)));
  const users = new Map<number, number[]>();
  nets.forEach((own, k) => own.forEach((net) => isSupply(spec, net) || append(users, net, k)));
  const springs = components.map(() => components.map(() => 0));
  for (const [net, members] of users)
    for (const a of members)
      for (const b of members) if (a !== b) springs[a][b] += weightOf(spec, net) / (members.length - 1);

  const pulls = components.map((_, k) => {
    const x = [{ to: width * (0.4 + 0.2 * random.next()), weight: MIDDLE_PULL }];
    const y = [{ to: height * (0.4 + 0.2 * random.next()), weight: MIDDLE_PULL }];
    if (nets[k].has(supplies.ground)) x.push({ to: 0, weight: RAIL_PULL });
    if (nets[k].has(supplies.power)) x.push({ to: width, weight: RAIL_PULL });
    for (const { net, side, line } of bristles.filter((bristle) => nets[k].has(bristle.net))) {
      const weight = weightOf(spec, net);
      (side === 'across' ? y : x).push({ to: line, weight });
      if (side === 'top' || side === 'bottom') y.push({ to: side === 'top' ? height : 0, weight });
    }
    return { x, y };
  });

  const anchors = new Map<number, Point>();
  const largest = Math.max(...components.map(areaOf));
  for (const y of [0, height]) {
    const neighbours = [...anchors];
    for (const [polarity, x] of [
      ['n', 0],
      ['p', width],
    ] as [Polarity, number][]) {
      const merit = (k: number): number =>
        areaOf(components[k]) / largest +
        sum(pulls[k].y.slice(1), ({ to }) => 1 - (2 * Math.abs(to - y)) / height) +
        Number(
          components[k].poses.some(({ leftmost }) => polarity === 'n' && leftmost < RAIL_MARGIN) ||
            components[k].poses.some(({ rightmost, parts }) => rightmost + bounds(parts).x1 === width),
        ) /
          4 +
        // What is tied to one corner belongs beside it, and not at the other end.
        sum(anchors, ([other]) => (neighbours.some(([below]) => below === other) ? -0.25 : 1) * springs[k][other]) +
        2 * random.next();
      const free = indices(components.length).filter(
        (k) => !anchors.has(k) && components[k].polarities.includes(polarity),
      );
      const chosen = minBy(free, (k) => -merit(k));
      if (chosen !== undefined) anchors.set(chosen, { x, y });
    }
  }

  const centres = components.map((_, k) => anchors.get(k) ?? { x: width / 2, y: height / 2 });
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    centres.forEach((centre, k) => {
      for (const axis of anchors.has(k) ? [] : (['x', 'y'] as const)) {
        const all = [...pulls[k][axis], ...springs[k].map((weight, other) => ({ to: centres[other][axis], weight }))];
        centre[axis] = sum(all, ({ to, weight }) => to * weight) / sum(all, ({ weight }) => weight);
      }
    });
  }
  return centres;
}
