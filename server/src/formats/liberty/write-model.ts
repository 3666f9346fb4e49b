import { groupBy } from '../../base/collections';
import type { Direction, Supply } from '../../db/technology';
import type { Thresholds } from './timing';

export interface BlockPin {
  id: number;
  name: string;
  direction?: Direction;
  supply?: Supply;
}

/** A block from outside. Its area is in square microns, and the bits of a bus go from the left. */
export interface Block {
  name: string;
  area: number;
  declarations: { name: string; bits: BlockPin[]; range?: [number, number] }[];
}

/** A block as one cell. Ports are given by id, and each table has two rows of two values. */
export interface BlockModel {
  slews: number[];
  loads: number[];
  thresholds?: Thresholds[];
  ports: Map<number, { capacitance: number; maxSlew: number; isClock: boolean }>;
  /** The type is Liberty's timing_type, or for an arc through gates, its timing_sense. */
  arcs: Map<string, { from: number; to: number; type: string; tables: Map<string, number[]> }>;
}

const figure = (value: number): string => value.toFixed(5);
const row = (values: number[]): string => `"${values.map(figure).join(', ')}"`;

export function group(head: string, lines: string[]): string[] {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), '}'];
}

export function writeBlockModel(block: Block, model: BlockModel): string {
  const arcsInto = groupBy(model.arcs.values(), ({ to }) => to);
  const names = new Map(block.declarations.flatMap(({ bits }) => bits.map(({ id, name }) => [id, name] as const)));
  const nameOf = (port: number): string => `"${names.get(port)}"`;
  const pin = ({ id, direction = 'inout' }: BlockPin): string[] => {
    const { capacitance = 0, maxSlew = Infinity, isClock = false } = model.ports.get(id) ?? {};
    const timings = (arcsInto.get(id) ?? []).flatMap(({ from, type, tables }) =>
      group('timing ()', [
        `related_pin : ${nameOf(from)};`,
        `timing_${type.endsWith('unate') ? 'sense' : 'type'} : ${type};`,
        ...Array.from(tables, ([name, found]) => {
          // A path that a latch lets through at only some points counts there as it does at the others.
          const values = found.map((value) => (Number.isNaN(value) ? found.find(Number.isFinite)! : value));
          return `${name} (${name.endsWith('constraint') ? 'check' : 'delay'}) { values (${row(values.slice(0, 2))}, ${row(values.slice(2))}); }`;
        }),
      ]),
    );
    return group(`pin (${nameOf(id)})`, [
      `direction : ${direction};`,
      `capacitance : ${figure(capacitance)};`,
      ...(isClock ? ['clock : true;'] : []),
      ...(maxSlew < Infinity ? [`max_transition : ${figure(maxSlew)};`] : []),
      ...timings,
    ]);
  };
  const types: string[] = [];
  const ports = block.declarations.flatMap(({ name, bits, range }, k) => {
    const [{ supply }] = bits;
    if (supply) return group(`pg_pin ("${name}")`, [`pg_type : primary_${supply};`]);
    if (!range) return pin(bits[0]);
    const shape = [`bit_width : ${bits.length};`, `bit_from : ${range[0]};`, `bit_to : ${range[1]};`];
    types.push(...group(`type (bus_${k})`, ['base_type : array;', 'data_type : bit;', ...shape]));
    return group(`bus ("${name}")`, [
      `bus_type : bus_${k};`,
      `direction : ${bits[0].direction ?? 'inout'};`,
      ...bits.flatMap(pin),
    ]);
  });
  const thresholds = ['rise', 'fall'].flatMap((edge, k) => {
    const { low = 0.2, middle = 0.5, high = 0.8 } = model.thresholds?.[k] ?? {};
    const shares = { input: middle, output: middle, slew_lower: low, slew_upper: high };
    return Object.entries(shares).map(
      ([name, share]) => `${name}_threshold_pct_${edge} : ${Number((100 * share).toFixed(3))};`,
    );
  });
  const template = (name: string, first: string, second: string, points: number[]): string[] =>
    group(`lu_table_template (${name})`, [
      `variable_1 : ${first};`,
      `variable_2 : ${second};`,
      `index_1 (${row(model.slews)});`,
      `index_2 (${row(points)});`,
    ]);
  const lines = group(`library ("${block.name}")`, [
    'delay_model : table_lookup;',
    'time_unit : "1ns";',
    'capacitive_load_unit (1, pf);',
    ...thresholds,
    `slew_derate_from_library : ${model.thresholds?.[0].derate ?? 1};`,
    ...template('delay', 'input_net_transition', 'total_output_net_capacitance', model.loads),
    ...template('check', 'related_pin_transition', 'constrained_pin_transition', model.slews),
    ...types,
    ...group(`cell ("${block.name}")`, [`area : ${block.area.toFixed(3)};`, 'dont_touch : true;', ...ports]),
  ]);
  return `${lines.join('\n')}\n`;
}
