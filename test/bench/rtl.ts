import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'yaml';
import { ROOT, scratch } from '../support/host';
import { functionVerdict, installedKits, signOffFaults, tileTemplate, timingVerdict } from '../support/signoff';
import { SHARED } from '../support/tools';
import { geometricMean, measure, SLICEWRIGHT, table } from './measure';

/** Holds a checkout of each design's own repository, in a folder named as below. */
const RTL = process.env.RTL;
/** What OpenLane or LibreLane made of each: its tile, the cells' area in µm² and the wire in µm. */
const TILES = {
  deque: ['1x1', 13_120, 33_722],
  muldiv: ['1x1', 7_046, 18_795],
  matmul: ['3x2', 65_809, 136_550],
  regfile: ['1x1', 13_967, 37_381],
  intercal: ['1x1', 14_603, 58_347],
} as const;
const PERIOD = '10';

const isWanted = (name: string) => process.env.DESIGNS?.split(',').includes(name) ?? true;
const percent = (share: number) => `${Math.round(100 * share)}%`;

/** Lays sources out on sky130. Unless `JUDGED=no`, `verdict` has the outside judges look at the views. */
function layOut(sources: string[], flags: string[], template?: string) {
  const views = scratch();
  const sdc = join(views, 'used.sdc');
  const kit = ['--pdk', join(installedKits(), 'sky130A')];
  const run = measure([...SLICEWRIGHT, 'layout', ...sources, ...kit, ...flags, '--views', views, '-o', sdc, '--json']);
  const report = JSON.parse(run.stdout);
  const verdict = () => {
    if (run.status !== 0) return `exit ${run.status}`;
    if (process.env.JUDGED === 'no') return '';
    const view = (ending: string) => join(views, `${report.top}.${ending}`);
    const resets = [...readFileSync(view('vh'), 'utf8').matchAll(/input (rst_n|resetn|reset|load|clear);/g)];
    const levels = resets.flatMap(([, port]) => ['--reset', `${port}=${Number(!port.endsWith('n'))}`]);
    const behaviour = functionVerdict(view('def'), ...sources, '--top', report.top, ...levels);
    const failed = [
      ...Object.keys(signOffFaults(view('gds'), view('pnl.v'), ...(template ? ['--template', template] : []))),
      ...(timingVerdict(view('def'), flags.includes('--sdc') ? flags[flags.indexOf('--sdc') + 1] : sdc).isMet
        ? []
        : ['timing']),
      ...(behaviour.isMet ? [] : [behaviour.wrong_bits > 0 ? 'function' : 'function mostly unknown']),
    ];
    return failed.join('; ') || 'pass';
  };
  return { ...report, seconds: run.seconds, megabytes: run.megabytes, verdict };
}

function tileCases() {
  if (!RTL) console.log('The Tiny Tapeout designs are skipped: RTL names no folder.');
  return Object.entries(TILES).flatMap(([name, [tile, area, wire]]) => {
    if (!RTL || !isWanted(name) || !existsSync(join(RTL, name))) return [];
    const { project } = parse(readFileSync(join(RTL, name, 'info.yaml'), 'utf8'));
    const sources = project.source_files.map((file) => join(RTL, name, 'src', file));
    const template = tileTemplate(tile);
    const flags = [
      '--sdc',
      join(SHARED, 'public/flow', name, 'constraints.sdc'),
      '--tile',
      tile,
      '--tile-templates',
      join(template, '..'),
    ];
    return { name, sources, flags, template, area, wire };
  });
}

/** Others' Tiny Tapeout designs from their RTL, each in its own tile, against what their flow made. */
export function tiles() {
  const row = table('Design', 'Cells µm²', 'Ratio', 'Wire µm', 'Ratio', 'Seconds', 'MB', 'Judges');
  const ratios = tileCases().map(({ name, sources, flags, template, area, wire }) => {
    const { cellArea, wireLength, seconds, megabytes, verdict } = layOut(sources, flags, template);
    const own = [cellArea / area, wireLength / wire];
    row(
      name,
      Math.round(cellArea),
      own[0].toFixed(2),
      Math.round(wireLength),
      own[1].toFixed(2),
      seconds,
      megabytes,
      verdict(),
    );
    return own;
  });
  printMeans(ratios);
}

/** Those and the corpus, with their words kept and as random logic. */
export function words() {
  const corpus = join(ROOT, 'test/corpus/rtl');
  const cases = [
    ...tileCases(),
    ...readdirSync(corpus)
      .map((file) => ({
        name: `corpus/${basename(file, '.v')}`,
        sources: [join(corpus, file)],
        flags: ['--period', PERIOD],
        template: undefined,
      }))
      .filter(({ name }) => isWanted(name)),
  ];
  const row = table('Design', 'Cells µm²', 'Flat', 'Ratio', 'Wire µm', 'Flat', 'Ratio', 'In slices', 'Judges');
  const ratios = cases.map(({ name, sources, flags, template }) => {
    const [kept, flat] = [layOut(sources, flags, template), layOut(sources, [...flags, '--no-regularity'], template)];
    const own = ['cellArea', 'wireLength'].map((key) => kept[key] / flat[key]);
    const columns = ['cellArea', 'wireLength'].flatMap((key, k) => [
      Math.round(kept[key]),
      Math.round(flat[key]),
      own[k].toFixed(2),
    ]);
    row(
      name,
      ...columns,
      percent(kept.slicedShare),
      `${kept.verdict()}${flat.timing.setupSlackNs < 0 ? '; flat misses timing' : ''}`,
    );
    return own;
  });
  printMeans(ratios);
}

/** Plain arrays of 32 by 32 bits, in the least die. */
export function arrays() {
  const row = table('Array', 'Die µm²', 'Utilisation', 'Bits a mm²', 'Seconds', 'Judges');
  for (const [name, ...flags] of [['one_port'], ['one_port', '--latches'], ['bytes'], ['three_ports']].filter(([one]) =>
    isWanted(one),
  )) {
    const { dieArea, utilisation, seconds, verdict } = layOut(
      [join(ROOT, `test/corpus/arrays/${name}.v`)],
      [...flags, '--period', PERIOD, '--die', 'min'],
    );
    row(
      [name, ...flags].join(' '),
      Math.round(dieArea),
      percent(utilisation),
      Math.round(1024e6 / dieArea),
      seconds,
      verdict(),
    );
  }
}

export function picorv32() {
  const source = RTL && join(RTL, 'picorv32/picorv32.v');
  if (!source || !existsSync(source)) return console.log('skipped: RTL names no folder with picorv32 in it');
  const row = table('Period ns', 'Cells', 'Die µm²', 'Utilisation', 'Seconds', 'MB', 'Judges');
  const { cellCount, dieArea, utilisation, seconds, megabytes, verdict } = layOut(
    [source],
    ['--top', 'picorv32', '--period', PERIOD],
  );
  row(PERIOD, cellCount, Math.round(dieArea), percent(utilisation), seconds, megabytes, verdict());
}

function printMeans(ratios: number[][]) {
  console.log(
    `\nGeometric means: ${[0, 1].map((k) => geometricMean(ratios.map((own) => own[k])).toFixed(2)).join(', ')}`,
  );
}
