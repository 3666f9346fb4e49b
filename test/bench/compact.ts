import {
  compactCleanly,
  judgedArrays,
  LOOSENINGS,
  pitchesOf,
  sampleOfExample,
  SIZES,
  worstExcess,
} from '../tools/compact/trials';
import { table } from './measure';

/** Each example compacted as drawn, after each loosening, and under the other rules, with KLayout's word on its arrays. */
export async function compaction() {
  const row = table(
    'Example',
    'Sample',
    'Pitches before (µm)',
    'After',
    'Off the tight ones',
    'Faults',
    'Same circuits',
    'CPU seconds',
  );
  for (const name of Object.keys(SIZES)) {
    const sample = sampleOfExample(name);
    const tight = await compactCleanly(sample);
    const runs = new Map([['as drawn', tight]]);
    for (const [how, loosen] of Object.entries(LOOSENINGS))
      runs.set(how, await compactCleanly(await loosen(tight.cif)));
    const [originals, ...verdicts] = await judgedArrays(name, 'scmos', [
      sample,
      ...[...runs.values()].map(({ cif }) => cif),
    ]);
    const moved = await compactCleanly(sample, { rules: 'coarse' });
    verdicts.push(...(await judgedArrays(name, 'coarse', [moved.cif])));
    [...runs.set('moved to coarse', moved)].forEach(([how, run], k) => {
      const [before, after] = [pitchesOf(run.report, 'before'), pitchesOf(run.report, 'after')];
      const excess = worstExcess(after, pitchesOf(tight.report, 'after'));
      const same = verdicts[k].filter(({ connectivity }, size) => connectivity === originals[size].connectivity);
      row(
        name,
        how,
        ...[before, after].map((pitches) => [...new Set(pitches)].join(', ')),
        how in LOOSENINGS ? `${(100 * excess).toFixed(1)}%` : '',
        verdicts[k].flatMap(({ faults }) => faults).length,
        `${same.length} of ${originals.length}`,
        run.seconds.toFixed(1),
      );
    });
  }
}
