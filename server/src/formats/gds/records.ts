import { Refusal } from '../../base/diagnostics/diagnostic';

/** The record types of the GDSII stream format, each with its data type in the low byte. */
export const RECORD = {
  header: 0x0002,
  beginLibrary: 0x0102,
  libraryName: 0x0206,
  units: 0x0305,
  endLibrary: 0x0400,
  beginStructure: 0x0502,
  structureName: 0x0606,
  endStructure: 0x0700,
  boundary: 0x0800,
  path: 0x0900,
  reference: 0x0a00,
  array: 0x0b00,
  text: 0x0c00,
  layer: 0x0d02,
  dataType: 0x0e02,
  width: 0x0f03,
  points: 0x1003,
  endElement: 0x1100,
  referenceName: 0x1206,
  columnsAndRows: 0x1302,
  node: 0x1500,
  textType: 0x1602,
  presentation: 0x1701,
  string: 0x1906,
  transform: 0x1a01,
  magnification: 0x1b05,
  angle: 0x1c05,
  pathType: 0x2102,
  property: 0x2b02,
  box: 0x2d00,
  boxType: 0x2e02,
  beginExtension: 0x3003,
  endExtension: 0x3103,
} as const;

/** The flag of a `transform` record that mirrors top to bottom, before any rotation. */
export const REFLECTED = 0x8000;

/** GDSII's reals have a sign, a power of 16 in excess 64, and 56 bits of fraction. Those we write are all positive. */
export function encodeReal(value: number): bigint {
  let exponent = 64;
  let fraction = value;
  for (; fraction >= 1; exponent++) fraction /= 16;
  for (; fraction < 1 / 16; exponent--) fraction *= 16;
  return (BigInt(exponent) << 56n) | BigInt(Math.round(fraction * 2 ** 56));
}

function decodeReal(bits: bigint): number {
  const size = (Number(BigInt.asUintN(56, bits)) / 2 ** 56) * 16 ** (Number((bits >> 56n) & 127n) - 64);
  return bits >> 63n ? -size : size;
}

export function isGds(bytes: Uint8Array): boolean {
  return bytes.length >= 6 && bytes[0] === 0 && (bytes[2] << 8) + bytes[3] === RECORD.header;
}

const UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
/** The format defines 60 kinds of record, and extensions to it ten more. */
const RECORD_KINDS = 70;
const TYPES_BY_KIND = new Map<number, number>(Object.values(RECORD).map((type) => [type >> 8, type]));

/** Steps through the records of a file. Throws a `Refusal` where they are damaged. */
export class Records {
  type = 0;
  start = 0;
  end = 0;
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    isWholeFile = true,
  ) {
    if (isWholeFile && !isGds(bytes))
      throw new Refusal('file/unreadable', bytes.length === 0 ? 'The file is empty.' : 'This is not a GDSII file.');
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  /** False at the end of the library; what follows that is padding. */
  next(): boolean {
    this.start = this.end;
    const length = this.start + 4 <= this.bytes.length ? this.view.getUint16(this.start) : 0;
    this.end += length;
    if (length < 4 || this.end > this.bytes.length) throw this.damage();
    const [kind, data] = [this.bytes[this.start + 2], this.bytes[this.start + 3]];
    if (kind >= RECORD_KINDS) throw this.damage('a record is of no known kind');
    this.type = TYPES_BY_KIND.get(kind) ?? (kind << 8) + data;
    // Writers confuse bit arrays with short integers, which do no harm: both are 16 bits.
    if (this.size > 0 && Math.max(2, data) !== Math.max(2, this.type & 255))
      throw this.damage('a record holds the wrong type of data');
    return this.type !== RECORD.endLibrary;
  }

  /** After the end of the library: whether another begins beyond the padding. */
  get hasSecondLibrary(): boolean {
    const rest = this.bytes.subarray(this.end);
    // A header's length is 6, whose first byte is zero too.
    return isGds(rest.subarray(Math.max(0, rest.findIndex((byte) => byte !== 0) - 1)));
  }

  damage(detail = ''): Refusal {
    return new Refusal(
      'file/unreadable',
      `The GDSII file is damaged or cut off at byte ${this.start}${detail && `: ${detail}`}.`,
    );
  }

  get size(): number {
    return this.end - this.start - 4;
  }

  short(index = 0): number {
    return this.view.getUint16(this.field(index, 2));
  }

  integer(index = 0): number {
    return this.view.getInt32(this.field(index, 4));
  }

  real(index = 0): number {
    return decodeReal(this.view.getBigUint64(this.field(index, 8)));
  }

  /** The format has only ASCII. Bytes that are not UTF-8 either are taken as Latin-1, which keeps names apart. */
  text(): string {
    const padded = this.bytes.subarray(this.start + 4, this.end);
    const bytes = padded.includes(0) ? padded.subarray(0, padded.indexOf(0)) : padded;
    try {
      return UTF8.decode(bytes);
    } catch {
      return new TextDecoder('latin1').decode(bytes);
    }
  }

  /** Of a `units` record. It is made whole where only rounding keeps it from that. */
  unitsPerMicron(): number {
    const units = 1e-6 / this.real(1);
    if (!(units > 1e-6 && units < 1e9)) throw this.damage('the database unit is not a sensible length');
    return Math.abs(Math.round(units) / units - 1) < 1e-6 ? Math.round(units) : units;
  }

  private field(index: number, size: number): number {
    if ((index + 1) * size > this.size) throw this.damage('a record is too short');
    return this.start + 4 + index * size;
  }
}
