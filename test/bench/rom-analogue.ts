// A ROM in ngspice, with the foundry's transistor models and the capacitances that Magic extracts.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy, indices } from '../../server/src/base/collections';
import { cardsOf } from '../support/rom';
import { SHARED } from '../support/tools';

/** In nanoseconds: the address's slew. In picofarads: each output's load. */
const SLEW = 0.1;
export const LOAD = 0.01;
/** Magic's figure for the high corner of poly, times the squares between two gates of a word line. */
const OHMS_A_GATE = (55.8 * 0.69) / 0.15;

/** The transistors and capacitors. Half of a long poly line's resistance goes before all its gates, for the same Elmore delay. */
export function withParasitics(gds: string, folder: string) {
  const script = `gds read ${gds}\nload rom\nextract do local\nextract all\next2spice lvs\next2spice cthresh 0.01\next2spice -o loaded.spice\nquit -noprompt\n`;
  writeFileSync(join(folder, 'loaded.tcl'), script);
  const technology = join(SHARED, 'public/libs/sky130hd/sky130A.tech');
  spawnSync(process.env.MAGIC, ['-dnull', '-noconsole', '-norcfile', '-T', technology, 'loaded.tcl'], { cwd: folder });
  const cards = cardsOf(readFileSync(join(folder, 'loaded.spice'), 'utf8').replace(/[[\]#]/g, '_'));
  const [transistors, capacitors] = ['X', 'C'].map((kind) => cards.filter(([name]) => name[0] === kind));
  const lines = new Map(
    [...groupBy(transistors, (card) => card[2])].filter(([net, own]) => own.length >= 8 && net !== 'VGND'),
  );
  const far = (net) => (lines.has(net) ? `${net}_far` : net);
  return [
    ...transistors.map(
      ([name, d, g, s, b, model, ...sizes]) => `M${name} ${d} ${far(g)} ${s} ${b} ${model}__model ${sizes.join(' ')}`,
    ),
    ...capacitors.map(([name, a, b, value]) => `${name} ${far(a)} ${far(b)} ${value}`),
    ...Array.from(lines, ([net, own]) => `R${net} ${net} ${far(net)} ${(OHMS_A_GATE * own.length) / 2}`),
  ];
}

/** The models are taken out of their subcircuits, where ngspice would copy them for each transistor. Mismatch is left out. */
function modelsOf(models: string, corner: string) {
  const read = (type, ending) =>
    readFileSync(join(models, `cells/${type}_01v8/sky130_fd_pr__${type}_01v8__${corner}.${ending}.spice`), 'utf8');
  return [
    readFileSync(join(models, 'models/parameters/lod.spice'), 'utf8'),
    read('pfet', 'corner').replace(/^\.include.*/gm, ''),
    ...['nfet', 'pfet'].map((type) =>
      read(type, 'pm3')
        .replace(/^(\.subckt.*\n\+ *\n.*\nm.*|\.ends.*)/gm, '')
        .replace(/\+\w+_slope_spectre\*.*\}/g, '}'),
    ),
  ];
}

/** Reads the addresses one after another, `period` ns each. Times are in ns, and the supply's current at rest in µA. */
export function simulate({ circuit, folder, models, corner, volts, celsius, addresses, addressBits, width, period }) {
  const level = (address, k) => ((address >> k) & 1) * volts;
  const sources = indices(addressBits).map((k) => {
    const points = addresses.map(
      (address, n) => `${n * period + (n && SLEW)}n ${level(address, k)} ${(n + 1) * period}n ${level(address, k)}`,
    );
    return `Va${k} a_${k}_ 0 pwl(${points.join(' ')})`;
  });
  const outputs = indices(width).map((k) => `q_${k}_`);
  const deck = [
    '* rom',
    `.option scale=1u\n.temp ${celsius}`,
    ...modelsOf(models, corner),
    ...circuit,
    ...sources,
    ...outputs.map((net) => `C${net} ${net} 0 ${LOAD}p`),
    `Vpower VPWR 0 ${volts}\nVground VGND 0 0`,
    `.save ${outputs.join(' ')} i(Vpower)`,
    `.control\nset num_threads=1\nset wr_singlescale\ntran ${period / 200}n ${addresses.length * period}n\nwrdata waves.txt i(Vpower) ${outputs.join(' ')}\nquit\n.endc\n.end`,
  ];
  writeFileSync(join(folder, 'deck.spice'), deck.join('\n'));
  writeFileSync(join(folder, '.spiceinit'), 'set ngbehavior=hsa\n');
  writeFileSync(join(folder, 'waves.txt'), '');
  const { stderr } = spawnSync('ngspice', ['-b', 'deck.spice'], { cwd: folder, encoding: 'utf8', maxBuffer: 1 << 28 });
  const samples = readFileSync(join(folder, 'waves.txt'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number));
  if (samples.length < 2) throw new Error(`ngspice failed: ${stderr.slice(-600)}`);
  const reads = addresses.map((_, n) => {
    const own = samples.filter(([time]) => time * 1e9 > n * period && time * 1e9 <= (n + 1) * period);
    const [, current, ...ends] = own.at(-1);
    const bits = ends.map((end) => (end > 0.95 * volts ? 1 : end < 0.05 * volts ? 0 : NaN));
    // When an output was last further from its final level than a share of the swing.
    const reached = (k, share) =>
      (own[own.findLastIndex((sample) => Math.abs(sample[2 + k] - bits[k] * volts) > share * volts) + 1]?.[0] ??
        Infinity) * 1e9;
    return {
      word: bits.reduce((word, bit, k) => word + bit * 2 ** k, 0),
      delay: Math.max(...indices(width).map((k) => reached(k, 0.5))) - n * period - SLEW / 2,
      slew: Math.max(
        ...indices(width).map((k) => (reached(k, 0.8) > own[0][0] * 1e9 ? reached(k, 0.2) - reached(k, 0.8) : 0)),
      ),
      current: -current * 1e6,
    };
  });
  const most = (key) => Math.max(...reads.map((read) => read[key]));
  return { words: reads.map(({ word }) => word), delay: most('delay'), slew: most('slew'), current: most('current') };
}
