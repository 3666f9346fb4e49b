import { join } from 'node:path';
import { ROOT, scratch } from '../support/host';
import { functionVerdict, installedKits, timingVerdict } from '../support/signoff';
import { report } from '../support/tools';
import { geometricMean, table } from './measure';

const EWF = join(ROOT, 'test/corpus/dataflow/ewf.v');
/** Of the allocation, and of the layout. */
const SEEDS = [
  [1, 1],
  [1, 2],
  [1, 3],
  [2, 1],
  [3, 1],
  [4, 1],
  [5, 1],
];

/** The wave filter, allocated for sky130 and laid out there, with the order of its stack and without. */
export function stack() {
  const kit = ['--pdk', join(installedKits(), 'sky130A')];
  const row = table(
    'Seeds',
    'Estimated cells µm²',
    'Cells µm²',
    'Wire µm, `--no-stack`',
    'Wire µm',
    'Ratio',
    'Faults',
    'check-function',
    'check-timing',
  );
  const ratios = SEEDS.map(([first, second]) => {
    const folder = scratch();
    const [datapath, def, sdc] = ['datapath.v', 'x.def', 'x.sdc'].map((name) => join(folder, name));
    const { cellArea, module } = report(
      'allocate',
      EWF,
      '--steps',
      '19',
      ...kit,
      '--seed',
      String(first),
      '-o',
      datapath,
    );
    const layOut = (...flags: string[]) =>
      report('layout', datapath, ...kit, '--period', '10', '--seed', String(second), ...flags);
    const [plain, stacked] = [layOut('--no-stack'), layOut('-o', def, '-o', sdc)];
    const verdicts = [functionVerdict(def, datapath, '--top', module, '--reset', 'reset=1'), timingVerdict(def, sdc)];
    const ratio = stacked.wireLength / plain.wireLength;
    row(
      `${first}, ${second}`,
      cellArea,
      ...[stacked.cellArea, plain.wireLength, stacked.wireLength].map(Math.round),
      ratio.toFixed(3),
      stacked.faults,
      ...verdicts.map(({ isMet }) => (isMet ? 'pass' : 'FAIL')),
    );
    return ratio;
  });
  console.log(`\nGeometric mean: ${geometricMean(ratios).toFixed(3)}`);
}
