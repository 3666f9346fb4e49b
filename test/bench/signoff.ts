import { join } from 'node:path';
import { scratch } from '../support/host';
import { installedKits, signOffFaults, tileTemplate, timingVerdict } from '../support/signoff';
import { SHARED } from '../support/tools';
import { measure, SLICEWRIGHT, table } from './measure';

const CASES = [
  ...['deque', 'muldiv', 'regfile', 'intercal'].map((name) => [name, '1x1']),
  ['matmul', '3x2'],
  ...['mac32', 'deque', 'muldiv', 'regfile', 'intercal'].map((name) => [name, 'min']),
];

/** Others' taped-out designs, each in its tile and in the least die, before the outside judges. */
export function signoff() {
  const row = table('Case', 'Die', 'Core (µm²)', 'Utilisation', 'Wire (µm)', 'Seconds', 'Magic and netgen', 'OpenSTA');
  for (const [name, die] of CASES) {
    const [given, views] = [join(SHARED, 'public/flow', name), scratch()];
    const sdc = join(given, 'constraints.sdc');
    const floorplan =
      die === 'min' ? ['--die', 'min'] : ['--tile', die, '--tile-templates', join(tileTemplate(die), '..')];
    const kit = ['--pdk', join(installedKits(), 'sky130A')];
    const { stdout, seconds, status } = measure([
      ...SLICEWRIGHT,
      'layout',
      join(given, 'logic.v'),
      ...kit,
      '--sdc',
      sdc,
      ...floorplan,
      '--views',
      views,
      '--json',
    ]);
    const { top, area, utilisation, wireLength, faults } = JSON.parse(stdout);
    const figures = [
      name,
      die,
      Math.round(area),
      `${(100 * utilisation).toFixed(1)}%`,
      Math.round(wireLength),
      seconds,
    ];
    if (faults !== 0) {
      row(...figures, `no views: exit ${status}`, '');
      continue;
    }
    const view = (ending: string) => join(views, `${top}.${ending}`);
    const found = Object.keys(
      signOffFaults(view('gds'), view('pnl.v'), ...(die === 'min' ? [] : ['--template', tileTemplate(die)])),
    );
    row(...figures, found.join('; ') || 'clean', timingVerdict(view('def'), sdc).isMet ? 'met' : 'missed');
  }
}
