import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILT_IN, builtInText } from '../../scripts/built-in';
import { truthTable } from '../../server/src/formats/liberty/function';
import { ROOT, scratch, slicewright } from '../support/host';
import { installedKits, signOffFaults, SKY_LIBERTY } from '../support/signoff';
import { report } from '../support/tools';
import { writeFiles } from '../support/toy-kit';
import { OSU_SPICE } from '../tools/cell/outside';
import { comparedArcs, errorsOf, readGroups, within } from '../tools/library/liberty';
import { laidOutVerdict } from '../tools/library/outside';
import { abuttedFaults, CDL, foundryWidths, hd } from '../tools/library/sky130';
import { oneOfEach } from '../tools/library/support';
import { geometricMean, measure, SLICEWRIGHT, table } from './measure';

const TWELVE = 'inv_1 nand2_1 nor3_1 a21oi_1 a22oi_1 and2_1 xor2_1 mux2_1 dlxtp_1 dfxtp_1 fa_1 mux4_1'.split(' ');
/** Beside the twelve, one in this many of the foundry's cells is drawn, in the order of their netlist. */
const EVERY = Number(process.env.EVERY ?? 8);

const percent = (share: number) => `${(100 * share).toFixed(1)}%`;

function errorRow(row, what: string, arcs: ReturnType<typeof comparedArcs>) {
  const errors = errorsOf(arcs);
  const ratios = arcs
    .map(({ ours, theirs }) => ours / theirs)
    .filter((ratio) => !Number.isNaN(ratio))
    .sort((a, b) => a - b);
  row(
    what,
    errors.length,
    ...[0.5, 0.9].map((share) => percent(errors[Math.floor(share * errors.length)])),
    ratios[ratios.length >> 1].toFixed(2),
  );
}
const errorTable = () => table('Tables', 'Arcs', 'Median error', '90th percentile', 'Median ratio');

/** The cells of ours whose outputs or stored bit differ from theirs, as functions. */
function wrongFunctions(ours, theirs): string[] {
  const meaning = (cell, inputs: string[]) => {
    const [store] = [...within(cell, 'ff'), ...within(cell, 'latch')];
    const [bit = 'IQ', inverse = 'IQN'] = store?.name.split(/\s*,\s*/) ?? [];
    const of = (text = '0') => truthTable(text, [...inputs, bit, inverse]);
    const outputs = within(cell, 'pin')
      .filter(({ values }) => values.direction === 'output')
      .sort((a, b) => a.name.localeCompare(b.name));
    const stored = ['clocked_on', 'next_state', 'enable', 'data_in', 'clear', 'preset'].map((key) =>
      of(store?.values[key]),
    );
    return [...outputs.flatMap(({ values }) => [of(values.function), of(values.three_state)]), ...stored].join();
  };
  return within(ours, 'cell').flatMap((cell) => {
    const other = within(theirs, 'cell').find(({ name }) => name === cell.name);
    const inputs = within(cell, 'pin').flatMap(({ name, values }) => (values.direction === 'input' ? name : []));
    return !other || cell.values.dont_use || meaning(cell, inputs) === meaning(other, inputs) ? [] : cell.name;
  });
}

/** OSU's cells against their own Liberty, and designs on the built-in cells before Magic and netgen. */
export async function library() {
  const folder = scratch();
  const { seconds } = measure([...SLICEWRIGHT, 'library', OSU_SPICE, '--views', folder]);
  const [ours, theirs] = [join(folder, 'osu018_stdcells.lib'), OSU_SPICE.replace(/sp$/, 'lib')].map(readGroups);
  const row = errorTable();
  errorRow(row, 'Delay', comparedArcs(ours, theirs));
  errorRow(row, 'Slew', comparedArcs(ours, theirs, ['rise_transition', 'fall_transition']));
  const cells = within(ours, 'cell');
  console.log(
    `\n${cells.length} cells in ${seconds} s; without a function: ${cells.filter(({ values }) => values.dont_use).length}; with a wrong one: ${wrongFunctions(ours, theirs).join() || 0}`,
  );
  console.log(
    `The built-in library is ${(await builtInText()) === readFileSync(BUILT_IN, 'utf8') ? 'current' : 'STALE'}.`,
  );

  const second = table('Design', 'Style', 'Cells', 'Magic faults', 'netgen');
  for (const [name, style] of [
    ['addacc', 'rows'],
    ['alu', 'rows'],
    ['fifo', 'rows'],
    ['arraymul', 'rows'],
    ['cordic', 'rows'],
    ['addacc', 'channels'],
  ]) {
    const { faults, matches, cells } = await laidOutVerdict(
      readFileSync(join(ROOT, `test/corpus/rtl/${name}.v`), 'utf8'),
      { style },
    );
    second(name, style, cells, faults.length, matches ? 'matches' : 'DIFFERS');
  }
}

/** The foundry's netlists drawn again: widths, sign-off, functions and delays. */
export function skycells() {
  console.log(`Faults of the twelve, placed and wired: ${JSON.stringify(routedFaults())}`);
  const widths = foundryWidths();
  const theirs = readGroups(SKY_LIBERTY);
  const all = Array.from(readFileSync(CDL, 'utf8').matchAll(/^\.subckt sky130_fd_sc_hd__(\S+)/gim), ([, name]) => name);
  for (const names of [TWELVE, all.filter((name, k) => k % EVERY === 0 && !TWELVE.includes(name))]) {
    const row = table('Cell', 'Fingers', 'Sites', "Foundry's", 'Faults alone', 'Seconds');
    const drawn = names.flatMap((name) => {
      const folder = scratch();
      const { stdout, seconds } = measure([
        ...SLICEWRIGHT,
        'cell',
        CDL,
        '--subckt',
        hd(name),
        '--rules',
        'sky130',
        '--views',
        folder,
        '--json',
      ]);
      const { subckt, fingers, sites, width, diagnostics } = JSON.parse(stdout);
      if (!subckt)
        return (
          row(name, '', '', '', `refused: ${diagnostics.find(({ severity }) => severity === 'error').code}`, seconds) ??
          []
        );
      const gds = join(folder, `${subckt}.gds`);
      const faults = Object.keys(signOffFaults(gds, CDL, '--cell'));
      const notes = diagnostics.filter(({ code }) => code === 'library/function').map(() => ', no function');
      row(
        name + notes.join(''),
        fingers,
        sites,
        Math.round(widths.get(subckt)! / 0.46),
        faults.join('; ') || 0,
        seconds,
      );
      return { subckt, width, gds, isSound: faults.length === 0, liberty: readGroups(join(folder, `${subckt}.lib`)) };
    });
    const ours = { ...drawn[0].liberty, groups: drawn.flatMap(({ liberty }) => liberty.groups) };
    console.log(
      `\n${drawn.length} cells; geometric mean of the widths' ratios: ${geometricMean(drawn.map(({ subckt, width }) => width / widths.get(subckt)!)).toFixed(3)}`,
    );
    console.log(
      `Faults when abutted: ${JSON.stringify(
        abuttedFaults(
          drawn.filter(({ isSound }) => isSound),
          CDL,
        ),
      )}`,
    );
    console.log(`Wrong functions: ${wrongFunctions(ours, theirs).join() || 0}`);
    errorRow(errorTable(), 'Delay', comparedArcs(ours, theirs));
  }
}

/** The twelve under names of their own, as a library that `layout` places and wires with the kit. */
function routedFaults() {
  const folder = writeFiles(scratch(), { 'own.cdl': readFileSync(CDL, 'utf8').replaceAll(hd(''), 'own_') });
  const [source, views] = [join(folder, 'own.cdl'), join(folder, 'views')];
  report(
    'library',
    source,
    '--rules',
    'sky130',
    ...TWELVE.flatMap((name) => ['--subckt', `own_${name}`]),
    '--views',
    views,
  );
  const cells = within(readGroups(join(views, 'own.lib')), 'cell').map((cell) => ({
    name: cell.name,
    pins: within(cell, 'pin').map(({ name, values }) => ({ name, direction: values.direction })),
  }));
  writeFiles(folder, { 'every.v': oneOfEach([...cells, ...cells, ...cells]) });
  const { status } = slicewright(
    [
      'layout',
      'every.v',
      '--pdk',
      join(installedKits(), 'sky130A'),
      '--library',
      'views',
      '--clock',
      'a[0]',
      '--period',
      '20',
      '--views',
      '.',
    ],
    folder,
  );
  return status === 0
    ? signOffFaults(join(folder, 'every.gds'), join(folder, 'every.pnl.v'), source)
    : 'the layout failed';
}
