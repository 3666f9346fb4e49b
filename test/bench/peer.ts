import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { corpusPath, SLICED, SYNTHESISED } from '../support/corpus';
import { ROOT, scratch } from '../support/host';
import { judge, OSU } from '../support/tools';
import { geometricMean, measure, SLICEWRIGHT, table } from './measure';

const PEER_SECONDS = process.env.PEER_SECONDS ?? '900';
const DESIGNS = process.env.DESIGNS?.split(',') ?? [...SLICED, ...SYNTHESISED];
const faultCount = ({ faults }) => Object.values<number>(faults).reduce((a, b) => a + b, 0);

/** Slicewright and qflow on the same netlists, both judged by check-layout. Ratios are ours over the peer's. */
export function peer() {
  const row = table(
    'Design',
    'Cells',
    'Wire µm',
    'Ratio',
    'Core µm²',
    'Ratio',
    'Seconds',
    'Peer seconds',
    'Times faster',
    'Faults',
    'Peer faults',
  );
  const results = DESIGNS.map((name) => {
    const folder = scratch();
    const netlist = corpusPath(name);
    const { seconds } = measure([...SLICEWRIGHT, 'layout', netlist, ...OSU, '-o', join(folder, 'ours.def')], 3);
    const ours = judge('check-layout', netlist, join(folder, 'ours.def'));
    const run = measure(['timeout', PEER_SECONDS, 'python3', join(ROOT, 'test/judge/run-qflow'), netlist, folder]);
    const finished = run.status === 0;
    const def = join(folder, 'layout', `${name}.def`);
    if (!existsSync(def)) throw new Error(`qflow placed nothing for ${name}; is it installed?`);
    const theirs = judge('check-layout', netlist, def, ...(finished ? [] : ['--placed-only']));
    const { place_s = run.seconds, route_s = 0 } = finished ? JSON.parse(run.stdout) : {};
    const result = {
      name,
      finished,
      wire: finished ? ours.wire_um / theirs.wire_um : ours.hpwl_um / theirs.hpwl_um,
      area: ours.core_um2 / theirs.core_um2,
      speed: (place_s + route_s) / seconds,
    };
    const over = finished ? '' : 'over ';
    const wire = `${result.wire.toFixed(2)}${finished ? '' : ' (half-perimeter)'}`;
    row(
      name,
      ours.cells,
      ours.wire_um,
      wire,
      ours.core_um2,
      result.area.toFixed(2),
      seconds,
      over + (place_s + route_s).toFixed(1),
      over + result.speed.toFixed(1),
      faultCount(ours),
      finished ? faultCount(theirs) : 'unfinished',
    );
    return result;
  });
  const mean = (key, only = results) =>
    only.length > 0 ? geometricMean(only.map((result) => result[key])).toFixed(2) : 'none';
  const sliced = results.filter(({ name }) => SLICED.includes(name));
  console.log(
    `\nGeometric means: wire ${mean('wire', sliced)} on the sliced designs, area ${mean('area')}, ${mean('speed')} times faster.`,
  );
}
