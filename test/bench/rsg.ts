import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { diskHost } from '../../server/src/jobs/host';
import { tool } from '../../server/src/jobs/generate/tool';
import { silent } from '../../server/src/model/progress';
import { ROOT, scratch } from '../support/host';
import { SHARED } from '../support/tools';
import { measure, SLICEWRIGHT, table } from './measure';

const DESIGN = join(SHARED, 'cases/rsg/multiplier.rsg');

/** The thesis's multiplier, from reading its three files to writing CIF. */
export function generate() {
  const output = join(scratch(), 'multiplier.cif');
  const whole = (size, runs) =>
    measure([...SLICEWRIGHT, 'generate', DESIGN, '--set', `asize=${size}`, '-o', output, '--json'], runs);
  const startUp = whole(1, 9).seconds;
  const row = table(
    'size',
    'instances',
    'started process, ms',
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
    const started = spawnSync(process.execPath, ['--import=tsx', __filename, `${size}`, `${runs}`, output], {
      encoding: 'utf8',
    });
    row(`${size} by ${size}`, JSON.parse(stdout).calls, Number(started.stdout), seconds, seconds - startUp, megabytes);
  }
}

/** The median time of a job in a process that has run it once already, as the editor's has. The sample is read afresh. */
async function inStartedProcess(size, runs, output) {
  const times = [];
  for (let run = 0; run <= runs; run++) {
    const host = { ...diskHost({ assets: join(ROOT, 'dist') }), version: () => `${run}` };
    const start = performance.now();
    const request = { files: [DESIGN], overrides: { generate: { set: { asize: size } } } };
    const { product } = await tool.run(request, { host, progress: silent });
    writeFileSync(output, product!.writers['.cif']());
    if (run > 0) times.push(performance.now() - start);
  }
  console.log(Math.round(times.sort((a, b) => a - b)[runs >> 1]));
}

if (require.main === module) void inStartedProcess(Number(process.argv[2]), Number(process.argv[3]), process.argv[4]);
