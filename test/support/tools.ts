import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ROOT, slicewright } from './host';

/** Inputs that may not be part of this repository: others' libraries and netlists, and the thesis's listings. */
export const SHARED = resolve(process.env.SLICEWRIGHT_SHARED ?? join(ROOT, '../shared'));

const osu = '/usr/share/qflow/tech/osu018/osu018_stdcells';
const libs = join(SHARED, 'public/libs');
export const OSU = ['--lef', `${osu}.lef`, '--lib', `${osu}.lib`];
export const NANGATE = ['--lef', `${libs}/nangate45/Nangate45.lef`, '--lib', `${libs}/nangate45/nangate45_typ.lib`];
export const SKY = [
  '--lef',
  `${libs}/sky130hd/sky130_fd_sc_hd.tlef`,
  '--lef',
  `${libs}/sky130hd/sky130_fd_sc_hd_merged.lef`,
  '--lib',
  `${libs}/sky130hd/sky130hd_tt.lib`,
];

export const PUBLIC_NETLISTS = [
  ...['c880', 'c6288', 'adder', 'bar'].map((name) => `generic/${name}`),
  ...['gcd_yosys', 'aes_bitblasted'].map((name) => `nangate45/${name}`),
  ...['gcd_hier_yosys', 'spm_openroad', 'register_bank_yosys', 'ibex_yosys'].map((name) => `sky130hd/${name}`),
];

export function publicNetlist(name: string) {
  return {
    path: join(SHARED, 'public/netlists', `${name}.v`),
    library: name.startsWith('sky') ? SKY : name.startsWith('nangate') ? NANGATE : [],
  };
}

/** Runs one of the outside judges, which print JSON. */
export function judge(name: string, ...args: string[]) {
  const { stdout, stderr } = spawnSync('python3', [join(ROOT, 'test/judge', name), ...args], { encoding: 'utf8' });
  assert.ok(stdout.startsWith('{'), `${name} gave no verdict: ${stderr}`);
  return JSON.parse(stdout);
}

export function report(...args: string[]) {
  const { stdout, stderr, status } = slicewright([...args, '--json']);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

/** A suite that needs the shared inputs, and says so where they are absent. */
export function describeShared(title: string, suite: () => void) {
  if (existsSync(SHARED)) describe(title, suite);
  else describe(title, () => it.skip(`skipped: needs ${SHARED}`));
}

export function yosysCellCount(netlist: string, liberty: string) {
  const script = `read_liberty -lib -ignore_miss_func ${liberty}; read_verilog ${netlist}; hierarchy -auto-top; flatten; stat`;
  const { stdout } = spawnSync('yosys', ['-p', script], { encoding: 'utf8', maxBuffer: 1 << 28 });
  return Number([...stdout.matchAll(/Number of cells: +(\d+)/g)].at(-1)?.[1]);
}
