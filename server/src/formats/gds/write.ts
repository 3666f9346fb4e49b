import { Refusal } from '../../base/diagnostics/diagnostic';
import type { Orientation } from '../../base/isometry';
import type { Lettering, MaskCell, Masks } from '../masks/masks';
import type { GdsLibrary } from './library';
import { commonUnits, mergedStructures } from './merge';
import { RECORD, REFLECTED } from './records';
import { Stream } from './stream';

/** A fixed date, so that the same layout gives the same bytes. */
const DATES = [2000, 1, 1, 0, 0, 0, 2000, 1, 1, 0, 0, 0];
/** A record's length is 16 bits, and a boundary repeats its first corner. */
const MOST_CORNERS = 8190;
const MOST_LAYER = 65_535;

/** GDSII reflects top to bottom first, and then rotates by these degrees. */
const ANGLES: Record<Orientation, number> = { N: 0, W: 90, S: 180, E: 270, FS: 0, FW: 90, FN: 180, FE: 270 };

/** Writes GDSII. A cell that a library holds is copied from there, with all that it calls, in place of its abstract. */
export function writeGds(masks: Masks, libraries: GdsLibrary[] = []): Uint8Array {
  const unitsPerMicron = commonUnits(masks, libraries);
  const top = masks.cells[masks.cells.length - 1];
  const names = masks.cells.map(({ name }) => name);
  const copied = mergedStructures(libraries, names.slice(0, -1), unitsPerMicron, names);
  if (copied.has(top.name))
    throw new Refusal(
      'file/unwritable',
      `The cells of a GDSII library call a structure ${top.name}, so the top cell needs another name.`,
    );
  if (masks.layers.some(({ numbers }) => Math.max(...numbers) > MOST_LAYER))
    throw new Refusal('file/unwritable', `GDSII numbers its layers up to ${MOST_LAYER} only.`);

  const stream = new Stream(unitsPerMicron / masks.unitsPerMicron);
  stream.shorts(RECORD.header, 600);
  stream.shorts(RECORD.beginLibrary, ...DATES);
  stream.text(RECORD.libraryName, top.name);
  // One division gives exactly the nanometre that rule decks compare with.
  stream.reals(RECORD.units, 1 / unitsPerMicron, 1 / (1e6 * unitsPerMicron));
  for (const bytes of copied.values()) stream.bytes(bytes);
  for (const cell of masks.cells) if (!copied.has(cell.name)) writeStructure(stream, cell, masks);
  stream.shorts(RECORD.endLibrary);
  return stream.result();
}

function writeStructure(stream: Stream, cell: MaskCell, { layers }: Masks): void {
  const { name, shapes, polygons = [], labels, calls } = cell;
  const boundary = (layer: number, ...corners: number[]): void => {
    stream.shorts(RECORD.boundary);
    stream.shorts(RECORD.layer, layers[layer].numbers[0]);
    stream.shorts(RECORD.dataType, layers[layer].numbers[1]);
    stream.lengths(RECORD.points, [...corners, corners[0], corners[1]]);
    stream.shorts(RECORD.endElement);
  };
  stream.shorts(RECORD.beginStructure, ...DATES);
  stream.text(RECORD.structureName, name);
  for (const { layer, x0, y0, x1, y1 } of shapes) boundary(layer, x0, y0, x1, y0, x1, y1, x0, y1);
  for (const { layer, points } of polygons) {
    if (points.length > MOST_CORNERS)
      throw new Refusal('file/unwritable', `A polygon of ${name} has more than GDSII's ${MOST_CORNERS} corners.`);
    boundary(layer, ...points.flatMap(({ x, y }) => [x, y]));
  }
  for (const { layer, text, x, y, lettering } of labels) {
    stream.shorts(RECORD.text);
    stream.shorts(RECORD.layer, layers[layer].numbers[0]);
    stream.shorts(RECORD.textType, layers[layer].numbers[1]);
    if (lettering) writeLettering(stream, lettering);
    stream.lengths(RECORD.points, [x, y]);
    stream.text(RECORD.string, text);
    stream.shorts(RECORD.endElement);
  }
  for (const { cell, orientation, x, y } of calls) {
    stream.shorts(RECORD.reference);
    stream.text(RECORD.referenceName, cell);
    if (orientation !== 'N') stream.shorts(RECORD.transform, orientation.startsWith('F') ? REFLECTED : 0);
    if (ANGLES[orientation] !== 0) stream.reals(RECORD.angle, ANGLES[orientation]);
    stream.lengths(RECORD.points, [x, y]);
    stream.shorts(RECORD.endElement);
  }
  stream.shorts(RECORD.endStructure);
}

function writeLettering(stream: Stream, { presentation, isReflected, size, angle }: Lettering): void {
  if (presentation !== undefined) stream.shorts(RECORD.presentation, presentation);
  if (isReflected || size !== undefined || angle !== 0) stream.shorts(RECORD.transform, isReflected ? REFLECTED : 0);
  if (size !== undefined) stream.reals(RECORD.magnification, size);
  if (angle !== 0) stream.reals(RECORD.angle, angle);
}
