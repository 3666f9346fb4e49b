import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../support/host';
import { magic } from '../tools/cell/outside';
import { sampleOf } from '../tools/compact/samples';
import { klayoutVerdicts, type Verdict } from './mask-rules';

/** A transistor with a contact at each end, as layer and corners in lambdas. */
const TRANSISTOR = {
  active: 'CAA 0 0 12 4',
  select: 'CSN -2 -2 14 6',
  poly: 'CPG 5 -2 7 6',
  source: 'CCA 1 1 3 3',
  drain: 'CCA 9 1 11 3',
  left: 'CM1 0 0 4 10',
  right: 'CM1 8 0 12 10',
};

const PLANTED = {
  'poly width': { poly: 'CPG 5 -2 6 6' },
  'metal1 spacing': { extra: 'CM1 14 12 20 18' },
  'metal1 area': { left: 'CM1 0 0 4 4' },
  'activeCut size': { source: 'CCA 1 1 3 4', active: 'CAA 0 0 12 5' },
  'activeCut to gate': { poly: 'CPG 4 -2 6 6' },
  'ndiff to nwell': { extra: 'CWN 17 0 37 20' },
  'metal1 round activeCut': { left: 'CM1 1 0 5 10' },
  'nselect round ndiff': { select: 'CSN -1 -2 14 6' },
  'poly past gate': { poly: 'CPG 5 -1 7 6' },
  'active past gate': { active: 'CAA 0 0 9 4' },
};
const REWIRED = {
  moved: { left: 'CM1 -3 -5 4 4' },
  shorted: { extra: 'CM1 0 7 12 10' },
  open: { drain: 'CM1 8 0 12 10' },
};

describe("the tests' KLayout rule check", () => {
  const verdicts = new Map<string, Verdict>();
  before(() => {
    const folder = scratch();
    const cases = Object.entries({ clean: {}, ...PLANTED, ...REWIRED });
    const paths = cases.map(([, changes], k) => {
      const boxes = Object.values({ ...TRANSISTOR, ...changes }).map((box) => {
        const [layer, x0, y0, x1, y1] = box.split(' ');
        return `L ${layer}; P ${x0} ${y0} ${x1} ${y0} ${x1} ${y1} ${x0} ${y1};`;
      });
      writeFileSync(join(folder, `${k}.cif`), `DS 1 10 1; ${boxes.join('\n')} DF; C 1; E`);
      return join(folder, `${k}.cif`);
    });
    klayoutVerdicts('scmos', paths).forEach((verdict, k) => verdicts.set(cases[k][0], verdict));
  });

  it('passes a clean transistor, and measures it', () => {
    const { faults, nets, transistors } = verdicts.get('clean')!;
    assert.deepEqual(faults, []);
    assert.equal(nets.length, 3);
    assert.deepEqual(
      transistors.map(({ kind, width, length, ends }) => [kind, width, length, ends.length]),
      [['n', 4, 2, 2]],
    );
  });

  for (const rule of Object.keys(PLANTED))
    it(`finds a planted fault of ${rule}`, () =>
      assert.match(verdicts.get(rule)!.faults.join('\n'), new RegExp(`^${rule} at`, 'm')));

  it('agrees with Magic about a cut inside a U of diffusion, and is stricter beside a step', () => {
    const contact = ['CCA 1 1 3 3', 'CM1 0 0 4 6', 'CSN -10 -10 30 30', 'CAA 0 0 14 4'];
    const paths = [['CAA 10 0 14 14', 'CAA 0 7 14 14'], ['CAA 5 0 14 10']].map((diffusion) => {
      const path = join(scratch(), 'contact.cif');
      writeFileSync(path, sampleOf({ top: [...contact, ...diffusion] }));
      return path;
    });
    for (const { faults } of klayoutVerdicts('scmos', paths)) assert.match(faults.join(), /^activeCut to active/);
    assert.deepEqual(
      paths.map((path) => magic(path, 'top').faults.length > 0),
      [true, false],
    );
  });

  it('tells a short and an open from a wire that only moved', () => {
    const isSame = (name: string) => verdicts.get(name)!.connectivity === verdicts.get('clean')!.connectivity;
    assert.deepEqual(Object.keys(REWIRED).filter(isSame), ['moved']);
  });
});
