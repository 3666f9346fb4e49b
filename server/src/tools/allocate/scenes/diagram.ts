import type { Rect } from '../../../base/geometry';
import { UNIT_KINDS } from '../../../formats/settings/unit-kinds';
import { type Caption, categoryColour, GLUE_COLOUR, type Scene } from '../../../view/scene';
import type { Place } from '../engine/datapath';

/** A diagram's units are about a pixel of a small panel. */
const TEXT = 14;
export const RULE_COLOUR = '#8f959e66';

export type Drawing = Pick<Scene, 'view' | 'bounds' | 'objects' | 'captions' | 'legend'> &
  Partial<Pick<Scene, 'notes'>>;

/** These diagrams are read from the top, so `top` counts downward. */
export function boxAt(left: number, top: number, width: number, height: number): Rect {
  const [x0, x1, y0, y1] = [left, left + width, -top - height, -top].map((value) => Math.round(value) || 0);
  return { x0, y0, x1, y1 };
}

/** The corners of a line, each as its distance from the left and from the top. */
export function lineThrough(...corners: number[]): number[] {
  return corners.map((value, k) => Math.round(k % 2 ? -value : value) || 0);
}

export function captionAt(
  text: string,
  left: number,
  middle: number,
  width: number,
  align: Caption['align'],
  height = TEXT,
): Caption {
  return { ...boxAt(left, middle - height / 2, width, height), text, align };
}

export function kindColour(kind: Place['kind']): string {
  return kind === 'register' ? GLUE_COLOUR : categoryColour(UNIT_KINDS.indexOf(kind));
}

export function kindLegend(kinds: Place['kind'][]): Scene['legend'] {
  return [...new Set(kinds)].map((name) => ({ name, colour: kindColour(name) }));
}
