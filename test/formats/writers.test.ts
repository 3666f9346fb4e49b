import assert from 'node:assert/strict';
import { layoutScene } from '../../server/src/flow/scene';
import { writeDef } from '../../server/src/formats/def/write';
import { readGdsLibrary } from '../../server/src/formats/gds/library';
import { writeGds } from '../../server/src/formats/gds/write';
import { masksOf } from '../../server/src/formats/masks/from-database';
import { writeSvg } from '../../server/src/view/svg/write';
import { layOutText } from '../support/host';

const AWKWARD =
  'module m (a, \\a[0] , y); input [1:0] a; input \\a[0] ; output y; nand \\<script>&"#; (y, a[0], a[1], \\a[0] ); endmodule';

describe('writers', () => {
  it('keeps names in DEF, and a bracketed scalar apart from a bus bit', async () => {
    const def = writeDef((await layOutText(AWKWARD)).result!.db);
    const section = (name) =>
      [
        ...def
          .split(`\n${name} `)[1]
          .split(`END ${name}`)[0]
          .matchAll(/^- (\S+)/gm),
      ].map(([, entry]) => entry);
    assert.deepEqual(section('PINS'), ['a[0]', 'a[1]', 'a\\[0\\]', 'y', 'vdd', 'gnd']);
    assert.deepEqual(section('NETS'), ['a[0]', 'a[1]', 'a\\[0\\]', 'y']);
    assert.equal(section('COMPONENTS')[0].replace(/\\(.)/g, '$1'), '<script>&"#;');
  });

  it('keeps names as text in SVG', async () => {
    const { analysis, result } = await layOutText(AWKWARD);
    const svg = [...writeSvg([layoutScene(analysis.design!, result!)])].join('');
    assert.ok(svg.includes('&#60;script&#62;') && !svg.includes('<script'));
  });

  it("puts a GDSII library's own cells, and what they call, in place of the abstracts", async () => {
    const cell = (name, calls = []) => ({
      name,
      shapes: [],
      labels: [],
      calls: calls.map((called) => ({ cell: called, x: 0, y: 0, orientation: 'N' })),
    });
    const real = {
      unitsPerMicron: 2000,
      layers: [],
      cells: [cell('contact'), cell('unused'), cell('sw_nand3', ['contact']), cell('all')],
    };
    const library = readGdsLibrary(writeGds(real, []));
    const merged = readGdsLibrary(writeGds(masksOf((await layOutText(AWKWARD)).result!.db), [library]));
    assert.equal(merged.unitsPerMicron, 2000);
    assert.deepEqual(
      [...merged.structures.keys()].filter((name) => name !== 'sw_fill'),
      ['sw_nand3', 'contact', 'm'],
    );
    assert.deepEqual(merged.structures.get('sw_nand3'), library.structures.get('sw_nand3'));
    assert.throws(() => readGdsLibrary(writeGds(real, []).subarray(0, 100)), /cut off/);
  });
});
