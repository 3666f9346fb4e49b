// Builds the package when npm installs it from a checkout or a git URL.
import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, realpathSync, statSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

/**
 * `npm install --global GIT_URL` prepares its temporary clone with a second npm, which inherits `--global`. That one
 * installs no build tools, and puts a link to the clone where the first is about to unpack the package.
 */
function undoGlobalPreparation() {
  const installed = join(execSync('npm root --global', { encoding: 'utf8' }).trim(), 'slicewright');
  if (existsSync(installed) && realpathSync(installed) === realpathSync('.')) {
    unlinkSync(installed);
    mkdirSync(installed);
  }
}

const isGlobal = process.env.npm_config_global === 'true' || process.env.npm_config_location === 'global';
if (isGlobal && process.env._PACOTE_NO_PREPARE_) undoGlobalPreparation();
if (!existsSync('node_modules/esbuild'))
  execSync('npm ci --global=false --location=project --prefix=. --include=dev --ignore-scripts', { stdio: 'inherit' });
await import('../esbuild.mjs');
// The library's types take longer than all the bundles, so `npm run build` leaves them out.
execSync('node node_modules/typescript/bin/tsc -p server/tsconfig.types.json', { stdio: 'inherit' });
// The settings' type comes from zod's, and a global install from git installs no dependency, so those go along.
const isType = (path) => /(\.d\.[cm]?ts|package\.json|LICENSE)$/.test(path) || statSync(path).isDirectory();
cpSync('node_modules/zod', 'types/node_modules/zod', { recursive: true, filter: isType });
