import { encodeReal, RECORD } from '../../../server/src/formats/gds/records';

/** One record, with its data in the form that its type asks for. */
export function record(name: keyof typeof RECORD, ...values: (number | string)[]) {
  const kind = RECORD[name] & 255;
  const data = values.map((value) => {
    if (typeof value === 'string') return Buffer.from(value.padEnd(value.length + (value.length % 2), '\0'), 'latin1');
    const field = Buffer.alloc(kind === 5 ? 8 : kind === 3 ? 4 : 2);
    if (kind === 5) field.writeBigUInt64BE(encodeReal(Math.abs(value)) | (value < 0 ? 1n << 63n : 0n));
    else if (kind === 3) field.writeInt32BE(value);
    else field.writeUInt16BE(value);
    return field;
  });
  const whole = Buffer.concat([Buffer.alloc(4), ...data]);
  whole.writeUInt16BE(whole.length);
  whole.writeUInt16BE(RECORD[name], 2);
  return whole;
}

export const element = (kind: keyof typeof RECORD, ...records: Buffer[]) =>
  Buffer.concat([record(kind), ...records, record('endElement')]);
export const square = element(
  'box',
  record('layer', 5),
  record('boxType', 1),
  record('points', 0, 0, 10, 0, 10, 10, 0, 10, 0, 0),
);
export const refer = (name: string, ...records: Buffer[]) =>
  element('reference', record('referenceName', name), ...records, record('points', 1, 2));

export function stream(structures: Record<string, Buffer[]>, metres = 1e-9) {
  const bodies = Object.entries(structures).flatMap(([name, elements]) => [
    record('beginStructure'),
    record('structureName', name),
    ...elements,
    record('endStructure'),
  ]);
  return Buffer.concat([
    record('header', 600),
    record('units', metres * 1e6, metres),
    ...bodies,
    record('endLibrary'),
    Buffer.from('\0\0 padding'),
  ]);
}
