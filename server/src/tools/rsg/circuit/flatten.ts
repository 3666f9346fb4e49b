import { sum } from '../../../base/collections';
import { onLayer, type Point, type Polygon, type Shape } from '../../../base/geometry';
import { compose, IDENTITY, type Isometry, mapPoint, mapRect } from '../../../base/isometry';
import type { SourceRange } from '../../../base/source';
import type { MaskCell, MaskLabel, Masks } from '../../../formats/masks/masks';

/** A cell where it lies in the whole layout. */
export interface Placed {
  cell: MaskCell;
  /** The statement of the design that put it there, or the cell of the sample that it is a part of. */
  source?: SourceRange;
  /** Its own shapes' places in the flat list, from the first to before the last. */
  first: number;
  end: number;
  labels: MaskLabel[];
}

export interface Flat {
  shapes: Shape[];
  polygons: Polygon[];
  /** The top comes first. */
  placed: Placed[];
}

export function flatSize({ cells }: Masks): number {
  const sizes = new Map<string, number>();
  for (const { name, shapes, polygons = [], calls } of cells)
    sizes.set(name, 1 + shapes.length + polygons.length + sum(calls, ({ cell }) => sizes.get(cell) ?? 0));
  return sizes.get(cells.at(-1)!.name)!;
}

/** `drawn` holds the cells of the sample. */
export function flatten({ cells }: Masks, drawn: Set<MaskCell>): Flat {
  const named = new Map(cells.map((cell) => [cell.name, cell]));
  const flat: Flat = { shapes: [], polygons: [], placed: [] };
  const top = cells.at(-1)!;
  const pending: { cell: MaskCell; at: Isometry; source?: SourceRange }[] = [
    { cell: top, at: IDENTITY, source: top.source },
  ];
  for (const { cell, at, source } of pending) {
    const first = flat.shapes.length;
    const map = (point: Point): Point => mapPoint(at, point);
    for (const one of cell.shapes) flat.shapes.push(onLayer(one.layer, mapRect(at, one)));
    for (const { layer, points } of cell.polygons ?? []) flat.polygons.push({ layer, points: points.map(map) });
    const labels = cell.labels.map((label) => ({ ...label, ...map(label) }));
    flat.placed.push({ cell, source, first, end: flat.shapes.length, labels });
    for (const call of cell.calls) {
      const callee = named.get(call.cell);
      if (callee) pending.push({ cell: callee, at: compose(at, call), source: drawn.has(cell) ? source : call.source });
    }
  }
  return flat;
}
