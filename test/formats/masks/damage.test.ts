import assert from 'node:assert/strict';
import fc from 'fast-check';
import { attempt, Diagnostics } from '../../../server/src/base/diagnostics/diagnostic';
import { SourceFile, wholeFile } from '../../../server/src/base/source';
import { readCif } from '../../../server/src/formats/cif/read';
import { writeCif } from '../../../server/src/formats/cif/write';
import { readGdsLibrary } from '../../../server/src/formats/gds/library';
import { readGds } from '../../../server/src/formats/gds/read';
import { writeGds } from '../../../server/src/formats/gds/write';
import type { Masks } from '../../../server/src/formats/masks/masks';
import { declaredInterfaces } from '../../../server/src/tools/rsg/engine/sample';
import { masksScene } from '../../../server/src/view/masks-scene';
import { writeSvg } from '../../../server/src/view/svg/write';
import { mutated, mutatedBytes, trials } from '../../support/properties';
import { contents } from './arbitraries';
import { element, record, refer, square, stream } from './streams';

const CIF = `(every form (of command));
DS 1 10 4; 9 leaf; L CM1; B 40 20 20 10; B 40 20 0 0 3 4; P 0 0 30 0 0 30;
L CPG; 98 1; W 4 0 0 20 0 20 20 0 5; R 8 4 4; 94 'a b' 1 2 CM1; 95 c 2 2 4 4; 2 "d" T 1 1; DF;
DS 2; 9 pair; C 1; C 1 M X R 0 1 T 100 0; C 3 R 1 1; 94 1 50 0; DF;
DS 3; L L7D3; B 2 2 1 1; DF;
C 2; DD 2; DS 2; C 1 M Y; DF; C 2 T 5 5;
E`;

const path = (type: number) =>
  element(
    'path',
    record('layer', 1),
    record('pathType', type),
    record('width', 4),
    record('endExtension', 3),
    record('points', 0, 0, 20, 0, 20, 20),
  );
const GDS = stream({
  a: [square, path(1), path(4), element('text', record('layer', 2), record('points', 1, 1), record('string', '12'))],
  b: [
    element(
      'array',
      record('referenceName', 'a'),
      record('columnsAndRows', 2, 2),
      record('points', 0, 0, 80, 0, 0, 80),
    ),
  ],
  top: [refer('b'), refer('a', record('transform', 0x8000), record('magnification', 2), record('angle', 30))],
});

const boxesOf = (masks: Masks) => contents(masks).map((lines) => lines.filter((line) => line.startsWith('box')).length);

/** Either there is an error, or every writer takes the result, and what they write can be read. */
function assertReadOrRefused(read: (diagnostics: Diagnostics) => Masks | undefined) {
  const diagnostics = new Diagnostics();
  const masks = attempt(diagnostics, wholeFile('x'), () => read(diagnostics));
  assert.equal(diagnostics.hasErrors, !masks);
  if (!masks || masks.cells.some(({ calls }) => calls.length > 1000)) return;
  declaredInterfaces(masks, 'x', diagnostics);
  assert.doesNotMatch([...writeSvg([masksScene(masks, 'x')])].join(''), /="[^">]*(NaN|Infinity|undefined)[^">]*"[ />]/);
  assert.deepEqual(boxesOf(readCif(new SourceFile('x', writeCif(masks)), diagnostics)!), boxesOf(masks));
  const bytes = attempt(diagnostics, wholeFile('x'), () => writeGds(masks));
  if (bytes) assert.deepEqual(boxesOf(readGds('x', bytes, diagnostics)!).sort(), boxesOf(masks).sort());
}

describe('damaged masks', () => {
  it('property: CIF is read or refused', () =>
    fc.assert(
      fc.property(mutated(CIF), (text) => assertReadOrRefused((found) => readCif(new SourceFile('x', text), found))),
      trials(500),
    ));

  it('property: GDSII is read or refused, as a layout and as a library', () =>
    fc.assert(
      fc.property(mutatedBytes(GDS), (bytes) => {
        assertReadOrRefused((found) => readGds('x', bytes, found));
        const cells = [{ name: 'chip', shapes: [], labels: [], calls: [] }];
        attempt(new Diagnostics(), wholeFile('x'), () =>
          writeGds({ unitsPerMicron: 1000, layers: [], cells }, [readGdsLibrary(bytes)]),
        );
      }),
      trials(1000),
    ));

  it('refuses a file that is cut off anywhere', () => {
    const isRefused = (read: (diagnostics: Diagnostics) => unknown) => {
      const diagnostics = new Diagnostics();
      return !attempt(diagnostics, wholeFile('x'), () => read(diagnostics)) && diagnostics.all.length === 1;
    };
    for (let length = 0; length <= CIF.length; length++)
      assert.equal(
        isRefused((found) => readCif(new SourceFile('x', CIF.slice(0, length)), found)),
        length < CIF.length,
      );
    const end = GDS.indexOf(record('endLibrary'), -20) + 4;
    for (let length = 0; length <= end; length++)
      assert.equal(
        isRefused((found) => readGds('x', GDS.subarray(0, length), found)),
        length < end,
      );
  });
});
