import { join } from 'node:path';
import { ROOT, scratch } from '../support/host';
import { EIGHT, libraryAreas, magic, netgen, OSU_SPICE } from '../tools/cell/outside';
import { geometricMean, measure, SLICEWRIGHT, table } from './measure';

const LAMBDA = 0.1;

/** Transistor-level layout at a pitch of 10 microns: area, soundness and time, and then the paper's table II. */
export function cellBenchmark() {
  const areas = libraryAreas();
  const cif = join(scratch(), 'cell.cif');
  const ratios: number[] = [];
  const row = table(
    'Cell',
    'Transistors',
    'Placed (λ)',
    'Wired (λ)',
    'Library (λ)',
    'Area ratio',
    'Magic faults',
    'netgen',
    'Seconds',
  );
  const lambdas = (microns) => Math.round(microns / LAMBDA);
  const reports = [...EIGHT, 'DFFSR', 'accumulator'].map((name) => {
    const source = areas.has(name) ? OSU_SPICE : join(ROOT, 'examples/cell/datapath.sp');
    const { stdout, seconds } = measure([
      ...SLICEWRIGHT,
      'cell',
      source,
      '--subckt',
      name,
      '--pitch',
      '10',
      '-o',
      cif,
      '--json',
    ]);
    const report = JSON.parse(stdout);
    const { faults, extracted } = magic(cif, name);
    const theirs = areas.get(name);
    if (EIGHT.includes(name)) ratios.push(report.area / theirs!);
    // netgen does not work out the parameters of our own example.
    const outcome = theirs ? [lambdas(theirs / 10), (report.area / theirs).toFixed(2)] : ['', ''];
    const verdict = !theirs ? '' : netgen(extracted, source, name).matches ? 'matches' : 'DIFFERS';
    row(
      name,
      report.transistors,
      lambdas(report.placedHeight),
      lambdas(report.height),
      ...outcome,
      faults.length,
      verdict,
      seconds,
    );
    return report;
  });
  console.log(`\nGeometric mean of the first eight ratios: ${geometricMean(ratios).toFixed(3)}`);

  const second = table(
    'Cell',
    'Transistors',
    'Nets',
    'Pins',
    'Components',
    'Well overlap before (λ)',
    'After',
    'Net length before (λ)',
    'After',
  );
  for (const { subckt, transistors, nets, pins, components, wellOverlap, netLength } of reports)
    second(
      subckt,
      transistors,
      nets,
      pins,
      components,
      ...[wellOverlap, netLength].flatMap(({ before, after }) => [before, after].map(lambdas)),
    );
}
