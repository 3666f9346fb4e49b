import { existsSync } from 'node:fs';
import { SHARED } from '../support/tools';
import { labelled, scale } from './extraction';
import { peer } from './peer';
import { processes, styles, windows } from './styles';

const PARTS = { peer, styles, windows, processes, labelled, scale };
const NEED_SHARED = ['processes', 'labelled'];

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
  if (!(name in PARTS)) throw new Error(`The parts are ${Object.keys(PARTS).join(', ')}.`);
  console.log(`\n## ${name}`);
  if (NEED_SHARED.includes(name) && !existsSync(SHARED)) console.log(`skipped: needs ${SHARED}`);
  else PARTS[name]();
}
