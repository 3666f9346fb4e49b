import { getOrMake } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { encodeReal } from './records';

const MOST_TEXT_BYTES = 65_530;

/** Records as they are written. Lengths are multiplied by the scale. */
export class Stream {
  private buffer = new Uint8Array(1 << 10);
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

  lengths(type: number, coordinates: number[]): void {
    const at = this.record(type, 4 * coordinates.length);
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
