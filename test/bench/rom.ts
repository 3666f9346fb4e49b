import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { indices } from '../../server/src/base/collections';
import { generateRom, randomWords, readBack, ROM_TILE } from '../support/rom';
import { installedKits, signOffFaults, SKY_LIBERTY, tileTemplate } from '../support/signoff';
import { report } from '../support/tools';
import { table } from './measure';
import { LOAD, simulate, withParasitics } from './rom-analogue';

/** A checkout of the foundry's sky130_fd_pr, for its transistor models. */
const MODELS = process.env.MODELS;
const SIZES = [
  [32, 8],
  [256, 8],
  [64, 32],
  [1024, 4],
  [2048, 3],
];
/** The slowest corner comes first, and that with the least margin for the weak pull-ups last. */
const CORNERS = [
  ['ss', 1.6, -40],
  ['ss', 1.6, 100],
  ['tt', 1.8, 25],
  ['ff', 1.95, -40],
  ['sf', 1.6, 100],
  ['fs', 1.95, 125],
];

const verdict = (faults) => Object.keys(faults).join('; ') || 'pass';
const isWanted = (count, width) => process.env.DESIGNS?.split(',').includes(`${count}x${width}`) ?? true;

/** Random words, which leave synthesis nothing to share. */
export function rom() {
  const kit = ['--pdk', join(installedKits(), 'sky130A')];
  const row = table(
    'Words by bits',
    'ROM µm²',
    "Yosys's cells",
    'Our cells',
    'Our block',
    'check-signoff',
    'Reads back',
  );
  for (const [count, width] of SIZES.filter(([count, width]) => isWanted(count, width))) {
    const [words, bits] = [randomWords(count, width), Math.log2(count)];
    const { report: made, folder, view } = generateRom(words, width);
    const source = join(folder, 'table.v');
    const cases = words.map((word, address) => `    ${address}: q = ${width}'d${word};\n`).join('');
    writeFileSync(
      source,
      `module lookup(input [${bits - 1}:0] a, output reg [${width - 1}:0] q);\n  always @* case (a)\n${cases}  endcase\nendmodule\n`,
    );
    const script = `read_verilog ${source}; synth; abc -liberty ${SKY_LIBERTY}; stat -liberty ${SKY_LIBERTY}`;
    const yosys = Number(
      /Chip area.*: (\S+)/.exec(spawnSync('yosys', ['-p', script], { encoding: 'utf8', maxBuffer: 1 << 28 }).stdout)[1],
    );
    const [{ cellArea }, { dieArea }] = ['synth', 'layout'].map((command) => report(command, source, ...kit));
    const own = made.width * made.height;
    const faults = signOffFaults(view('gds'), view('spice'), '--keep', folder);
    const isRead = readBack(join(folder, 'extracted.spice'), bits, width).join() === words.join();
    const others = [yosys, cellArea, dieArea].map(
      (area) => `${Math.round(area).toLocaleString('en-US')} (${(own / area).toFixed(2)})`,
    );
    row(`${count} by ${width}`, Math.round(own), ...others, verdict(faults), isRead ? 'yes' : 'no');
  }

  const { folder, view } = generateRom(randomWords(256, 8), 8);
  writeFileSync(join(folder, 'tile.v'), ROM_TILE);
  const flags = [
    '--tile',
    '1x1',
    '--clock',
    'clk',
    '--period',
    '20',
    '--macro',
    join(folder, 'rom'),
    '--views',
    folder,
  ];
  const { timing } = report('layout', join(folder, 'tile.v'), ...kit, ...flags);
  const tile = ['gds', 'pnl.v'].map((ending) => join(folder, `tt_um_rom.${ending}`));
  const faults = signOffFaults(...tile, view('spice'), '--template', tileTemplate('1x1'));
  console.log(`\nIn a 1x1 tile at 20 ns: ${timing.setupSlackNs} ns of slack; check-signoff: ${verdict(faults)}`);
}

/** The slowest contents: ones in the top row alone, so that every other contact loads its bit line. */
export function romCorners() {
  if (!MODELS || !existsSync(MODELS))
    return console.log('skipped: needs MODELS to name a checkout of sky130_fd_pr, and ngspice');
  const row = table(
    'Words by bits',
    'Corner',
    'Reads back',
    'Delay ns',
    'In the model',
    'Slew ns',
    'In the model',
    'At rest µA',
  );
  for (const [count, width] of SIZES.filter(([count, width]) => isWanted(count, width))) {
    const addressBits = Math.log2(count);
    const columns = 2 ** Math.max(3, addressBits - 7);
    const top = count - 2 * columns;
    const words = indices(count).map((address) => (address >= top && address < top + columns ? 2 ** width - 1 : 0));
    const { folder, view } = generateRom(words, width);
    const circuit = withParasitics(view('gds'), folder);
    // The first row of a table is for a sharp input, and for loads of 1 and 100 fF.
    const modelled = (name) => {
      const row = new RegExp(`${name} \\(delay\\) \\{ values \\("([\\d.]+), ([\\d.]+)`);
      const [light, heavy] = row
        .exec(readFileSync(view('lib'), 'utf8'))
        .slice(1)
        .map(Number);
      return light + ((heavy - light) * (LOAD - 0.001)) / 0.099;
    };
    const addresses = [top, columns - 1, top + columns - 1, 0, top, count - 1];
    for (const [corner, volts, celsius] of count === 256 ? CORNERS : [CORNERS[0], CORNERS[1], CORNERS.at(-1)]) {
      const period = Math.ceil(1.5 * modelled('cell_rise'));
      const found = simulate({
        circuit,
        folder,
        models: MODELS,
        corner,
        volts,
        celsius,
        addresses,
        addressBits,
        width,
        period,
      });
      const isRead = found.words.every((word, k) => word === words[addresses[k]]);
      const times = [found.delay, modelled('cell_rise'), found.slew, modelled('rise_transition')].map((time) =>
        time.toFixed(1),
      );
      row(
        `${count} by ${width}`,
        `${corner}, ${volts} V, ${celsius} °C`,
        isRead ? 'yes' : 'no',
        ...times,
        Math.round(found.current),
      );
    }
  }
}
