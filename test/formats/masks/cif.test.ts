import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Diagnostics } from '../../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../../server/src/base/source';
import { readCif } from '../../../server/src/formats/cif/read';
import { writeCif } from '../../../server/src/formats/cif/write';
import { cellBounds, emptyCell } from '../../../server/src/formats/masks/masks';
import { readMasks } from '../../../server/src/tools/job/mask-files';
import { masksScene } from '../../../server/src/view/masks-scene';
import { hostWith, problems, scratch } from '../../support/host';
import { trials } from '../../support/properties';
import { anyMasks, contents } from './arbitraries';

function read(content: string | Uint8Array) {
  const path = join(scratch(), 'chip.cif');
  writeFileSync(path, content);
  const diagnostics = new Diagnostics();
  return { masks: readMasks(path, hostWith({}), diagnostics)!, problems: problems({ diagnostics }) };
}

function cellsOf(text: string | Uint8Array) {
  const { masks, problems: found } = read(text);
  assert.deepEqual(found, []);
  return contents(masks);
}

describe('CIF', () => {
  it('property: reads back what it writes', () =>
    fc.assert(
      fc.property(anyMasks, (masks) => {
        assert.deepEqual(
          contents(readCif(new SourceFile('x.cif', writeCif(masks)), new Diagnostics())!),
          contents(masks),
        );
      }),
      trials(100),
    ));

  it('takes small letters and commas for blanks, and skips nested comments', () =>
    assert.deepEqual(cellsOf('(a (nested;) one)Layer NM; Box 4 (long) 2, at 1,-1;;LNP;B2 4 0 0 0 1; End'), [
      ['chip', 'box NM -10 -20 30 0', 'box NP -20 -10 20 10'],
    ]));

  it('scales a symbol and the offsets of its calls, and finds symbols that are defined later', () =>
    assert.deepEqual(cellsOf('DS1 10/2; 9 top; C2 T 1 0 R 0 1 M Y T 0 4; DF; DS2 1 4; L A; B 1 4 0 0; DF; C1; E'), [
      ['C2', 'box A -1.25 -5 1.25 5'],
      ['top', 'call C2 FE 0 150'],
    ]));

  it('reads wires, polygons, flashes and slanted boxes', () => {
    const { masks } = read(
      'L A; W 2 0 0 10 0; 98 0; W 2 0 0 10 0 10 5; P 0 0 0 3 3 3 3 0 0 0; R 20 50 50; B 10 10 0 0 3 4; E',
    );
    const [, ...found] = contents(masks)[0];
    assert.deepEqual(found.slice(0, 4), [
      'box A -10 -10 110 10',
      'box A 0 0 30 30',
      'polygon A 0 -10 0 10 90 10 90 50 110 50 110 -10',
      'polygon A 10 -70 70 10 -10 70 -70 -10',
    ]);
    assert.deepEqual(cellBounds(masks).get('chip'), { x0: -70, y0: -70, x1: 600, y1: 600 });
  });

  it('draws a copy of a symbol that is called at a slant', () =>
    assert.deepEqual(cellsOf('DS 1; L A; B 10 10 0 0; DF; C 1 R 3 4 T 1 1; E').slice(1), [
      ['C1$2', 'polygon A 10 -70 70 10 -10 70 -70 -10'],
      ['chip', 'call C1$2 N 10 10'],
    ]));

  it('reads the labels of Magic, KLayout and the Berkeley tools', () =>
    assert.deepEqual(
      cellsOf(
        `L A; 94 a 1 2; 94 b 1 2 B; 94 "c d" 1,2 0.5; 95 e 8 8 1 2 B; 4N f 1 2; 2A "g" T 1 2; 94 h i 1 2; 0V 1 1 2 2; E`,
      )[0].slice(1),
      ['A a', 'A c d', 'A f', 'A g', 'A h i', 'B b', 'B e'].map((label) => `label ${label} 10 20`),
    ));

  it("reads KLayout's quoted labels, and leaves comments out of names and labels", () =>
    assert.deepEqual(
      cellsOf(String.raw`DS 1; 9 größe (a cell); L Métal; 94 '\302\265;it\'s' 1,2 0; 94 a 1 2 (the pin); DF; E`),
      [['größe', 'label Métal a 10 20', "label Métal µ;it's 10 20"]],
    ));

  it('warns of commands after the end', () =>
    assert.deepEqual(read('L A; B 2 2 0 0;\nE\nDS 2; B 4 4 0 0; DF; E').problems, ['2 cif/early-end']));

  for (const command of ['L A', 'P 0 0 4 0 0 4', 'W 2 0 0 4 0', '94 a 0 0', '9 name', 'DS 1; DF']) {
    it(`loses no box to a missing semicolon after ${command}`, () =>
      assert.deepEqual(read(`L A;\n${command}\nB 2 2 0 0;\nE`).problems, ['2 cif/syntax']));
  }

  it('gives a number to another symbol after DD, and keeps the names apart', () =>
    assert.deepEqual(cellsOf('DS 1; 9 a; DF; C 1; DD 1; DS 1; 9 a; DF; C 1; E').at(-1), [
      'chip',
      'call a N 0 0',
      'call a$2 N 0 0',
    ]));

  it('takes the largest of several uncalled symbols for the top', () =>
    assert.equal(cellsOf('DS 1; L A; B 8 8 0 0; DF; DS 2; L A; B 2 2 0 0; DF; E').at(-1)![0], 'C1'));

  it('ignores whatever follows the end', () =>
    assert.equal(cellsOf(Buffer.from('L A; B 2 2 0 0; E\n\0\xff(;B\0junk', 'latin1'))[0].length, 2));

  it('knows where cells, calls and labels are written', () => {
    const { cells } = read('DS 1;\nDF;\nDS 2;\n  C 1;\n  94 a 0 0;\nDF;\nE').masks;
    const top = cells[1];
    assert.deepEqual(
      [top, top.calls[0], top.labels[0]].map(({ source }) => [source!.line, source!.column, source!.endLine]),
      [
        [3, 1, 6],
        [4, 3, 4],
        [5, 3, 5],
      ],
    );
  });

  const deep = Array.from({ length: 300 }, (_, k) => `DS ${k + 1}; C ${k + 2}; DF;`).join('');
  const slanted = Array.from(
    { length: 60 },
    (_, k) => `DS ${k + 1}; C ${k + 2} R ${k + 2} 1; C ${k + 2} R 1 ${k + 3}; DF;`,
  ).join('');
  for (const [what, text, expected] of [
    ['an empty file', '', ['1 file/unreadable']],
    ['a file that is cut off', 'DS 1;\nL A;\nB 2 2', ['3 cif/syntax']],
    ['each bad command', 'L A;\nB 2 2 0;\nP 1;\nC 1 T 3;\nQ;\nE', [2, 3, 4, 5].map((line) => `${line} cif/syntax`)],
    ['a command in small letters', 'L A;\nb 4 2 0 0;\nE', ['2 cif/syntax']],
    ['a shape with no layer', '\nB 2 2 0 0; E', ['2 cif/syntax']],
    ['an open comment', '\n( L A; E', ['2 cif/syntax']],
    ['a definition with no end', '\nDS 1;\nE', ['2 cif/syntax']],
    ['a scale of zero', 'DS 1 1 0; DF; E', ['1 cif/syntax']],
    ['an undefined symbol', '\nC 7; E', ['2 cif/undefined-symbol']],
    ['recursion', 'DS 1; C 2; DF;\nDS 2; C 1; DF; C 1; E', ['2 masks/recursion']],
    ['deep nesting', `${deep}DS 301; DF; E`, ['1 file/limit']],
    ['slanted calls that multiply without end', `${slanted}DS 61; DF; E`, ['1 file/limit']],
    ['a huge number', `L A; B 2 2 ${'9'.repeat(400)} 0; E`, ['1 file/limit']],
  ] as const) {
    it(`refuses ${what}`, () => assert.deepEqual(read(text), { masks: undefined, problems: expected }));
  }

  it('keeps layers apart whose names CIF cannot tell apart', () => {
    const layers = ['m.1', 'M1'].map((name) => ({ name, numbers: [0, 0] as [number, number] }));
    const shapes = [0, 1].map((layer) => ({ layer, x0: 0, y0: 0, x1: 2, y1: 2 }));
    assert.equal(
      read(writeCif({ unitsPerMicron: 1000, layers, cells: [{ ...emptyCell('a;E'), shapes }] })).masks.layers.length,
      2,
    );
  });
});

describe('a scene of masks', () => {
  it('keeps the hierarchy, and stacks known layers from the well up', () => {
    const { masks } = read(
      'DS 1; L CM1; B 2 2 1 1; L CPG; B 2 2 1 1; L CWN; B 2 2 1 1; DF; DS 2; L X; B 2 2 0 0; DF; C 1 M X; C 1 T 5 0; E',
    );
    const { layers, symbols, bounds, sources, figures } = masksScene(masks, 'chip');
    assert.deepEqual(
      layers.map(({ name }) => name),
      ['CWN', 'CPG', 'CM1'],
    );
    assert.deepEqual(
      symbols.map(({ calls }) => calls),
      [[], [0, 4, 0, 0, 0, 0, 0, 50, 0, 1]],
    );
    assert.deepEqual([bounds, sources!.length, figures.at(-1)!.value], [{ x0: -20, y0: 0, x1: 70, y1: 20 }, 2, 2]);
  });

  it('tells of what it does not follow, once for each extension, and not of remarks', () => {
    const lines = [
      'DS 1; 91 name; 1 message; L A; B 2 2 0 0; DF;',
      '0 cells.cif;',
      '0 more.cif;',
      '0A 1 4 4 10 10;',
      '98 7;',
    ];
    const rest = ['C 1 R 0 0;', 'L A; B 2 2 0 0 0 0;', 'DS 3; DF; DS 2; C 3; DF; DD 3;', 'DD 1; E'];
    assert.deepEqual(
      read([...lines, ...rest].join('\n')).problems,
      [2, 4, 5, 6, 7, 8].map((line) => `${line} cif/ignored`),
    );
  });

  it('takes a plotted label through all of its steps', () =>
    assert.deepEqual(cellsOf('L A; 2 "x" T 1 2 R 0 1 M X T 10 0; E'), [['chip', 'label A x 120 10']]));
});
