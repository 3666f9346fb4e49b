import { toMicrons } from '../../base/arithmetic';
import { bounds, type Point, type Polygon, type Rect, rect, type Shape } from '../../base/geometry';
import { type Isometry, mapRect } from '../../base/isometry';
import type { SourceRange } from '../../base/source';

export interface MaskLayer {
  name: string;
  /** The GDSII layer and data type. */
  numbers: [number, number];
}

export interface MaskCall extends Isometry {
  cell: string;
  /** What made the call. Many calls may share one range. */
  source?: SourceRange;
}

/** How GDSII would have a label drawn. It is reflected top to bottom first, and then turned. */
export interface Lettering {
  /** The font and the anchor, as the bits of the record. */
  presentation?: number;
  size?: number;
  isReflected: boolean;
  /** In degrees anticlockwise, from 0 up to 360. */
  angle: number;
}

export interface MaskLabel extends Point {
  layer: number;
  text: string;
  lettering?: Lettering;
  source?: SourceRange;
}

export interface MaskCell {
  name: string;
  shapes: Shape[];
  /** What is no upright box. */
  polygons?: Polygon[];
  labels: MaskLabel[];
  calls: MaskCall[];
  source?: SourceRange;
}

/** Mask geometry as CIF and GDSII hold it. A cell comes after those that it calls, so the top is the last. */
export interface Masks {
  unitsPerMicron: number;
  layers: MaskLayer[];
  cells: MaskCell[];
}

export function emptyCell(name: string): MaskCell {
  return { name, shapes: [], labels: [], calls: [] };
}

/** Such as "(40, 0.5) µm". */
export function pointText({ x, y }: Point, unitsPerMicron: number): string {
  return `(${toMicrons(x, unitsPerMicron)}, ${toMicrons(y, unitsPerMicron)}) µm`;
}

/** The box around each cell's shapes and calls, by its name. Labels do not count, and an empty cell has none. */
export function cellBounds({ cells }: Masks): Map<string, Rect> {
  const boxes = new Map<string, Rect>();
  function* parts({ shapes, polygons = [], calls }: MaskCell): Generator<Rect> {
    yield* shapes;
    for (const { points } of polygons) for (const { x, y } of points) yield rect(x, y, x, y);
    for (const call of calls) {
      const box = boxes.get(call.cell);
      if (box) yield mapRect(call, box);
    }
  }
  for (const cell of cells) if (!parts(cell).next().done) boxes.set(cell.name, bounds(parts(cell)));
  return boxes;
}

/** The cells that no other calls. */
export function topCells({ cells }: Masks): MaskCell[] {
  const called = new Set<string>();
  for (const { calls } of cells) for (const { cell } of calls) called.add(cell);
  return cells.filter(({ name }) => !called.has(name));
}

/** The named cell as the top, with only the cells that it needs. */
export function under(masks: Masks, top: string): Masks {
  const needed = new Set([top]);
  for (const { name, calls } of masks.cells.toReversed()) {
    if (needed.has(name)) for (const { cell } of calls) needed.add(cell);
  }
  return { ...masks, cells: masks.cells.filter(({ name }) => needed.has(name)) };
}
