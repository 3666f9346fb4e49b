import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../support/host';
import { openStaSlacks, widestGap } from '../support/opensta';
import { report, SHARED } from '../support/tools';
import { geometricMean, measure, SLICEWRIGHT, table } from './measure';

/** Each case is a folder with logic.v and constraints.sdc. */
const FOLDER = process.env.CASES ?? join(SHARED, 'public/flow');
const JUDGES = process.env.JUDGES ?? join(SHARED, 'judge');
const SKY = join(SHARED, 'public/libs/sky130hd');
const LIBERTY = join(SKY, 'sky130hd_tt.lib');
const LIBRARY = [
  '--lef',
  join(SKY, 'sky130_fd_sc_hd.tlef'),
  '--lef',
  join(SKY, 'sky130_fd_sc_hd_merged.lef'),
  '--lib',
  LIBERTY,
];

/** What the other flows reached: the period in ns, the cells' area in µm² and the wire in µm. */
const OPENLANE = {
  deque: [5.2, 13_120, 33_722],
  muldiv: [18.8, 7_046, 18_795],
  matmul: [20, 65_809, 136_550],
  regfile: [20, 13_967, 37_381],
  intercal: [20, 14_603, 58_347],
  mac32: [16.85, 14_440, 62_070],
};
const OPENROAD = { gcd: [4.9, 3_959, 15_488], ibex: [16, 155_388, 935_976], aes: [4.8, 205_448, 1_624_769] };
const PEERS: Record<string, number[]> = { ...OPENLANE, ...OPENROAD };

function verdict(name: string, ...args: string[]) {
  const { status, stdout } = spawnSync('python3', [join(JUDGES, name), ...args], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  return { passes: status === 0, ...(stdout.startsWith('{') && JSON.parse(stdout)) };
}

/** Lays one case out, and has it judged from the files that were written. */
function closeCase(name: string, period?: string) {
  const [folder, logic, sdc] = [scratch(), join(FOLDER, name, 'logic.v'), join(FOLDER, name, 'constraints.sdc')];
  const out = (ending: string) => join(folder, `out.${ending}`);
  const outputs = ['def', 'v', 'spef', 'sdc'].flatMap((ending) => ['-o', out(ending)]);
  const run = measure([
    ...SLICEWRIGHT,
    'layout',
    logic,
    ...LIBRARY,
    '--sdc',
    sdc,
    ...(period ? ['--period', period] : []),
    ...outputs,
    '--json',
  ]);
  const own = JSON.parse(run.stdout);
  const clock = /create_clock.*get_ports (\w+)/.exec(readFileSync(sdc, 'utf8'))![1];
  const resets = [...readFileSync(logic, 'utf8').matchAll(/input (rst\w*|reset);/gi)].flatMap(([, port]) => [
    '--reset',
    `${port}=${Number(!/_ni?$/.test(port))}`,
  ]);
  const verdicts = {
    timing: verdict('check-timing', out('def'), period ? out('sdc') : sdc),
    function: verdict('check-function', out('def'), logic, '--top', own.top, '--clock', clock, ...resets),
    layout: verdict('check-layout', out('v'), out('def'), ...LIBRARY),
  };
  const failed = Object.entries(verdicts).flatMap(([judge, { passes }]) => (passes ? [] : judge));
  const timed = run.status === 0 ? report('timing', out('def'), ...LIBRARY, '--sdc', out('sdc')) : undefined;
  const gap = timed && widestGap(timed.endPoints, openStaSlacks(folder, own.top, [LIBERTY])).gap / own.timing.periodNs;
  const ratios = [own.timing.periodNs, own.cellArea, own.wireLength].map((value, k) => value / PEERS[name][k]);
  const entries = [
    name,
    own.timing.periodNs,
    Math.round(own.cellArea),
    Math.round(own.wireLength),
    `${Math.round(100 * own.utilisation)}%`,
    ratios.map((ratio) => ratio.toFixed(2)).join(', '),
    verdicts.timing.setup_slack_ns ?? '',
    failed.length > 0 ? `fails ${failed.join(', ')}` : 'pass',
    gap === undefined ? '' : `${(100 * gap).toFixed(2)}%`,
    (own.timing.wirePf / verdicts.timing.wire_pf).toFixed(2),
    run.seconds,
    run.megabytes,
  ];
  return { ratios, entries };
}

/** `DESIGNS=a,b` runs some cases alone. */
function closeCases(cases: [string, string?][]) {
  const row = table(
    'Design',
    'Period ns',
    'Cells µm²',
    'Wire µm',
    'Utilisation',
    'Ratios',
    'Slack ns',
    'Judges',
    'Gap',
    'Capacitance',
    'Seconds',
    'MB',
  );
  const wanted = cases.filter(
    ([name]) => existsSync(join(FOLDER, name)) && (process.env.DESIGNS?.split(',').includes(name) ?? true),
  );
  const all = wanted.map(([name, period]) => {
    const { ratios, entries } = closeCase(name, period);
    row(...entries);
    return ratios;
  });
  console.log(
    `\nGeometric means: ${[0, 1, 2].map((k) => geometricMean(all.map((ratios) => ratios[k])).toFixed(2)).join(', ')}`,
  );
}

export const closure = () => closeCases(Object.keys(OPENLANE).map((name) => [name]));
export const fastest = () => closeCases(['deque', 'muldiv', 'mac32'].map((name) => [name, 'min']));
export const pushed = () => closeCases([['gcd'], ['gcd', '4.36'], ['ibex'], ['ibex', '15.155'], ['aes']]);
