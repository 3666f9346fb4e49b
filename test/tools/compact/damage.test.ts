import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { ORIENTATIONS } from '../../../server/src/base/isometry';
import { NOWHERE, ROOT } from '../../support/host';
import { mutated, trials } from '../../support/properties';
import { compactText, parse, sampleOf } from './samples';
import { generateText } from './strangers';

const SAMPLE = sampleOf(
  { a: ['CAA 0 0 20 8', 'CPG 8 -6 12 14', 'CM1 0 0 6 20', 'CCA 2 2 4 4', 'CM1 1 1 in'], b: ['CM1 0 0 4 4'] },
  ['a a 1 N 30 0', 'a a 2 FS 0 40', 'a b 1 N 2 14'],
);
const RULES = readFileSync(join(ROOT, 'rules/scmos.rules.json'), 'utf8');

async function assertCompactedOrRefused(...args: Parameters<typeof compactText>) {
  const { problems, cif } = await compactText(...args);
  if (cif) parse(cif);
  else assert.notDeepEqual(problems, []);
}

const [corner, side] = [fc.nat(20), fc.integer({ min: 1, max: 16 })];
const box = fc
  .tuple(fc.constantFrom('CM1', 'CM1', 'CM2', 'CV1', 'CPG', 'CAA', 'CSN', 'CWN', 'XP'), corner, corner, side, side)
  .map(([layer, x, y, width, height]) => `${layer} ${x} ${y} ${x + width} ${y + height}`);
const cell = fc.array(box, { maxLength: 3 }).map((boxes) => ['CM3 0 0 24 24', ...boxes]);
const shift = fc.constantFrom(-24, -10, 0, 10, 24);
const joint = fc.tuple(fc.constantFrom('a', 'b'), fc.constantFrom(...ORIENTATIONS), shift, shift);

describe('compaction of odd input', () => {
  it('property: a damaged sample is compacted or refused', () =>
    fc.assert(
      fc.asyncProperty(mutated(SAMPLE), (text) => assertCompactedOrRefused(text)),
      trials(30),
    ));

  it('property: damaged rules are followed or refused', () =>
    fc.assert(
      fc.asyncProperty(mutated(RULES), (text) =>
        assertCompactedOrRefused(SAMPLE, { rules: resolve(NOWHERE, 'own.rules') }, { 'own.rules': text }),
      ),
      trials(60),
    ));

  it('property: a design that compaction was given runs on the result with no warning', () =>
    fc.assert(
      fc.asyncProperty(cell, cell, joint, fc.integer({ min: 2, max: 5 }), async (a, b, [to, turn, x, y], count) => {
        const sample = sampleOf({ a, b }, ['a a 1 N 24 0', `a ${to} 2 ${turn} ${x} ${y}`]);
        const design = `(setq row (array a ${count} 1))
          (do (i 1 (+ i 2) (> i ${count})) (connect (subcell row c.i) (mk_instance other ${to}) 2))
          (mk_cell "top" (subcell row c.1))`;
        const settings = { designs: [resolve(NOWHERE, 'design.rsg')] };
        const { cif } = await compactText(sample, settings, { 'design.rsg': design });
        if (cif) assert.deepEqual((await generateText(design, cif)).warnings, []);
      }),
      trials(10),
    ));
});
