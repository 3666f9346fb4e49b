/** ABC, which comes inside Yosys, run on graphs of our own. */
import { indices } from '../../base/collections';
import type { Progress } from '../../base/progress';
import type { Yosys, YosysResult } from '../rtl/yosys';
import type { Gate } from './cells';
import type { Matches } from './matches';

/** Yosys starts ABC only to map some design, and takes back what ABC holds at the end. */
const PRETEXT =
  'module \\m\nwire input 1 \\a\nwire output 2 \\y\ncell $_NOT_ $g\nconnect \\A \\a\nconnect \\Y \\y\nend\nend\n';
/** The loads at which a gate's delay is given. */
const LOADS = 2;

export type Abc = (commands: string[], files: Record<string, Uint8Array>, step: string) => Promise<YosysResult>;

/** Files are named from the root. The commands go inline, since this build cannot open a file from within a script of ABC's. */
export function abcOf(yosys: Yosys, matches: Matches, progress: Progress): Abc {
  const library = genlib(matches);
  return (commands, files, step) => {
    const all = ['write_blif /pretext.blif', ...commands, 'read_blif /pretext.blif', 'strash', 'map'];
    const script = [
      'read_rtlil pretext.il',
      `abc -genlib /cells.genlib -script +${all.join(';').replace(/; */g, ';').replaceAll(' ', ',')}`,
    ];
    return yosys({ script, files: { ...files, 'pretext.il': PRETEXT, 'cells.genlib': library }, step }, progress);
  };
}

function genlib(matches: Matches): string {
  const { gates, buffer, inverter } = matches.cells;
  const all = buffer ? gates : [...gates, { ...inverter, table: 2n, area: 2 * inverter.area }];
  const lines = all.map((gate, k) => {
    const delay = (pin: number): string => (1000 * Math.max(0.001, gate.delays[pin] + LOADS * gate.drive)).toFixed(1);
    const pins = gate.inputs.map((_, pin) => `PIN i${pin} UNKNOWN 1 999 ${delay(pin)} 0 ${delay(pin)} 0`);
    return `GATE g${k} ${matches.costOf(gate).toFixed(3)} y=${formulaOf(gate)}; ${pins.join(' ')}`;
  });
  return ['GATE zero 0 y=CONST0;', 'GATE one 0 y=CONST1;', ...lines, ''].join('\n');
}

/** The shorter sum of primes, of the gate's function or of its inverse. ABC builds its graphs from this form. */
function formulaOf({ inputs, table }: Gate): string {
  const rows = indices(1 << inputs.length);
  const [ones, zeros] = [1, 0].map((value) => {
    const holds = (row: number): boolean => Number((table >> BigInt(row)) & 1n) === value;
    const cubes: { care: number; row: number }[] = [];
    for (const row of rows.filter(holds)) {
      if (cubes.some((cube) => ((cube.row ^ row) & cube.care) === 0)) continue;
      let care = rows.length - 1;
      for (const pin of inputs.keys())
        if (rows.every((other) => (other ^ row) & care & ~(1 << pin) || holds(other))) care &= ~(1 << pin);
      cubes.push({ care, row });
    }
    return cubes
      .map(({ care, row }) =>
        inputs.flatMap((_, pin) => ((care >> pin) & 1 ? `${(row >> pin) & 1 ? '' : '!'}i${pin}` : [])).join('*'),
      )
      .join('+');
  });
  return ones.length <= zeros.length ? ones : `!(${zeros})`;
}
