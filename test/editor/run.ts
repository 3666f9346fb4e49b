// Runs the editor's suites. They drive a real browser, and each test goes on from the last, so one lost key fails several.
// A suite with a failure is therefore run once more in a new VS Code, and named; it must pass there in full.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/host';

const FAILED = join(ROOT, 'out/failed-suites.json');
/** More than this is no accident. */
const MOST_REPEATED = 2;

function mocha(files: string[]) {
  rmSync(FAILED, { force: true });
  const reporter = ['--reporter', join(__dirname, 'reporter.ts'), '--reporter-option', `failed=${FAILED}`];
  return spawnSync('npx', ['mocha', ...reporter, ...files], { cwd: ROOT, stdio: 'inherit' }).status === 0;
}

const named = process.argv.slice(2);
const all = readdirSync(__dirname).flatMap((name) => (name.endsWith('.test.ts') ? join(__dirname, name) : []));
if (!mocha(named.length > 0 ? named : all)) {
  const failed = JSON.parse(readFileSync(FAILED, 'utf8'));
  const isRepeated = failed.length > 0 && failed.length <= MOST_REPEATED && failed.every(Boolean);
  if (isRepeated) console.log(`Running again, since they failed: ${failed.join(', ')}`);
  process.exitCode = isRepeated && mocha(failed) ? 0 : 1;
}
