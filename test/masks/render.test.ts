import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { tool } from '../../server/src/jobs/render/tool';
import { silent } from '../../server/src/model/progress';
import { hostWith, NOWHERE, problems } from '../support/host';

const [DEF, LEF] = ['def', 'lef'].map((ending) => readFileSync(join(__dirname, `features.${ending}`), 'utf8'));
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
    problems: problems(outcome),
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

  it('gives an error wherever a DEF is cut off', async () => {
    for (let length = DEF.indexOf('DESIGN'); length < DEF.length - 2; length += 7) {
      const { scene, problems: found } = await render('chip.def', DEF.slice(0, length));
      assert.ok(!scene && found.at(-1)!.endsWith('def/syntax'), `cut at ${length}`);
    }
  });

  it('draws the top cell of masks, or the one asked for', async () => {
    const cif = 'DS 1; 9 leaf; L A; B 2 2 0 0; DF; DS 2; 9 whole; C 1; DF; C 2; E';
    const { scene } = await render('chip.cif', cif);
    assert.equal(scene.title, 'whole');
    assert.equal((await render('chip.cif', cif, {}, scene.controls![0].options[1].overrides)).scene.title, 'leaf');
    assert.deepEqual((await render('chip.cif', cif, {}, { top: 'leaves' })).problems, ['1 masks/unknown-cell']);
  });
});
