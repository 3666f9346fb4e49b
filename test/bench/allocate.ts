import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ROOT, scratch } from '../support/host';
import { report, SHARED } from '../support/tools';
import { allocated, corpus } from '../tools/allocate/support';
import { measure, SLICEWRIGHT, table } from './measure';

const [EWF, DIFFEQ] = ['ewf', 'diffeq'].map((name) => join(ROOT, `test/corpus/dataflow/${name}.v`));
const GRAPHS = join(SHARED, 'public/dfg');
const SEEDS = 10;
const SWEEP_SEEDS = 5;
const LAYOUT_SEEDS = 2;

const unitsText = ({ units }) =>
  Object.entries(units)
    .map(([kind, count]) => `${count} ${kind}`)
    .join(', ');

function timed(...args: string[]) {
  const { stdout, seconds } = measure([...SLICEWRIGHT, 'allocate', ...args, '--json']);
  return { ...JSON.parse(stdout), seconds };
}

async function waveFilter() {
  const row = table(
    'ewf.v, 19 steps',
    'Units',
    'Registers',
    'Multiplexer inputs',
    'Wires',
    'Seconds',
    `Seeds of ${SEEDS} that match or beat the paper`,
  );
  for (const [pipelined, multipliers, muxInputs, wires] of [
    [false, 2, 22, 32],
    [true, 1, 18, 29],
  ]) {
    const name = pipelined ? ', pipelined' : '';
    const ours = timed(EWF, '--steps', '19', ...(pipelined ? ['--pipelined'] : []));
    let matches = 0;
    for (let seed = 1; seed <= SEEDS; seed++) {
      const one =
        seed === 1
          ? ours
          : (await allocated(corpus('dataflow/ewf'), { steps: 19, pipelined, effort: 1 }, { seed })).report;
      matches += Number(
        one.units.adder <= 2 &&
          one.units.multiplier <= multipliers &&
          one.registers <= 11 &&
          one.muxInputs <= muxInputs &&
          one.wires <= wires,
      );
    }
    row(`MandM${name}`, `2 adder, ${multipliers} multiplier`, 11, muxInputs, wires, 600, '');
    row(`Ours${name}`, unitsText(ours), ours.registers, ours.muxInputs, ours.wires, ours.seconds, matches);
  }
}

function publicGraphs() {
  const row = table(
    'Graph',
    'Operations',
    'Steps',
    'Units',
    'Registers',
    'Multiplexer inputs',
    'Wires',
    'Tracks',
    'Longest wire',
    'Seconds',
  );
  for (const name of readdirSync(GRAPHS)) {
    const one = timed(join(GRAPHS, name));
    row(
      name,
      one.operations.length,
      one.steps,
      unitsText(one),
      one.registers,
      one.muxInputs,
      one.wires,
      one.tracks,
      one.longestWire,
      one.seconds,
    );
  }
}

/** Means over the seeds, of which the first few are laid out. */
async function weights(file: string, settings) {
  const row = table(
    `${basename(file)}, ${settings.steps} steps: weights of tracks, longest wire`,
    'Multiplexer inputs',
    'Wires',
    'Tracks',
    'Longest wire',
    'Routed wire µm',
    'Core µm²',
    'Faults',
  );
  const means = (runs, digits, ...fields) =>
    fields.map((field) => Number((runs.reduce((total, run) => total + run[field], 0) / runs.length).toFixed(digits)));
  for (const [tracks, longestWire] of [
    [0, 0],
    [1, 0],
    [5, 0],
    [0, 1],
    [0, 5],
    [5, 5],
  ]) {
    const [runs, layouts] = [[], []];
    for (let seed = 1; seed <= SWEEP_SEEDS; seed++) {
      const one = await allocated(
        readFileSync(file, 'utf8'),
        { ...settings, effort: 1, weights: { tracks, longestWire } },
        { seed },
      );
      runs.push(one.report);
      if (seed > LAYOUT_SEEDS) continue;
      const gates = join(scratch(), 'x.gates.v');
      writeFileSync(gates, one.gates);
      layouts.push(report('layout', gates, '--no-stack'));
    }
    row(
      `${tracks}, ${longestWire}`,
      ...means(runs, 1, 'muxInputs', 'wires', 'tracks', 'longestWire'),
      ...means(layouts, 0, 'wireLength', 'area'),
      ...means(layouts, 1, 'faults'),
    );
  }
}

function formulaToLayout() {
  const gates = join(scratch(), 'diffeq.gates.v');
  const first = timed(DIFFEQ, '-o', gates);
  const { stdout, seconds } = measure([...SLICEWRIGHT, 'layout', gates, '--json']);
  const { cellCount, area, wireLength, faults } = JSON.parse(stdout);
  const row = table(
    'Design',
    'Cells',
    'Core µm²',
    'Routed wire µm',
    'Faults',
    'Seconds to allocate',
    'Seconds to lay out',
  );
  row('diffeq.v', cellCount, Math.round(area), Math.round(wireLength), faults, first.seconds, seconds);
}

export async function allocation() {
  await waveFilter();
  formulaToLayout();
  await weights(EWF, { steps: 19 });
  if (!existsSync(GRAPHS)) return console.log(`\nskipped the ExPRESS graphs: needs ${SHARED}`);
  await weights(join(GRAPHS, 'cosine1.dot'), { steps: 14, width: 8 });
  publicGraphs();
}
