import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { SLICED, SYNTHESISED } from '../support/corpus';
import { scratch } from '../support/host';
import { OSU, publicNetlist } from '../support/tools';
import { writeLargeNetlist } from './extraction';
import { measure, SLICEWRIGHT, table } from './measure';

function layOut(netlist: string, ...flags: string[]) {
  const def = join(scratch(), 'out.def');
  const run = measure([...SLICEWRIGHT, 'layout', netlist, ...flags, '-o', def, '--json']);
  if (!existsSync(def)) throw new Error(`${netlist} gave no layout.`);
  return { ...run, def, report: JSON.parse(run.stdout) };
}

/** Copies of the corpus as one flat module, placed, routed, checked and written. */
export function large() {
  const row = table('Cells', 'Utilisation', 'Wire µm', 'Faults', 'Place s', 'Route s', 'Check s', 'Seconds', 'MB');
  const times = [10_000, 100_000].map((cells) => {
    const netlist = join(scratch(), 'large.v');
    writeLargeNetlist(netlist, [...SLICED, ...SYNTHESISED], cells);
    const { report, seconds, megabytes } = layOut(netlist, ...OSU);
    const { place, route, check } = report.seconds;
    const { cellCount, utilisation, wireLength, faults } = report;
    row(cellCount, utilisation, Math.round(wireLength), faults, place, route, check, seconds, megabytes);
    return seconds / cellCount;
  });
  console.log(`\nTen times the cells take ${((10 * times[1]) / times[0]).toFixed(1)} times the time.`);
}

/** The time of the routing pass alone, on ibex. */
export function threads() {
  const row = table('Threads', 'Route s', 'Times faster', 'Same DEF');
  const { path, library } = publicNetlist('sky130hd/ibex_yosys');
  const runs = [1, 2].map((count) => layOut(path, ...library, '--threads', String(count)));
  runs.forEach(({ report, def }, k) => {
    const isSame = measure(['cmp', runs[0].def, def]).status === 0;
    row(k + 1, report.seconds.route, (runs[0].report.seconds.route / report.seconds.route).toFixed(2), String(isSame));
  });
}
