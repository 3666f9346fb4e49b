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
  reference: 0x0a00,
  text: 0x0c00,
  layer: 0x0d02,
  dataType: 0x0e02,
  points: 0x1003,
  endElement: 0x1100,
  referenceName: 0x1206,
  textType: 0x1602,
  string: 0x1906,
  transform: 0x1a01,
  angle: 0x1c05,
} as const;

/** GDSII's reals have a sign, a power of 16 in excess 64, and 56 bits of fraction. Ours are all positive. */
export function encodeReal(value: number): bigint {
  let exponent = 64;
  let fraction = value;
  for (; fraction >= 1; exponent++) fraction /= 16;
  for (; fraction < 1 / 16; exponent--) fraction *= 16;
  return (BigInt(exponent) << 56n) | BigInt(Math.round(fraction * 2 ** 56));
}

export function decodeReal(bits: bigint): number {
  return (Number(BigInt.asUintN(56, bits)) / 2 ** 56) * 16 ** (Number((bits >> 56n) & 127n) - 64);
}
