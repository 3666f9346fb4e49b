/** Delays for the built-in cells: a model in the manner of logical effort, with figures usual at 0.18 micron. */
import { getOrMake } from '../../base/collections';
import { Diagnostics } from '../../base/diagnostics/diagnostic';
import { SourceFile } from '../../base/source';
import { readTimingLibrary } from '../../formats/liberty/read-timing';
import type { TimingCell, TimingLibrary } from '../../formats/liberty/timing';
import { type BuiltInCell, builtInCells, gateCell } from './built-in';

/** Of the least inverter: pF at its input, kΩ rising and falling, and ns that each further site adds within a cell. */
const INPUT = 0.004;
const RESISTANCES = { rise: 4, fall: 3 };
const PER_SITE = 0.012;
/** The shares of an input's slew that show in the delay, and in the output's slew. */
const SLEW_IN_DELAY = 0.15;
const SLEW_IN_SLEW = 0.1;
const CHECKS = { setup: 0.1, hold: 0.02, recovery: 0.1, removal: 0.05 };

const HEAD = `delay_model : table_lookup; time_unit : "1ns"; capacitive_load_unit (1, pf); default_max_transition : 1.5;
  lu_table_template (linear) {
    variable_1 : input_net_transition; variable_2 : total_output_net_capacitance; index_1 ("0, 1"); index_2 ("0, 1");
  }`;

export function builtInTiming(): TimingLibrary {
  const cells = new Map(builtInCells().map((cell) => [cell.name, cell]));
  const timed = new Map<string, TimingCell | null>();
  const read = (name: string): TimingCell | null => {
    const [, kind, count] = /^sw_(n?and|n?or|xn?or)(\d+)$/.exec(name) ?? [];
    const cell = cells.get(name) ?? (kind && gateCell(kind, Number(count)));
    return (
      (cell && readTimingLibrary(new SourceFile(name, builtInLiberty([cell])), new Diagnostics()).find(name)) || null
    );
  };
  const find = (name: string): TimingCell | undefined => getOrMake(timed, name, () => read(name)) ?? undefined;
  return { timeUnit: 1, capacitanceUnit: 1, wireLoad: () => 0, names: () => cells.keys(), find };
}

/** As a Liberty file, so that other timers can read a layout of these cells too. */
export function builtInLiberty(cells = builtInCells()): string {
  const thresholds = ['rise', 'fall'].map((edge) =>
    Object.entries({ input: 50, output: 50, slew_lower: 20, slew_upper: 80 })
      .map(([name, share]) => `${name}_threshold_pct_${edge} : ${share};`)
      .join(' '),
  );
  return `library (slicewright) {\n  ${[HEAD, ...thresholds, ...cells.map(cellText)].join('\n  ')}\n}\n`;
}

/** The built-in functions are a sum of plain or inverted inputs, all of it perhaps inverted, or else a parity. */
function senseOf(logic: string, from: string): string {
  const isSelect = logic.includes(`!${from})`) && logic.includes(`& ${from})`);
  return logic.includes('^') || isSelect ? 'non' : logic.startsWith('!') ? 'negative' : 'positive';
}

function cellText(cell: BuiltInCell): string {
  const { name, pins, sites, state, strength = 1 } = cell;
  const inputs = pins.filter(({ direction }) => direction === 'input').map((pin) => pin.name);
  const clock = state?.clocked_on ?? state?.enable;
  // A cell of one stage loads its inputs by its strength, and is weakened by the transistors that it has in series.
  const isOneStage = !state && pins[0].function!.startsWith('!') && !pins[0].function!.includes('^');
  const weakness = (isOneStage ? 1 + 0.25 * (inputs.length - 1) : 1) / strength;
  const inner = PER_SITE * (sites - strength + 1) * (isOneStage ? 1 : 1.5);
  const table = (kind: string, base: number, perSlew: number, perLoad: number): string => {
    const rows = [base, base + perSlew].map((first) => `"${first.toFixed(4)}, ${(first + perLoad).toFixed(4)}"`);
    return `${kind} (linear) { values (${rows.join(', ')}); }`;
  };
  const delays = Object.entries(RESISTANCES).flatMap(([edge, resistance]) => [
    table(`cell_${edge}`, inner, SLEW_IN_DELAY, resistance * weakness),
    table(`${edge}_transition`, 2 * PER_SITE, SLEW_IN_SLEW, 1.5 * resistance * weakness),
  ]);
  const timing = (from: string, type: string, body: string[], sense?: string): string =>
    `\n      timing () { related_pin : ${from}; timing_type : ${type};${sense ? ` timing_sense : ${sense}_unate;` : ''} ${body.join(' ')} }`;
  const arcFrom = (from: string, logic: string, threeState?: string): string => {
    if (threeState?.endsWith(from))
      return timing(from, 'three_state_enable', delays, threeState === from ? 'negative' : 'positive');
    if (from === clock) return timing(from, 'rising_edge', delays);
    if (state?.clear?.endsWith(from)) return timing(from, 'clear', delays.slice(2), 'positive');
    return state?.kind === 'ff' ? '' : timing(from, 'combinational', delays, senseOf(logic, from));
  };
  const checksOn = (pin: string): string[] => {
    const isClear = state?.clear?.endsWith(pin);
    return (
      !clock || pin === clock ? [] : isClear ? (['recovery', 'removal'] as const) : (['setup', 'hold'] as const)
    ).map((kind) => {
      const tables = (isClear ? ['rise'] : ['rise', 'fall']).map(
        (edge) => `${edge}_constraint (scalar) { values ("${CHECKS[kind]}"); }`,
      );
      return timing(clock!, `${kind}_${state!.kind === 'ff' ? 'rising' : 'falling'}`, tables);
    });
  };
  const pinTexts = pins.map(({ name: pin, direction, function: logic, threeState }) => {
    const body =
      direction === 'input'
        ? [`capacitance : ${INPUT * (isOneStage ? strength : Math.max(1, strength / 4))};`, ...checksOn(pin)]
        : [
            `function : "${logic}";`,
            threeState ? ` three_state : "${threeState}";` : '',
            ...inputs.map((from) => arcFrom(from, logic!, threeState)),
          ];
    return `    pin (${pin}) { direction : ${direction}; ${body.join('')} }`;
  });
  const { kind, ...meaning } = state ?? {};
  const stored = Object.entries(meaning).map(([key, value]) => `${key} : "${value}";`);
  return [
    `cell (${name}) {`,
    ...(kind ? [`    ${kind} (IQ, IQN) { ${stored.join(' ')} }`] : []),
    ...pinTexts,
    '  }',
  ].join('\n');
}
