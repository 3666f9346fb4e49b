import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { attempt } from '../../../server/src/base/diagnostics/diagnostic';
import { silent } from '../../../server/src/base/progress';
import { wholeFile } from '../../../server/src/base/source';
import { tool } from '../../../server/src/tools/render/tool';
import { hostWith, NOWHERE, problems } from '../../support/host';
import { mutated, trials } from '../../support/properties';

const [DEF, LEF] = ['def', 'lef'].map((ending) =>
  readFileSync(join(__dirname, `../../formats/masks/features.${ending}`), 'utf8'),
);
const PROJECT = { 'cells.lef': LEF, 'slicewright.json': '{ "lef": ["cells.lef"], "top": "a_verilog_module" }' };

async function render(name: string, text: string, others: Record<string, string> = PROJECT, overrides = {}) {
  const request = { files: [resolve(NOWHERE, name)], overrides };
  const context = { host: hostWith({ [name]: text, ...others }), progress: silent };
  const outcome = await tool.run(request, context);
  const [scene] = outcome.product?.scenes() ?? [];
  const object = (wanted: string) => scene.objects.find((one) => one.name === wanted)!;
  return {
    scene,
    object,
    outcome,
    problems: problems(outcome),
    messages: outcome.diagnostics.all.map(({ message }) => message),
    lenses: (await tool.inspect!(request, context)).annotations!.lenses!,
  };
}

describe('render', () => {
  it("draws a DEF with the project's LEF, and ties each object to its lines", async () => {
    const { scene, object, problems: found, lenses } = await render('chip.def', DEF);
    assert.deepEqual([found, lenses.map(({ title }) => title)], [[], ['Show layout']]);
    assert.deepEqual(object('u4').box, { x0: 10000, y0: 30000, x1: 15000, y1: 33000 });
    assert.deepEqual(scene.rows![1], { x0: 0, y0: 5000, x1: 50000, y1: 10000 });
    assert.deepEqual(
      ['u[0]', 'VDD', 'loose', 'placement blockage'].map((name) => [
        object(name).kind,
        object(name).source!.line,
        object(name).source!.endLine,
      ]),
      [
        ['cell', 20, 20],
        ['supply', 38, 42],
        ['net', 51, 51],
        ['region', 35, 35],
      ],
    );
    assert.deepEqual(object('loose').lines, [[600, 8500, 3800, 2500]]);
    assert.match(scene.notes.join(), /Unplaced.*1 cell/);
  });

  it('guesses sizes with no LEF, and says so', async () => {
    const { scene, object, problems: found } = await render('chip.def', DEF, {});
    assert.deepEqual(found, ['1 def/no-library']);
    assert.deepEqual(object('u2').box, { x0: 0, y0: 500, x1: 300, y1: 1000 });
    assert.match(scene.notes[0], /No LEF/);
  });

  it('warns once of each name that nothing defines', async () => {
    const { problems: found } = await render(
      'chip.def',
      DEF.replaceAll(/(u[12]) INV/g, '$1 NAND').replace(') v12', ') v99'),
    );
    assert.deepEqual(found, ['21 def/unknown-name', '46 def/unknown-name']);
  });

  it('reports a bad statement, an empty file and another kind of file', async () => {
    assert.deepEqual((await render('chip.def', DEF.replace('( 300 0 ) FN', '( 300 ) FN'))).problems, ['21 def/syntax']);
    for (const text of ['', 'module m; endmodule'])
      assert.deepEqual((await render('chip.def', text)).problems, ['1 file/unreadable']);
  });

  it('gives one error for a lost semicolon, dash or end of a section, and never drops an item in silence', async () => {
    for (const [from, to, line] of [
      ['( 300 0 ) FN ;', '( 300 0 ) FN', 22],
      ['- u2 INV', 'u2 INV', 22],
      ['END COMPONENTS', '', 30],
      ['ROW r1', 'RWO r1', 10],
      ['STEP 100 0 ;\nROW', 'STEP 100 0\nROW', 10],
      ['MICRONS 100', 'MICRONS 0', 4],
    ])
      assert.deepEqual((await render('chip.def', DEF.replace(from, to))).problems, [`${line} def/syntax`], to);
  });

  it('follows a rule that is named after the wires, subnets, other bus brackets and free history', async () => {
    const wire = 'ROUTED m1 ( 0 0 ) ( 100 * )';
    const { object, problems: found } = await render(
      'chip.def',
      `VERSION 5.8 ; HISTORY a 5" wafer, #2 ; BUSBITCHARS "<>" ; DESIGN d ; NETS 3 ; - n<1> + NONDEFAULTRULE double + ${wire} ;
        - late + ${wire} + NONDEFAULTRULE double ; - sub + SUBNET s ( VPIN v ) NONDEFAULTRULE double ${wire} ; END NETS END DESIGN`,
    );
    assert.deepEqual(found, []);
    for (const name of ['n[1]', 'late', 'sub']) assert.deepEqual(object(name).shapes, [0, -400, -400, 1400, 400]);
  });

  it('refuses huge arrays of vias before it makes them', async () => {
    for (const [from, to] of [
      ['DO 2 BY 2', 'DO 2000000 BY 2000000'],
      ['ROWCOL 2 3', 'ROWCOL 90000 90000'],
    ])
      assert.match((await render('chip.def', DEF.replace(from, to))).problems.join(), /^\d+ file\/limit$/);
  });

  it('has the property of giving one error wherever a DEF is cut off', () =>
    fc.assert(
      fc.asyncProperty(fc.noBias(fc.integer({ min: DEF.indexOf('DESIGN'), max: DEF.length - 2 })), async (length) => {
        const { scene, messages } = await render('chip.def', DEF.slice(0, length));
        assert.equal(scene, undefined);
        assert.equal(messages.length, 1);
        assert.match(messages[0], /cut off/);
      }),
      trials(150),
    ));

  it('has the property of giving files or an error for a mutated DEF or LEF', () =>
    fc.assert(
      fc.asyncProperty(
        fc.oneof(fc.tuple(mutated(DEF), fc.constant(LEF)), fc.tuple(fc.constant(DEF), mutated(LEF))),
        fc.boolean(),
        async ([def, lef], alone) => {
          const { scene, outcome } = await render('chip.def', def, alone ? {} : { ...PROJECT, 'cells.lef': lef });
          assert.ok(scene ?? outcome.diagnostics.hasErrors);
          if (!scene) return;
          assert.doesNotMatch(JSON.stringify(scene), /null/);
          attempt(outcome.diagnostics, wholeFile(''), () => outcome.product!.writers['.gds']());
        },
      ),
      trials(300),
    ));

  it('draws the top cell of masks, or the one asked for', async () => {
    const cif = 'DS 1; 9 leaf; L A; B 2 2 0 0; DF; DS 2; 9 whole; C 1; DF; C 2; E';
    const { scene } = await render('chip.cif', cif);
    assert.equal(scene.title, 'whole');
    assert.equal((await render('chip.cif', cif, {}, scene.controls![0].options[1].overrides)).scene.title, 'leaf');
    assert.deepEqual((await render('chip.cif', cif, {}, { top: 'leaves' })).problems, ['1 masks/unknown-cell']);
  });
});
