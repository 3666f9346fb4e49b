import { existsSync } from 'node:fs';
import { SHARED } from '../support/tools';
import { allocation } from './allocate';
import { cellBenchmark as cell } from './cell';
import { compaction } from './compact';
import { hovering, typing } from './editor';
import { labelled, scale, synthesised } from './extraction';
import { growth } from './growth';
import { large, threads } from './large';
import { library, skycells } from './library';
import { mapping } from './map';
import { memory } from './memory';
import { panning } from './panning';
import { peer } from './peer';
import { rom, romCorners } from './rom';
import { generate } from './rsg';
import { drift, saves } from './saves';
import { arrays, picorv32, tiles, words } from './rtl';
import { signoff } from './signoff';
import { stack } from './stack';
import { channels, processes, styles, windows } from './styles';
import { closure, fastest, pushed } from './timing';
import { wholeDesigns } from './whole-designs';

const PARTS = {
  peer,
  styles,
  channels,
  windows,
  processes,
  closure,
  fastest,
  pushed,
  signoff,
  tiles,
  words,
  arrays,
  picorv32,
  labelled,
  synthesised,
  scale,
  growth,
  large,
  threads,
  saves,
  drift,
  typing,
  hovering,
  panning,
  memory,
  generate,
  rom,
  romCorners,
  compaction,
  cell,
  library,
  skycells,
  mapping,
  wholeDesigns,
  allocation,
  stack,
};
const NEED_SHARED = [
  'closure',
  'fastest',
  'pushed',
  'threads',
  'processes',
  'signoff',
  'tiles',
  'words',
  'arrays',
  'picorv32',
  'labelled',
  'skycells',
  'generate',
  'rom',
  'romCorners',
  'channels',
  'stack',
];

async function main() {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
    if (!(name in PARTS)) throw new Error(`The parts are ${Object.keys(PARTS).join(', ')}.`);
    console.log(`\n## ${name}`);
    if (NEED_SHARED.includes(name) && !existsSync(SHARED)) console.log(`skipped: needs ${SHARED}`);
    else await PARTS[name]();
  }
}

void main();
