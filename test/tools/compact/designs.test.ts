import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Diagnostics } from '../../../server/src/base/diagnostics/diagnostic';
import { closerThan } from '../../../server/src/base/geometry';
import { mapRect } from '../../../server/src/base/isometry';
import { writeCif } from '../../../server/src/formats/cif/write';
import { readGds } from '../../../server/src/formats/gds/read';
import { topCells } from '../../../server/src/formats/masks/masks';
import { example, scratch, slicewright } from '../../support/host';
import { writeFiles } from '../../support/toy-kit';
import { compactText, LAMBDA, parse, sampleOf } from './samples';
import { compactFor, generateText, STRANGERS } from './strangers';

/** Whether the layout's two boxes of metal are closer than its spacing. */
function isMetalTooClose(cif: string) {
  const { cells, layers } = parse(cif);
  const [a, b] = cells.at(-1)!.calls.flatMap((call) =>
    cells
      .find(({ name }) => name === call.cell)!
      .shapes.filter(({ layer }) => layers[layer].name === 'CM1')
      .map((box) => mapRect(call, box)),
  );
  return closerThan(a, b, 3 * LAMBDA);
}

describe('compaction for designs', () => {
  for (const [what, { sample, design }] of Object.entries(STRANGERS)) {
    it(`has generate warn of ${what}`, async () => {
      const { warnings, cif } = await generateText(design, (await compactText(sample)).cif);
      assert.ok(isMetalTooClose(cif));
      assert.deepEqual([...new Set(warnings.map(({ code }) => code))], ['rsg/unfitted']);
    });

    it(`makes room for ${what}, given the design`, async () => {
      const compacted = await compactFor(design, sample);
      const { warnings, cif } = await generateText(design, compacted.cif);
      assert.deepEqual([compacted.problems, warnings, isMetalTooClose(cif)], [[], [], false]);
    });
  }

  describe('that are not named', () => {
    const { sample, design } = STRANGERS['overlays that seem to exclude each other'];
    const compacted = (files, ...flags) => {
      const folder = writeFiles(scratch(), { 'cells/s.cif': sample, 'cells/other.cif': sample, ...files });
      const { status, stdout } = slicewright(['compact', 'cells/s.cif', '-o', 'out.cif', '--json', ...flags], folder);
      const { designs, diagnostics } = JSON.parse(stdout);
      assert.equal(status, 0);
      const cif = readFileSync(join(folder, 'out.cif'), 'utf8');
      return { cif, found: designs.map((path) => basename(path)), codes: diagnostics.map(({ code }) => code) };
    };

    it('finds each that uses the sample, and makes room for it', async () => {
      const ways = {
        'a.par': { 'cells/a.rsg': design, 'cells/a.par': '.example_file:s.cif' },
        'b.par': { 'b.rsg': design, 'b.par': '.example_file:cells/s.compact.cif' },
        'c.rsg': { 'designs/c.rsg': design, 'slicewright.json': '{ "generate": { "sample": "cells/s.cif" } }' },
      };
      for (const [name, files] of Object.entries(ways)) {
        const { cif, found, codes } = compacted({ ...files, 'cells/z.rsg.par': '.example_file:other.cif' });
        const generated = await generateText(design, cif);
        assert.deepEqual([found, codes, generated.warnings, isMetalTooClose(generated.cif)], [[name], [], [], false]);
      }
      const unasked = compacted(ways['a.par'], '--no-design');
      assert.deepEqual([unasked.found, isMetalTooClose((await generateText(design, unasked.cif)).cif)], [[], true]);
    });

    it('warns of one that cannot be generated, and goes on', () => {
      const { found, codes } = compacted({ 'cells/a.rsg': '(print (read))', 'cells/a.par': '.example_file:s.cif' });
      assert.deepEqual([found, codes], [[], ['compact/design']]);
    });
  });

  it("gives no warning for an example's own design", async () => {
    const design = `(setq width 3) (setq addressbits 2) ${example('rsg/ram.rsg')}`;
    assert.deepEqual((await generateText(design, (await compactText(example('rsg/ram.cif'))).cif)).warnings, []);
  });

  it('keeps a ring closed that is longer than the chains it tries', async () => {
    const bar = (width: number, height: number) => [`CM1 0 0 ${width} ${height}`];
    const sample = sampleOf({ corner: bar(20, 20), low: bar(40, 20), high: bar(23, 20), post: bar(20, 50) }, [
      ...['corner low 1 N 20 0', 'low low 1 N 40 0', 'low corner 2 N 40 0', 'corner post 1 N 0 20'],
      ...['post high 1 N 0 50', 'high high 1 N 23 0'],
    ]);
    const design = `(setq lows (array low 11 1)) (setq highs (array high 21 1))
      (connect (mk_instance left corner) (subcell lows c.1) 1) (connect (subcell lows c.11) (mk_instance right corner) 2)
      (connect left (mk_instance p post) 1) (connect right (mk_instance q post) 1)
      (connect p (subcell highs c.1) 1) (connect q (subcell highs c.21) 1)
      (mk_cell "ring" left)`;
    assert.deepEqual((await generateText(design, sample)).warnings, []);
    await assert.rejects(async () => generateText(design, (await compactText(sample)).cif));
    assert.deepEqual((await generateText(design, (await compactFor(design, sample)).cif)).warnings, []);
  });

  it('lets two instances stay on one spot', async () => {
    const sample = sampleOf({ a: ['CM1 0 0 24 24'] }, ['a a 1 N 24 0', 'a a 2 N -24 0']);
    const design = '(connect (mk_instance p a) (mk_instance q a) 1) (connect q (mk_instance r a) 2) (mk_cell "top" p)';
    assert.deepEqual((await generateText(design, (await compactFor(design, sample)).cif)).warnings, []);
  });

  it('keeps its list of meetings through GDSII, and writes a new one when it compacts again', async () => {
    const { sample, design } = STRANGERS['overlays that seem to exclude each other'];
    const first = await compactText(sample);
    assert.equal(topCells(parse(first.cif)).length, 1);
    const converted = writeCif(readGds('x.gds', first.product!.writers['.gds']() as Uint8Array, new Diagnostics())!);
    assert.equal((await generateText(design, converted)).warnings[0].code, 'rsg/unfitted');
    const names = (cif: string) => parse(cif).cells.map(({ name }) => name);
    assert.deepEqual(names((await compactText(first.cif)).cif), names(first.cif));
  });

  it('says why a design is of no use', async () => {
    const { sample } = STRANGERS['overlays that seem to exclude each other'];
    const problemsWith = async (design: string) => (await compactFor(design, sample)).problems.join('\n');
    assert.match(await problemsWith('(mk_instance p hosts)'), /unknown-name.*Did you mean host/);
    assert.match(await problemsWith('(print 1)'), /no-cell.*makes no layout/);
    assert.match((await compactText(sample, { designs: ['absent.rsg'] })).problems.join(), /absent.rsg cannot be read/);
  });
});
