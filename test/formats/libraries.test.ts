import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../server/src/base/source';
import { readLef } from '../../server/src/formats/lef/read';
import { writeLef } from '../../server/src/formats/lef/write';
import { readLiberty } from '../../server/src/formats/liberty/read';
import { readSettings } from '../../server/src/formats/settings/settings';
import { decodeText } from '../../server/src/formats/text';
import { builtInProcess } from '../../server/src/frontend/library/built-in';
import { Catalogue } from '../../server/src/frontend/library/catalogue';
import { problems } from '../support/host';

function read(reader, text) {
  const diagnostics = new Diagnostics();
  const result = reader(
    Array.isArray(text) ? text.map((one) => new SourceFile('f', one)) : new SourceFile('f', text),
    diagnostics,
  );
  return {
    result,
    problems: problems({ diagnostics }),
    messages: diagnostics.all.map(({ message }) => message).join(),
  };
}

describe('decoding text', () => {
  const text = 'module m; // µ\r\nendmodule';
  const utf16 = Buffer.from(text, 'utf16le');
  const forms = {
    'a byte-order mark': Buffer.from(`\ufeff${text}`),
    'UTF-16': Buffer.concat([Buffer.from([0xff, 0xfe]), utf16]),
    'big-endian UTF-16 with no mark': Buffer.from(utf16).swap16(),
    'a legacy code page and Ctrl-Z': Buffer.from(`${text}\x1a`, 'latin1'),
    gzip: gzipSync(text),
  };
  for (const [name, bytes] of Object.entries(forms)) it(`takes ${name}`, () => assert.equal(decodeText(bytes), text));

  it('refuses binary and cut-off gzip', () => {
    assert.throws(() => decodeText(Buffer.from([127, 69, 76, 70, 2, 1, 0, 0, 1])), /binary/);
    assert.throws(() => decodeText(gzipSync(text).subarray(0, 20)), /cut off/);
  });
});

describe('LEF', () => {
  const technology = `VERSION 5.8; UNITS DATABASE MICRONS 2000 ; END UNITS
    BEGINEXT "x" anything ; at all ENDEXT
    NONDEFAULTRULE wide LAYER m1 WIDTH 9 ; END m1 END wide
    LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.2 0.3 ; WIDTH 0.1 ; # not WIDTH 7 ;
      SPACINGTABLE PARALLELRUNLENGTH 0 1 WIDTH 0 0.12 0.12 WIDTH 3 0.12 0.5 ; SPACING 0.9 RANGE 3 9 ; AREA 0.05 ;
      PROPERTY LEF58_X "END m1 ;" ; END m1
    LAYER v1 TYPE CUT ; SPACING 0.1 ; SPACING 0.2 AREA 0.02 ; END v1
    LAYER m2 type routing ; direction vertical ; PITCH 0.2 ; WIDTH 0.1 ; END m2
    VIARULE r GENERATE LAYER m1 ; ENCLOSURE 0.02 0 ; LAYER m2 ; ENCLOSURE 0 0.02 ; LAYER v1 ; RECT -0.05 -0.05 0.05 0.05 ; END r`;
  const cells = `MACRO C CLASS CORE ; ORIGIN 0.5 0 ; SIZE 1 BY 2 ;
    PIN Y DIRECTION OUTPUT TRISTATE ; PORT LAYER m1 ; POLYGON 0 0 0.2 0 0.2 0.1 0.1 0.1 0.1 0.3 0 0.3 ; END END Y
    OBS LAYER m2 ; RECT MASK 1 ( 0 0 ) ( 0.1 0.1 ) ; END END C`;

  it('reads several files in any order, with polygons, tables, via rules and unknown blocks', () => {
    const { result, problems } = read(readLef, [cells, technology]);
    assert.deepEqual(problems, []);
    const { rules, ...plain } = result.layers[0];
    assert.deepEqual([rules.spacing(), rules.spacing(7000, 3000)], [240, 1800]);
    assert.deepEqual(plain, {
      name: 'm1',
      kind: 'routing',
      horizontal: true,
      pitch: 600,
      width: 200,
      spacing: 240,
      area: 200_000,
    });
    assert.deepEqual(result.vias[0].top, { layer: 2, x0: -100, y0: -140, x1: 100, y1: 140 });
    const [pin] = result.macros.get('C').pins;
    assert.ok(pin.threeState);
    assert.deepEqual(pin.shapes, [
      { layer: 0, x0: 1000, y0: 0, x1: 1400, y1: 200 },
      { layer: 0, x0: 1000, y0: 200, x1: 1200, y1: 600 },
    ]);
  });

  it('gives one error for a lost semicolon or END, or a misspelt word, and reads the next macro', () => {
    for (const [from, to, line] of [
      ['SIZE 1 BY 2 ;', 'SIZE 1 BY 2', 2],
      ['( 0.1 0.1 ) ;', '( 0.1 0.1 ) RECT 1 1 2 2 ;', 3],
      ['OUTPUT', 'OUTPOT', 2],
      ['END C', '', 4],
      ['END Y', 'END', 3],
    ]) {
      const { result, problems } = read(readLef, [
        technology,
        `${cells.replace(from, to)}\nMACRO D SIZE 1 BY 1 ; END D`,
      ]);
      assert.deepEqual([problems, [...result.macros.keys()]], [[`${line} lef/syntax`], ['D']], to);
    }
  });

  it('takes spacings by range and from a table of two widths, other bus brackets, and supplies with no USE', () => {
    const { result, problems } = read(readLef, [
      `BUSBITCHARS "<>" ; LAYER a TYPE ROUTING ; SPACING 0.3 RANGE 0 2 ; SPACING 0.6 RANGE 2 9 ; WIDTH 0.2 ; END a
      LAYER b TYPE ROUTING ; SPACINGTABLE TWOWIDTHS WIDTH 0 0.15 0.2 WIDTH 1 PRL 2 0.2 0.4 ; END b
      MACRO M SIZE 1 BY 1 ; PIN D<1> END D<1> PIN VPWR END VPWR PIN gnd! END gnd! PIN VCC USE SIGNAL ; END VCC END M`,
    ]);
    assert.deepEqual([problems, result.layers.map(({ spacing }) => spacing)], [[], [300, 150]]);
    assert.deepEqual(
      result.macros.get('M').pins.map(({ name, supply }) => supply ?? name),
      ['D[1]', 'power', 'ground', 'VCC'],
    );
  });

  it('refuses a huge array or polygon', () => {
    for (const figure of ['RECT ITERATE 0 0 1 1 DO 9000 BY 9000 STEP 1 1', `POLYGON ${'0 0 1 1 '.repeat(2000)}`])
      assert.deepEqual(read(readLef, [`MACRO M OBS LAYER m ; ${figure} ; END END M`]).problems, ['1 file/limit']);
  });

  it('reads back what it writes', () => {
    const { technology: own } = builtInProcess();
    const text = writeLef(own, [...own.macros.values()]);
    const { result } = read(readLef, [text]);
    assert.equal(result.macros.size, own.macros.size);
    assert.equal(writeLef(result, [...result.macros.values()]), text);
  });

  it('names the line of a bad, cut-off or wrong file', () => {
    assert.deepEqual(read(readLef, [cells.replace('( 0.1 0.1 )', 'x')]).problems, ['3 lef/syntax']);
    assert.match(read(readLef, [cells.slice(0, cells.indexOf('OBS'))]).messages, /cut off/);
    assert.deepEqual(read(readLef, ['module m; endmodule']).problems, ['1 file/unreadable']);
  });
});

describe('Liberty', () => {
  const pins = (names) => `pin (${names}) { direction : input }`;
  const text = `/* { */ library (l) {
    type (pair) { bit_from : 1 ; bit_to : 0 ; }
    cell (AOI_1) { ${pins('A, B, C, D')} pin (Y) { direction : output
      function : (A B + C D)'
      timing () { values ("}", \\
       "1") ; } } }
    cell ("AOI_4") { area : 3 ; ${pins('A, B, C, D')} pin (Y) { direction : "output" ; function : "!(A&B) * !(C&D)" ; } }
    cell (MUX) { ${pins('A, B, S')} pin (Y) { direction : output ; function : A S' + B S ; } }
    cell (RAM) { pg_pin (VDD) { } bus (D) { bus_type : pair ; direction : input ; } }
  }`;

  it('reads loose syntax, and finds families and symmetric pins from the functions', () => {
    const { result, problems } = read(readLiberty, text);
    assert.deepEqual(problems, []);
    const type = (name) => new Catalogue(undefined, result).find(name)!;
    assert.equal(type('AOI_1').family, type('AOI_4').family);
    assert.deepEqual(
      type('AOI_1').pins.map(({ role }) => role),
      [0, 0, 0, 0, 4],
    );
    assert.deepEqual(
      type('MUX').pins.map(({ role }) => role),
      [0, 1, 2, 3],
    );
    assert.deepEqual(type('RAM').ports, [
      { name: 'D', pins: [0, 1] },
      { name: 'VDD', pins: [] },
    ]);
  });

  it('takes ranges of bits, comments within a statement, and directions in capitals', () => {
    const { result, problems } = read(
      readLiberty,
      `library (l) { type (t) { bit_from : 2 ; bit_to : 0 } cell (/* c */ M) { timing () { // }
        } bus (D) { bus_type : t ; pin (D[2:1]) { direction : /* c */ OUTPUT ; } pin (D[0]) { direction : input } } } }`,
    );
    assert.deepEqual(problems, []);
    assert.deepEqual(
      result[0].pins.map(({ name, direction }) => `${result[0].name} ${name} ${direction}`),
      ['M D[0] input', 'M D[1] output', 'M D[2] output'],
    );
  });

  it('names a lost brace, an unknown direction, a huge bus and an include', () => {
    const found = (from, to) => read(readLiberty, text.replace(from, to)).problems;
    assert.deepEqual(found('B S ; } }', 'B S ; }'), ['9 liberty/syntax']);
    assert.deepEqual(found('"output"', 'outptu'), ['7 liberty/syntax']);
    assert.deepEqual(found('bit_from : 1', 'bit_from : 99999999'), ['9 liberty/syntax']);
    assert.deepEqual(found('type (pair)', 'include_file (more.lib); type (pair)'), ['1 liberty/syntax']);
  });

  it('passes over groups and functions that nest deeply', () => {
    const deep = `${'g () { '.repeat(50_000)}${'}'.repeat(50_000)}`;
    const { result, problems } = read(readLiberty, text.replace("A S' + B S ;", `"${'('.repeat(50_000)}" ; ${deep}`));
    assert.deepEqual(problems, []);
    assert.equal(new Catalogue(undefined, result).find('MUX')!.pins.length, 4);
  });

  it('names the line of a cut-off or wrong file', () => {
    assert.deepEqual(read(readLiberty, text.slice(0, text.indexOf('bus (D)'))).problems, ['9 liberty/syntax']);
    assert.deepEqual(read(readLiberty, 'VERSION 5.8 ;').problems, ['1 file/unreadable']);
  });
});

describe('slicewright.json', () => {
  it('takes comments, and points at bad values and unknown keys', () => {
    assert.equal(read(readSettings, '// mine\n{ "top": "alu", }').result.settings.top, 'alu');
    const { problems, messages } = read(readSettings, '{\n"layout": {\n"aspect": "wide",\n"layer": 3 } }');
    assert.deepEqual(problems, ['3 settings/invalid', '4 settings/unknown-key']);
    assert.match(messages, /Did you mean layers\?/);
    assert.deepEqual(read(readSettings, '{\n"top" "alu" }').problems, ['2 settings/invalid']);
  });
});
