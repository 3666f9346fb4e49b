import type { Point, Rect } from '../../../base/geometry';
import type { Polarity } from '../../../formats/spice/circuit';
import type { Component, Pose } from './component';
import type { Frame } from './template';

/** A component at the column and row of its lower left tile. */
export interface Placed extends Point {
  component: Component;
  pose: Pose;
}

export interface Placement {
  placed: Placed[];
  /** The cell's height in tiles. It is even, so that cells in a row keep to one grid of tracks. */
  rows: number;
}

export type Axis = 'x' | 'y';

/** A part of one of the components. */
export interface Part {
  owner: number;
  part: number;
}

/** One part is to the left of another, or below it. */
export interface Relation {
  first: Part;
  second: Part;
  axis: Axis;
}

export function partsOf(components: Component[]): Part[] {
  return components.flatMap(({ polarities }, owner) => polarities.map((_, part) => ({ owner, part })));
}

/** Every two parts of different components. */
export function pairsOf(components: Component[]): [Part, Part][] {
  const parts = partsOf(components);
  return parts.flatMap((a) => parts.flatMap((b): [Part, Part][] => (a.owner < b.owner ? [[a, b]] : [])));
}

export function boxOf({ pose, x, y }: Placed, part: number): Rect {
  const { x0, y0, x1, y1 } = pose.parts[part];
  return { x0: x + x0, y0: y + y0, x1: x + x1, y1: y + y1 };
}

/** Gates run on into the tile beside a chain. */
export function overhang({ choices: [, rotated] }: Pose, axis: Axis): number {
  return Number((axis === 'y') === (rotated === 1));
}

/** From the last tile of one part to the first of the next. Between n and p there is room for the gates' ends anyway. */
export function separation(
  { wellReach }: Frame,
  a: Polarity,
  b: Polarity,
): { distance: number; withOverhangs: boolean } {
  return a === b ? { distance: 2, withOverhangs: true } : { distance: 2 * wellReach, withOverhangs: false };
}

/** By how many tiles a relation holds; below zero, it does not. No p part may be on the left of an n part. */
export function slack(frame: Frame, placed: Placed[], { first, second, axis }: Relation): number {
  const [a, b] = [placed[first.owner], placed[second.owner]];
  const polarities = [a.component.polarities[first.part], b.component.polarities[second.part]] as const;
  if (axis === 'x' && polarities[0] === 'p' && polarities[1] === 'n') return -Infinity;
  const { distance, withOverhangs } = separation(frame, ...polarities);
  const gap = boxOf(b, second.part)[`${axis}0`] - boxOf(a, first.part)[`${axis}1`];
  return gap - distance - (withOverhangs ? overhang(a.pose, axis) + overhang(b.pose, axis) : 0);
}

export function relationsOf(a: Part, b: Part): Relation[] {
  return (['x', 'y'] as const).flatMap((axis) => [
    { first: a, second: b, axis },
    { first: b, second: a, axis },
  ]);
}

export function areApart(frame: Frame, placed: Placed[], a: Part, b: Part): boolean {
  return relationsOf(a, b).some((relation) => slack(frame, placed, relation) >= 0);
}

/** Whether a component keeps within the rails and the edges, and leaves the well's edge where abutting cells expect it. */
export function isInside(frame: Frame, one: Placed, rows: number): boolean {
  const { wellColumn, wellReach, crossingMargin } = frame;
  return (
    one.x >= one.pose.leftmost &&
    one.x <= one.pose.rightmost &&
    one.component.polarities.every((polarity, part) => {
      const { x0, y0, x1, y1 } = boxOf(one, part);
      const crosses = polarity === 'n' ? x1 > wellColumn - wellReach : x0 < wellColumn + wellReach;
      const margin = Math.max(1 + overhang(one.pose, 'y'), crosses ? crossingMargin[polarity] : 0);
      return y0 >= margin && y1 <= rows - margin;
    })
  );
}

export function isLegal(frame: Frame, { placed, rows }: Placement): boolean {
  return (
    placed.every((one) => isInside(frame, one, rows)) &&
    pairsOf(placed.map(({ component }) => component)).every(([a, b]) => areApart(frame, placed, a, b))
  );
}
