import { chunks, groupBy, indices } from '../../../base/collections';
import { group } from '../../../formats/liberty/write-model';
import type { RowSpec } from '../../cell/row/fingers';
import { STORED } from '../engine/behaviour';
import type { LibraryCell } from '../engine/cell';
import { type Characteristics, SLEWS } from '../engine/characterise';
import { CONSTRAINT_SLEWS } from '../engine/constraints';
import { SLEW_SHARES } from '../engine/transient';
import { logicOf, supplyPinsOf } from './logic';

const row = (values: number[]): string => `"${values.map((value) => Number(value.toFixed(4))).join(', ')}"`;
const rows = (values: number[], width: number): string => `values (${chunks(values, width).map(row).join(', ')});`;
const edgeOf = (rises: boolean): string => (rises ? 'rise' : 'fall');

/** All that a library says before its cells. */
export function libertyHead(spec: RowSpec, volts: number): string[] {
  const shares = { input: 0.5, output: 0.5, slew_lower: SLEW_SHARES.low, slew_upper: SLEW_SHARES.high };
  const template = (name: string, first: string, second: string, down: number[], across: number[]): string[] =>
    group(`lu_table_template (${name})`, [
      `variable_1 : ${first};`,
      `variable_2 : ${second};`,
      `index_1 (${row(down)});`,
      `index_2 (${row(across)});`,
    ]);
  return [
    'delay_model : table_lookup;',
    'time_unit : "1ns";',
    'voltage_unit : "1V";',
    'capacitive_load_unit (1, pf);',
    `nom_voltage : ${volts};`,
    `default_max_transition : ${SLEWS[SLEWS.length - 1]};`,
    ...['rise', 'fall'].flatMap((edge) =>
      Object.entries(shares).map(([name, share]) => `${name}_threshold_pct_${edge} : ${100 * share};`),
    ),
    ...supplyPinsOf(spec).map(({ name, supply }) => `voltage_map (${name}, ${supply === 'power' ? volts : 0});`),
    ...template('delay', 'input_net_transition', 'total_output_net_capacitance', SLEWS, indices(SLEWS.length)),
    ...template('check', 'related_pin_transition', 'constrained_pin_transition', CONSTRAINT_SLEWS, CONSTRAINT_SLEWS),
  ];
}

export function libertyCell(cell: LibraryCell): string[] {
  const { spec, inputs, outputs, characteristics: known } = cell;
  const { name, area, pins, state: { kind, ...attributes } = {} } = logicOf(cell);
  const names = inputs.map((net) => spec.circuit.nets[net]);
  const pinGroups = pins.flatMap(({ name: pin, direction, function: logic, threeState }, k) => {
    const [input, output] = [inputs.indexOf(spec.pins[k]), outputs.indexOf(spec.pins[k])];
    return group(`pin (${pin})`, [
      `direction : ${direction};`,
      ...(logic ? [`function : "${logic}";`] : []),
      ...(threeState ? [`three_state : "${threeState}";`] : []),
      ...(!known ? [] : input >= 0 ? inputLines(known, input, names) : outputLines(known, output, names)),
    ]);
  });
  return group(`cell (${name})`, [
    `area : ${area};`,
    ...(known ? [] : ['dont_use : true;']),
    ...supplyPinsOf(spec).flatMap(({ name: pin, supply, isWell }) =>
      group(`pg_pin (${pin})`, [
        `pg_type : ${isWell ? (supply === 'power' ? 'nwell' : 'pwell') : `primary_${supply}`};`,
        `voltage_name : ${pin};`,
      ]),
    ),
    ...(kind
      ? group(
          `${kind} (${STORED.join(', ')})`,
          Object.entries(attributes).map(([key, value]) => `${key} : "${value}";`),
        )
      : []),
    ...pinGroups,
  ]);
}

function inputLines({ capacitances, storage, constraints }: Characteristics, input: number, names: string[]): string[] {
  const checks = groupBy(
    constraints.filter(({ pin }) => pin === input),
    ({ type }) => type,
  );
  return [
    `capacitance : ${capacitances[input].toFixed(6)};`,
    ...(storage?.clock.pin === input ? ['clock : true;'] : []),
    ...[...checks].flatMap(([type, edges]) =>
      group('timing ()', [
        `related_pin : ${names[storage!.clock.pin]};`,
        `timing_type : ${type};`,
        ...edges.map(
          ({ rises, values }) => `${edgeOf(rises)}_constraint (check) { ${rows(values, CONSTRAINT_SLEWS.length)} }`,
        ),
      ]),
    ),
  ];
}

function outputLines({ arcs, loads }: Characteristics, output: number, names: string[]): string[] {
  const own = loads[output];
  const table = (kind: string, values: number[]): string =>
    `${kind} (delay) { index_2 ("${own.join(', ')}"); ${rows(values, own.length)} }`;
  const timings = groupBy(
    arcs.filter((arc) => arc.output === output),
    ({ pin, type, sense }) => [pin, type, sense].join(),
  );
  return [
    ...own.slice(-1).map((most) => `max_capacitance : ${most};`),
    ...[...timings.values()].flatMap((edges) =>
      group('timing ()', [
        `related_pin : ${names[edges[0].pin]};`,
        `timing_type : ${edges[0].type};`,
        `timing_sense : ${edges[0].sense};`,
        ...edges.flatMap(({ rises, table: points }) => [
          table(
            `cell_${edgeOf(rises)}`,
            points.map(({ delay }) => delay),
          ),
          table(
            `${edgeOf(rises)}_transition`,
            points.map(({ slew }) => slew),
          ),
        ]),
      ]),
    ),
  ];
}
