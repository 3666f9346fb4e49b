import { getOrMake } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import type { Orientation } from '../../base/isometry';
import type { MaskCell, Masks } from '../masks/masks';
import type { GdsLibrary, Structure } from './library';
import { encodeReal, RECORD, REFLECTED } from './records';

/** A fixed date, so that the same layout gives the same bytes. */
const DATES = [2000, 1, 1, 0, 0, 0, 2000, 1, 1, 0, 0, 0];
/** A record's length is 16 bits, and a boundary repeats its first corner. */
const MOST_CORNERS = 8190;
const MOST_TEXT_BYTES = 65_530;
const MOST_LAYER = 65_535;

/** GDSII reflects top to bottom first, and then rotates by these degrees. */
const ANGLES: Record<Orientation, number> = { N: 0, W: 90, S: 180, E: 270, FS: 0, FW: 90, FN: 180, FE: 270 };

/** Writes GDSII. A cell that a library holds is copied from there, with all that it calls, in place of its abstract. */
export function writeGds(masks: Masks, libraries: GdsLibrary[] = []): Uint8Array {
  const unitsPerMicron = libraries.at(0)?.unitsPerMicron ?? masks.unitsPerMicron;
  if (libraries.some((library) => library.unitsPerMicron !== unitsPerMicron)) {
    throw new Refusal('file/unwritable', 'The GDSII libraries have different database units, and cannot be merged.');
  }
  const top = masks.cells[masks.cells.length - 1];
  const real = new Map<string, Structure>(libraries.flatMap(({ structures }) => [...structures]));
  const copied = new Set(masks.cells.flatMap((cell) => (cell !== top && real.has(cell.name) ? [cell.name] : [])));
  for (const name of copied) for (const called of real.get(name)?.calls ?? []) copied.add(called);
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
  stream.reals(RECORD.units, 1 / unitsPerMicron, 1e-6 / unitsPerMicron);
  for (const name of copied) stream.bytes(real.get(name)?.bytes ?? new Uint8Array());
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
    stream.points(...corners, corners[0], corners[1]);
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
  for (const { layer, text, x, y } of labels) {
    stream.shorts(RECORD.text);
    stream.shorts(RECORD.layer, layers[layer].numbers[0]);
    stream.shorts(RECORD.textType, layers[layer].numbers[1]);
    stream.points(x, y);
    stream.text(RECORD.string, text);
    stream.shorts(RECORD.endElement);
  }
  for (const { cell, orientation, x, y } of calls) {
    stream.shorts(RECORD.reference);
    stream.text(RECORD.referenceName, cell);
    if (orientation !== 'N') stream.shorts(RECORD.transform, orientation.startsWith('F') ? REFLECTED : 0);
    if (ANGLES[orientation] !== 0) stream.reals(RECORD.angle, ANGLES[orientation]);
    stream.points(x, y);
    stream.shorts(RECORD.endElement);
  }
  stream.shorts(RECORD.endStructure);
}

class Stream {
  private buffer = new Uint8Array(1 << 16);
  private view = new DataView(this.buffer.buffer);
  private length = 0;
  /** A million calls repeat a few names and angles, and encoding them is most of the work. */
  private readonly encodedTexts = new Map<string, Uint8Array>();
  private readonly encodedReals = new Map<number, bigint>();

  constructor(private readonly scale: number) {}

  shorts(type: number, ...values: number[]): void {
    const at = this.record(type, 2 * values.length);
    values.forEach((value, k) => this.view.setUint16(at + 2 * k, value));
  }

  points(...coordinates: number[]): void {
    const at = this.record(RECORD.points, 4 * coordinates.length);
    coordinates.forEach((value, k) => {
      const scaled = Math.round(value * this.scale);
      if (scaled !== (scaled | 0))
        throw new Refusal('file/unwritable', "The layout is too large for GDSII's 32-bit coordinates.");
      this.view.setInt32(at + 4 * k, scaled);
    });
  }

  reals(type: number, ...values: number[]): void {
    const at = this.record(type, 8 * values.length);
    values.forEach((value, k) =>
      this.view.setBigUint64(
        at + 8 * k,
        getOrMake(this.encodedReals, value, () => encodeReal(value)),
      ),
    );
  }

  text(type: number, text: string): void {
    const bytes = getOrMake(this.encodedTexts, text, () => new TextEncoder().encode(text.replaceAll('\0', '_')));
    if (bytes.length > MOST_TEXT_BYTES)
      throw new Refusal('file/unwritable', `The name or label ${text.slice(0, 20)}... is too long for a GDSII record.`);
    const at = this.record(type, bytes.length + (bytes.length % 2));
    this.buffer.set(bytes, at);
  }

  bytes(bytes: Uint8Array): void {
    const at = this.reserve(bytes.length);
    this.buffer.set(bytes, at);
  }

  result(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  /** Returns where the record's data goes. */
  private record(type: number, size: number): number {
    const at = this.reserve(4 + size);
    this.view.setUint16(at, 4 + size);
    this.view.setUint16(at + 2, type);
    return at + 4;
  }

  private reserve(size: number): number {
    if (this.length + size > this.buffer.length) {
      const larger = new Uint8Array(2 * (this.length + size));
      larger.set(this.buffer);
      [this.buffer, this.view] = [larger, new DataView(larger.buffer)];
    }
    return (this.length += size) - size;
  }
}
