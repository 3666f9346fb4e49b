import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../support/host';
import { compactFor, generateText, STRANGERS } from '../tools/compact/strangers';
import { randomTile } from '../tools/compact/tiles';
import {
  compactCleanly,
  judgedArrays,
  LOOSENINGS,
  pitchesOf,
  sampleOfExample,
  SIZES,
  worstExcess,
} from '../tools/compact/trials';
import { klayoutVerdicts, type Verdict } from './mask-rules';

function assertAsGood(verdicts: Verdict[], originals: Verdict[]) {
  assert.deepEqual(
    verdicts.map(({ faults, connectivity }) => ({ faults: faults.slice(0, 3), connectivity })),
    originals.map(({ connectivity }) => ({ faults: [], connectivity })),
  );
}

describe('compaction, before KLayout', () => {
  for (const name of Object.keys(SIZES)) {
    const tag = name === 'multiplier' ? ' (long)' : '';
    it(`tightens the loosened ${name}${tag} and moves it to the other rules, with no fault and the same circuits`, async () => {
      const sample = sampleOfExample(name);
      const tight = await compactCleanly(sample);
      const back = await compactCleanly(await LOOSENINGS['stretched in x'](tight.cif));
      const moved = await compactCleanly(sample, { rules: 'coarse' });
      const [drawn, tightest] = [pitchesOf(tight.report, 'before'), pitchesOf(tight.report, 'after')];
      assert.ok(tightest.every((pitch, k) => pitch <= drawn[k]));
      assert.ok(worstExcess(pitchesOf(back.report, 'before'), tightest) > 0.5);
      assert.ok(worstExcess(pitchesOf(back.report, 'after'), tightest) <= 0.05);

      const [originals, compacted] = await judgedArrays(name, 'scmos', [sample, back.cif]);
      assert.ok(originals.every(({ transistors }) => transistors.length > 0));
      assertAsGood(compacted, originals);
      assertAsGood((await judgedArrays(name, 'coarse', [moved.cif]))[0], originals);
    });
  }

  for (const [what, { sample, design }] of Object.entries(STRANGERS)) {
    it(`keeps ${what} legal and unconnected, given the design`, async () => {
      const folder = scratch();
      const paths: string[] = [];
      for (const cif of [sample, (await compactCleanly(sample)).cif, (await compactFor(design, sample)).cif]) {
        paths.push(join(folder, `${paths.length}.cif`));
        writeFileSync(paths.at(-1)!, (await generateText(design, cif)).cif);
      }
      const [drawn, guessed, fitted] = klayoutVerdicts('scmos', paths);
      assert.ok(guessed.faults.length > 0 || guessed.connectivity !== drawn.connectivity);
      assertAsGood([fitted], [drawn]);
    });
  }

  it('keeps random tiles legal and connected, whether they repeat by moving, mirroring or turning', async () => {
    const folder = scratch();
    const files: Record<string, string[]> = { drawn: [], scmos: [], coarse: [] };
    for (let seed = 0; seed < 5; seed++) {
      const { sample, array } = randomTile(seed);
      for (const [rules, paths] of Object.entries(files)) {
        paths.push(join(folder, `${rules}${seed}.cif`));
        writeFileSync(
          paths[seed],
          array(rules === 'drawn' ? sample : (await compactCleanly(sample, { rules })).cif, 4, 3),
        );
      }
    }
    const originals = klayoutVerdicts('scmos', files.drawn);
    for (const rules of ['scmos', 'coarse']) assertAsGood(klayoutVerdicts(rules, files[rules]), originals);
  });
});
