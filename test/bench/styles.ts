import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { corpusPath, corpusText, SLICED } from '../support/corpus';
import { scratch } from '../support/host';
import { onNangate45, onSky130 } from '../support/other-libraries';
import { judge, NANGATE, OSU, PUBLIC_NETLISTS, publicNetlist, report, SKY } from '../support/tools';
import { geometricMean, measure, SLICEWRIGHT, table } from './measure';

const layout = (name, ...options) => report('layout', corpusPath(name), ...OSU, ...options);

export function styles() {
  const variants = [
    ['--no-regularity'],
    ['--layers', '3'],
    ['--style', 'channels'],
    ['--style', 'channels', '--layers', '2'],
    ['--style', 'channels', '--layers', '2', '--no-regularity'],
    ['--style', 'channels', '--layers', '2', '--no-merge'],
  ];
  const row = table('Core µm² / wire µm', 'default', ...variants.map((options) => `\`${options.join(' ')}\``));
  const figures = ({ area, wireLength }) =>
    [area, wireLength].map((value) => Math.round(value).toLocaleString('en-US')).join(' / ');
  for (const name of SLICED) row(name, ...[[], ...variants].map((options) => figures(layout(name, ...options))));
}

export function channels() {
  const libraries = { 'OSU 0.18': [OSU, corpusText], Nangate45: [NANGATE, onNangate45], sky130hd: [SKY, onSky130] };
  const row = table('Area / wire, over those of rows', ...Object.keys(libraries));
  const all = SLICED.map((name) => {
    const results = Object.values(libraries).map(([library, textOf]) => {
      const [netlist, def] = ['x.v', 'x.def'].map((file) => join(scratch(), file));
      writeFileSync(netlist, textOf(name));
      const [rows, own] = [[], ['--style', 'channels', '-o', def]].map((flags) =>
        report('layout', netlist, ...library, ...flags),
      );
      const faults = Object.keys(judge('check-layout', netlist, def, ...library).faults);
      return { ratios: [own.area / rows.area, own.wireLength / rows.wireLength], faults };
    });
    row(
      name,
      ...results.map(({ ratios, faults }) => [...ratios.map((ratio) => ratio.toFixed(2)), ...faults].join(' / ')),
    );
    return results;
  });
  const mean = (library, k) => geometricMean(all.map((results) => results[library].ratios[k])).toFixed(2);
  row('Geometric mean', ...Object.keys(libraries).map((_, library) => `${mean(library, 0)} / ${mean(library, 1)}`));
}

export function windows() {
  const sizes = ['4', '32', '100000'];
  const row = table('Core µm², by window', ...sizes);
  for (const name of SLICED)
    row(name, ...sizes.map((size) => Math.round(layout(name, '--style', 'channels', '--window', size).area)));
}

export function processes() {
  const row = table('Netlist', 'Cells', 'Utilisation', 'Wire µm', 'Seconds', 'MB', 'Faults');
  for (const name of PUBLIC_NETLISTS.filter((one) => !one.startsWith('generic'))) {
    const { path, library } = publicNetlist(name);
    const def = join(scratch(), 'x.def');
    const { seconds, megabytes } = measure([...SLICEWRIGHT, 'layout', path, ...library, '-o', def]);
    const { cells, utilisation, wire_um, faults } = judge('check-layout', path, def, ...library);
    row(
      name,
      cells,
      `${Math.round(100 * utilisation)}%`,
      wire_um,
      seconds,
      megabytes,
      Object.keys(faults).length > 0 ? JSON.stringify(faults) : 0,
    );
  }
}
