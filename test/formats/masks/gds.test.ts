import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Diagnostics } from '../../../server/src/base/diagnostics/diagnostic';
import { readGdsLibrary } from '../../../server/src/formats/gds/library';
import { readGds } from '../../../server/src/formats/gds/read';
import { writeGds } from '../../../server/src/formats/gds/write';
import { namedLayers } from '../../../server/src/formats/masks/layers';
import { emptyCell } from '../../../server/src/formats/masks/masks';
import { trials } from '../../support/properties';
import { anyMasks, contents } from './arbitraries';
import { element, record, refer, square, stream } from './streams';

function read(bytes: Uint8Array) {
  const diagnostics = new Diagnostics();
  const masks = readGds('x.gds', bytes, diagnostics);
  return { cells: masks && contents(masks), codes: diagnostics.all.map(({ code }) => code) };
}

describe('GDSII', () => {
  it('property: reads back what it writes', () =>
    fc.assert(
      fc.property(anyMasks, (masks) => assert.deepEqual(read(writeGds(masks)), { cells: contents(masks), codes: [] })),
      trials(100),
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

  const points = record('points', 0, 0, 1, 0, 0, 1);
  for (const [what, elements] of Object.entries({
    'an element has no layer': [element('boundary', points)],
    'an element has no start': [record('layer', 1), points, record('endElement')],
    'a reference names no structure': [element('reference', points)],
    'an array has no columns or no rows': [
      element('array', record('referenceName', 'b'), record('columnsAndRows', 0, 2), points),
    ],
    'a record is of no known kind': [Buffer.from([0, 4, 0x99, 0])],
    'a record holds the wrong type of data': [element('boundary', Buffer.from([0, 8, 0x0d, 3, 0, 0, 0, 7]), points)],
  })) {
    it(`refuses a file in which ${what}`, () =>
      assert.throws(() => read(stream({ a: elements })), new RegExp(`at byte \\d+: ${what}`)));
  }

  it('refuses a database unit that is missing or zero, in a library too', () => {
    const [head, rest] = [record('header', 600), stream({ a: [square] }).subarray(26)];
    assert.throws(() => read(Buffer.concat([head, rest])), /does not give its database unit/);
    const zero = Buffer.concat([head, record('units', 1, 1).fill(0, 4), rest]);
    assert.throws(() => readGdsLibrary(zero), /not a sensible length/);
  });

  it('mirrors by flags that are typed as a number, and keeps names apart that are not UTF-8', () => {
    const mirrored = refer('\xe4', Buffer.from([0, 6, 0x1a, 2, 0x80, 0]));
    assert.deepEqual(read(stream({ '\xe4': [], '\xf6': [], 'top\0junk': [square, mirrored, refer('\xf6')] })), {
      cells: [['ä'], ['ö'], ['top', 'box L5D1 0 0 10 10', 'call ä FS 1 2', 'call ö N 1 2']],
      codes: [],
    });
  });

  it('refuses to write a name that no record holds, or a top cell that a library would replace', () => {
    const masksOf = (...cells) => ({ unitsPerMicron: 1000, layers: [], cells });
    assert.throws(() => writeGds(masksOf(emptyCell('加'.repeat(22_000)))), /too long/);
    const library = readGdsLibrary(stream({ top: [square], gate: [refer('top')] }));
    assert.throws(() => writeGds(masksOf(emptyCell('gate'), emptyCell('top')), [library]), /needs another name/);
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
