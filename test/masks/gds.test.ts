import assert from 'node:assert/strict';
import fc from 'fast-check';
import { readGds } from '../../server/src/formats/gds/read';
import { encodeReal, RECORD } from '../../server/src/formats/gds/records';
import { writeGds } from '../../server/src/formats/gds/write';
import { namedLayers } from '../../server/src/formats/masks/layers';
import { Diagnostics, Refusal } from '../../server/src/model/diagnostic';
import { emptyCell } from '../../server/src/model/masks';
import { anyMasks, contents } from './arbitraries';

/** One record, with its data in the form that its type asks for. */
function record(name: keyof typeof RECORD, ...values: (number | string)[]) {
  const kind = RECORD[name] & 255;
  const data = values.map((value) => {
    if (typeof value === 'string') return Buffer.from(value.padEnd(value.length + (value.length % 2), '\0'));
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

const element = (kind: keyof typeof RECORD, ...records: Buffer[]) =>
  Buffer.concat([record(kind), ...records, record('endElement')]);
const square = element(
  'box',
  record('layer', 5),
  record('boxType', 1),
  record('points', 0, 0, 10, 0, 10, 10, 0, 10, 0, 0),
);
const refer = (name: string, ...records: Buffer[]) =>
  element('reference', record('referenceName', name), ...records, record('points', 1, 2));

function stream(structures: Record<string, Buffer[]>) {
  const bodies = Object.entries(structures).flatMap(([name, elements]) => [
    record('beginStructure'),
    record('structureName', name),
    ...elements,
    record('endStructure'),
  ]);
  return Buffer.concat([
    record('header', 600),
    record('units', 1e-3, 1e-9),
    ...bodies,
    record('endLibrary'),
    Buffer.from('\0\0 padding'),
  ]);
}

function read(bytes: Uint8Array) {
  const diagnostics = new Diagnostics();
  const masks = readGds('x.gds', bytes, diagnostics);
  return { cells: masks && contents(masks), codes: diagnostics.all.map(({ code }) => code) };
}

describe('GDSII', () => {
  it('reads back what it writes', () =>
    fc.assert(
      fc.property(anyMasks, (masks) => assert.deepEqual(read(writeGds(masks)), { cells: contents(masks), codes: [] })),
      { seed: 1 },
    ));

  it('expands arrays, and reads a structure that is defined after its use', () => {
    const array = element(
      'array',
      record('referenceName', 'a'),
      record('angle', -90),
      record('columnsAndRows', 2, 2),
      record('points', 0, 0, 40, 2, 0, 60),
    );
    assert.deepEqual(read(stream({ top: [array], a: [square] })).cells, [
      ['a', 'box L5D1 0 0 10 10'],
      ['top', 'call a E 0 0', 'call a E 20 1', 'call a E 0 30', 'call a E 20 31'],
    ]);
  });

  it('ends paths as their type says', () => {
    const path = (type: number) =>
      element(
        'path',
        record('layer', type),
        record('pathType', type),
        record('width', -4),
        record('beginExtension', 1),
        record('endExtension', 7),
        record('points', 0, 0, 10, 0),
      );
    assert.deepEqual(read(stream({ a: [0, 2, 4].map(path) })).cells, [
      ['a', 'box L0D0 0 -2 10 2', 'box L2D0 -2 -2 12 2', 'box L4D0 -1 -2 17 2'],
    ]);
  });

  it('draws one copy for all references of one magnification, down through the hierarchy', () => {
    const twice = refer('b', record('magnification', 2));
    assert.deepEqual(read(stream({ a: [square], b: [refer('a')], top: [twice, twice] })).cells!.slice(2), [
      ['a$2', 'box L5D1 0 0 20 20'],
      ['b$2', 'call a$2 N 2 4'],
      ['top', 'call b$2 N 1 2', 'call b$2 N 1 2'],
    ]);
  });

  it('warns of a missing structure, and refuses recursion', () => {
    assert.deepEqual(read(stream({ top: [refer('a')] })), {
      cells: [['a'], ['top', 'call a N 1 2']],
      codes: ['gds/missing-structure'],
    });
    assert.deepEqual(read(stream({ a: [refer('a')] })), { cells: undefined, codes: ['masks/recursion'] });
  });

  it('refuses an array of a billion before it expands it', () => {
    const array = element(
      'array',
      record('referenceName', 'a'),
      record('columnsAndRows', 32767, 32767),
      record('points', 0, 0, 1, 0, 0, 1),
    );
    assert.throws(() => read(stream({ top: [array] })), /over 5,000,000 calls/);
  });

  it('reads or refuses a damaged file, and never crashes', () => {
    const whole = stream({ a: [square], top: [refer('a', record('magnification', 2), record('angle', 30))] });
    for (let length = 0; length < whole.length - 10; length++)
      assert.throws(() => read(whole.subarray(0, length)), Refusal);
    fc.assert(
      fc.property(fc.nat(whole.length - 1), fc.nat(255), (at, byte) => {
        try {
          read(Uint8Array.from(whole).fill(byte, at, at + 1));
        } catch (error) {
          assert.ok(error instanceof Refusal, error as Error);
        }
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  it('refuses to write what 32 bits cannot hold', () => {
    const cells = [{ ...emptyCell('a'), shapes: [{ layer: 0, x0: 0, y0: 0, x1: 2 ** 31, y1: 1 }] }];
    assert.throws(() => writeGds({ unitsPerMicron: 1000, layers: namedLayers(['A']), cells }), /too large/);
  });

  it('gives every CIF layer numbers of its own', () =>
    assert.deepEqual(
      namedLayers(['NM', 'CMF', 'CM1', 'L1D0', 'L7D3']).map(({ numbers }) => numbers.join('/')),
      ['2/0', '49/0', '3/0', '1/0', '7/3'],
    ));
});
