import type { Rect } from '../../base/geometry';
import { widthOf } from '../../base/region';
import type { Layer } from '../../db/technology';

/** The room ahead of a wire's end. */
export function endClearance({ spacing, width, rules }: Pick<Layer, 'spacing' | 'width' | 'rules'>): number {
  return Math.max(spacing, ...(rules?.endOfLine().flatMap((rule) => (width < rule.width ? rule.spacing : [])) ?? []));
}

/** The room between two cuts that suffices however many others are near. */
export function crowdedSpacing({ spacing, rules }: Layer): number {
  return Math.max(spacing, ...(rules?.adjacentCuts().map((rule) => rule.spacing) ?? []));
}

/** The room that any wire must leave a fixed shape, though it end at it or run along all of it. */
export function clearanceOf(obstacle: Rect, layer: Layer): number {
  const length = Math.max(obstacle.x1 - obstacle.x0, obstacle.y1 - obstacle.y0);
  return Math.max(endClearance(layer), crowdedSpacing(layer), layer.rules?.spacing(widthOf(obstacle), length) ?? 0);
}
