import { join } from 'node:path';
import { corpusPath, SLICED } from '../support/corpus';
import { scratch } from '../support/host';
import { judge, OSU, PUBLIC_NETLISTS, publicNetlist, report } from '../support/tools';
import { measure, SLICEWRIGHT, table } from './measure';

const layout = (name, ...options) => report('layout', corpusPath(name), ...OSU, ...options);

export function styles() {
  const variants = [
    ['--no-regularity'],
    ['--layers', '3'],
    ['--style', 'channels'],
    ['--style', 'channels', '--no-regularity'],
    ['--style', 'channels', '--no-merge'],
  ];
  const row = table('Core µm² / wire µm', 'default', ...variants.map((options) => `\`${options.join(' ')}\``));
  const figures = ({ area, wireLength }) =>
    [area, wireLength].map((value) => Math.round(value).toLocaleString('en-US')).join(' / ');
  for (const name of SLICED) row(name, ...[[], ...variants].map((options) => figures(layout(name, ...options))));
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
