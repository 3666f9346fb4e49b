import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { scratch } from './host';
import { describeShared, SHARED } from './tools';

export const SKY_LIBERTY = join(SHARED, 'public/libs/sky130hd/sky130hd_tt.lib');

/** Debian's Magic is too old for sky130's rules, so `MAGIC` must name a newer one. */
export function describeSignOff(title: string, suite: () => void) {
  describeShared(
    title,
    process.env.MAGIC ? suite : () => it.skip('skipped: needs MAGIC to name Magic 8.3.411 or later'),
  );
}

let root: string | undefined;

/** A `PDK_ROOT` with the shared libraries in it. */
export function installedKits() {
  if (!root) assert.equal(spawnSync(join(SHARED, 'judge/make-pdk'), [(root = scratch())]).status, 0);
  return root;
}

export function tileTemplate(size: string) {
  return join(SHARED, `public/tiles/sky130A/tt_block_${size}_pg.def`);
}

/** These judges read the shared libraries, and so are run where they lie. */
function verdict(name: string, args: string[]) {
  const { stdout, stderr, status } = spawnSync('python3', [join(SHARED, 'judge', name), ...args], { encoding: 'utf8' });
  assert.ok(stdout.startsWith('{'), `${name} gave no verdict: ${stderr}`);
  return { ...JSON.parse(stdout), isMet: status === 0 };
}

/** Magic's full rules and antenna check, and netgen. */
export function signOffFaults(...args: string[]) {
  return verdict('check-signoff', args).faults;
}

export function timingVerdict(def: string, sdc: string) {
  return verdict('check-timing', [def, sdc]);
}

export function functionVerdict(def: string, ...args: string[]) {
  return verdict('check-function', [def, ...args]);
}
