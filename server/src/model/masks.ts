import type { Orientation, Point, Shape } from './geometry';

export interface MaskLayer {
  name: string;
  /** The GDSII layer and data type. */
  numbers: [number, number];
}

/** A cell is first turned about its own origin, and that is then put at (x, y). */
export interface MaskCall extends Point {
  cell: string;
  orientation: Orientation;
}

export interface MaskCell {
  name: string;
  shapes: Shape[];
  labels: (Point & { layer: number; text: string })[];
  calls: MaskCall[];
}

/** Mask geometry as CIF and GDSII hold it. A cell comes after those that it calls, so the top is the last. */
export interface Masks {
  unitsPerMicron: number;
  layers: MaskLayer[];
  cells: MaskCell[];
}
