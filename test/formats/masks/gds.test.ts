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

  it('writes a path of 5,000 points back, in pieces that share a segment', () => {
    const stairs = Array.from({ length: 5000 }, (_, k) => [20 * ((k + 1) >> 1), 20 * (k >> 1)]).flat();
    const path = element('path', record('layer', 1), record('width', 4), record('points', ...stairs));
    const written = writeGds(readGds('x.gds', stream({ a: [path] }), new Diagnostics()));
    const { polygons } = readGds('x.gds', written, new Diagnostics()).cells[0];
    const areaOf = ({ points }) =>
      Math.abs(points.reduce((all, { x, y }, k) => all + x * points.at(k - 1).y - y * points.at(k - 1).x, 0)) / 2;
    const segments = 4999 + polygons.length - 1;
    assert.equal(
      polygons.reduce((all, one) => all + areaOf(one), 0),
      segments * 20 * 4,
    );
  });

  it("keeps a label's turn, size and anchor, also in a magnified copy", () => {
    const look = [
      record('presentation', 5),
      record('transform', 0x8000),
      record('magnification', 0.25),
      record('angle', -90),
    ];
    const label = element('text', record('layer', 1), ...look, record('points', 0, 0), record('string', 'x'));
    const turned = refer('a', record('transform', 0x8000), record('magnification', 2), record('angle', 30));
    const written = writeGds(readGds('x.gds', stream({ a: [square, label], top: [turned] }), new Diagnostics()));
    const { cells } = readGds('x.gds', written, new Diagnostics());
    const letteringIn = (name) => cells.find((cell) => cell.name === name).labels[0].lettering;
    assert.deepEqual(letteringIn('a'), { presentation: 5, size: 0.25, isReflected: true, angle: 270 });
    const { size, ...rest } = letteringIn('a$2');
    assert.deepEqual([size.toFixed(9), rest], ['0.500000000', { presentation: 5, isReflected: false, angle: 120 }]);
  });

  describe('libraries', () => {
    const calling = (...names) => ({
      unitsPerMicron: 1000,
      layers: [],
      cells: [
        ...names.map(emptyCell),
        { ...emptyCell('top'), calls: names.map((cell) => ({ cell, orientation: 'N', x: 3, y: 0 })) },
      ],
    });
    const merged = (names, ...libraries) => read(writeGds(calling(...names), libraries.map(readGdsLibrary))).cells;
    const wire = element('path', record('layer', 1), record('width', 2), record('points', 0, 0, 8, 0));

    it('are merged on a grid that holds them all, and the masks', () => {
      const coarse = stream({ a: [square, wire, refer('inner')], inner: [] }, 5e-9);
      const expected = [['inner'], ['a', 'box L1D0 0 -5 40 5', 'box L5D1 0 0 50 50', 'call inner N 5 10']];
      assert.deepEqual(merged(['a'], coarse), [...expected, ['top', 'call a N 3 0']]);
      assert.deepEqual(merged(['a', 'b'], coarse, stream({ b: [square] }, 2e-9)).slice(0, 3), [
        ...expected,
        ['b', 'box L5D1 0 0 20 20'],
      ]);
    });

    it('keep their own callees where those differ under one name', () => {
      const first = stream({ a: [refer('via'), refer('same')], via: [wire], same: [square] });
      const second = stream({ b: [refer('via'), refer('same')], via: [square], same: [square] });
      const cells = Object.fromEntries(merged(['a', 'b'], first, second).map(([name, ...rest]) => [name, rest]));
      assert.deepEqual(cells.a, ['call via$2 N 1 2', 'call same N 1 2']);
      assert.deepEqual([cells.via$2, cells.via], [['box L1D0 0 -1 8 1'], ['box L5D1 0 0 10 10']]);
      assert.throws(() => merged(['a'], stream({ a: [refer('a')] })), /calls itself/);
    });
  });

  const path = (...more) => element('path', record('layer', 1), ...more, record('points', 0, 0, 9, 0));
  for (const [what, bytes] of Object.entries({
    'a property': stream({ a: [path(record('property', 1))] }),
    'a node': stream({ a: [square, element('node', record('layer', 1), points)] }),
    'an unknown type of path': stream({ a: [path(record('pathType', 3))] }),
    'an absolute angle': stream({ a: [square], b: [refer('a', record('transform', 2))] }),
    'a magnified absolute width': stream({
      a: [path(record('width', -2))],
      b: [refer('a', record('magnification', 2))],
    }),
    'a reference with several points': stream({ a: [square], b: [refer('a', points)] }),
    'a unit off the nanometre grid': stream({ a: [square] }, 25.4e-9),
    'a second library': Buffer.concat([stream({ a: [square] }).subarray(0, -8), stream({ b: [square] })]),
  }))
    it(`tells of ${what}`, () => assert.deepEqual(read(bytes).codes, ['gds/ignored']));
});
