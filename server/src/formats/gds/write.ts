import { Refusal } from '../../model/diagnostic';
import type { MaskCell, Masks } from '../../model/masks';
import type { GdsLibrary, Structure } from './library';
import { encodeReal, RECORD } from './records';

/** A fixed date, so that the same layout gives the same bytes. */
const DATES = [2000, 1, 1, 0, 0, 0, 2000, 1, 1, 0, 0, 0];
const REFLECTED = 0x8000;

/** Writes GDSII. A cell that a library holds is copied from there, with all that it calls, in place of its abstract. */
export function writeGds(masks: Masks, libraries: GdsLibrary[]): Uint8Array {
  const unitsPerMicron = libraries.at(0)?.unitsPerMicron ?? masks.unitsPerMicron;
  if (libraries.some((library) => library.unitsPerMicron !== unitsPerMicron)) {
    throw new Refusal('file/unwritable', 'The GDSII libraries have different database units, and cannot be merged.');
  }
  const top = masks.cells[masks.cells.length - 1];
  const real = new Map<string, Structure>(libraries.flatMap(({ structures }) => [...structures]));
  const copied = new Set(masks.cells.flatMap((cell) => (cell !== top && real.has(cell.name) ? [cell.name] : [])));
  for (const name of copied) for (const called of real.get(name)?.calls ?? []) copied.add(called);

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

function writeStructure(stream: Stream, { name, shapes, labels, calls }: MaskCell, { layers }: Masks): void {
  stream.shorts(RECORD.beginStructure, ...DATES);
  stream.text(RECORD.structureName, name);
  for (const { layer, x0, y0, x1, y1 } of shapes) {
    stream.shorts(RECORD.boundary);
    stream.shorts(RECORD.layer, layers[layer].numbers[0]);
    stream.shorts(RECORD.dataType, layers[layer].numbers[1]);
    stream.points(x0, y0, x1, y0, x1, y1, x0, y1, x0, y0);
    stream.shorts(RECORD.endElement);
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
    // GDSII reflects top to bottom first, and then rotates.
    if (orientation !== 'N') stream.shorts(RECORD.transform, orientation === 'S' ? 0 : REFLECTED);
    if (orientation === 'S' || orientation === 'FN') stream.reals(RECORD.angle, 180);
    stream.points(x, y);
    stream.shorts(RECORD.endElement);
  }
  stream.shorts(RECORD.endStructure);
}

class Stream {
  private buffer = new Uint8Array(1 << 16);
  private view = new DataView(this.buffer.buffer);
  private length = 0;

  constructor(private readonly scale: number) {}

  shorts(type: number, ...values: number[]): void {
    const at = this.record(type, 2 * values.length);
    values.forEach((value, k) => this.view.setUint16(at + 2 * k, value));
  }

  points(...coordinates: number[]): void {
    const at = this.record(RECORD.points, 4 * coordinates.length);
    coordinates.forEach((value, k) => this.view.setInt32(at + 4 * k, Math.round(value * this.scale)));
  }

  reals(type: number, ...values: number[]): void {
    const at = this.record(type, 8 * values.length);
    values.forEach((value, k) => this.view.setBigUint64(at + 8 * k, encodeReal(value)));
  }

  text(type: number, text: string): void {
    const bytes = new TextEncoder().encode(text).subarray(0, 512);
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
