import { join } from 'node:path';
import { DEFAULT_OPTIONS } from '../../server/src/lsp/protocol';
import { Runner } from '../../server/src/runtime/runner';
import { ROOT, scratch } from '../support/host';
import { SHARED } from '../support/tools';
import { measure, quantile, SLICEWRIGHT, table } from './measure';

const DESIGN = join(SHARED, 'cases/rsg/multiplier.rsg');

/** The thesis's multiplier, from reading its three files to writing CIF. */
export async function generate() {
  const output = join(scratch(), 'multiplier.cif');
  const whole = (size, runs) =>
    measure([...SLICEWRIGHT, 'generate', DESIGN, '--set', `asize=${size}`, '-o', output, '--json'], runs);
  const startUp = whole(1, 9).seconds;
  const row = table(
    'size',
    'instances',
    'started worker, ms',
    'whole command, s',
    'less the command at 1 by 1, s',
    'peak MB',
  );
  for (const [size, runs] of [
    [32, 9],
    [128, 5],
    [512, 3],
  ]) {
    const { seconds, megabytes, stdout } = whole(size, runs);
    const started = await inStartedWorker(size, runs, output);
    row(`${size} by ${size}`, JSON.parse(stdout).calls, started, seconds, seconds - startUp, megabytes);
  }
}

/** The median time of an export in the editor's worker, once that has run it a first time. */
async function inStartedWorker(size, runs, output) {
  const runner = new Runner({ script: join(ROOT, 'dist/worker.js'), heapMegabytes: DEFAULT_OPTIONS.memoryLimit });
  const target = { tool: 'generate', overrides: { generate: { set: { asize: size } } } };
  const job = { kind: 'run', file: DESIGN, access: { overlays: {} }, target, purpose: { outputs: [output] } };
  const times = [];
  for (let run = 0; run <= runs; run++) {
    const start = performance.now();
    if (!(await runner.run('export', job))?.written?.length) throw new Error('Nothing was written.');
    if (run > 0) times.push(performance.now() - start);
  }
  await runner.stop();
  return quantile(times, 0.5);
}
