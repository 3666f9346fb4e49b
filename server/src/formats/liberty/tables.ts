import { type Group, LibertyMistake, within } from './groups';
import type { LookupTable } from './timing';

const PREFIXES: Record<string, number> = { f: 1e-15, p: 1e-12, n: 1e-9, u: 1e-6, m: 1e-3, '': 1, k: 1e3 };

/** Which way of a `LookupTable` each variable runs. */
const AXES: Record<string, 'xs' | 'ys' | undefined> = {
  input_net_transition: 'xs',
  input_transition_time: 'xs',
  related_pin_transition: 'xs',
  total_output_net_capacitance: 'ys',
  constrained_pin_transition: 'ys',
};

/** A figure with its unit, such as `10ps` or `1, ff`, as a multiple of `base`. */
export function unitOf(text: string, symbol: string, base: number): number | undefined {
  const [, count, prefix] = new RegExp(`^([\\d.e+-]*)[\\s,]*([fpnumk]?)${symbol}$`).exec(text.toLowerCase()) ?? [];
  const value = Number((((count === '' ? 1 : Number(count)) * PREFIXES[prefix]) / base).toPrecision(12));
  return value > 0 && Number.isFinite(value) ? value : undefined;
}

/** Reads one library's figures and tables into ns and pF. */
export class TableReader {
  readonly timeUnit: number;
  readonly capacitanceUnit: number;
  private readonly templates: Map<string, Group>;

  constructor(private readonly library: Group) {
    this.timeUnit = this.unit('time_unit', 's', 1e-9);
    this.capacitanceUnit = this.unit('capacitive_load_unit', 'f', 1e-12);
    this.templates = new Map(within(library, 'lu_table_template').map((group) => [group.names[0], group]));
  }

  numbers({ attributes, start }: Pick<Group, 'attributes' | 'start'>, key: string, unit = 1): number[] | undefined {
    return attributes[key]?.match(/[^\s,\\]+/g)?.map((word) => {
      if (Number.isFinite(Number(word))) return Number(word) * unit;
      throw new LibertyMistake(`'${word}' in ${key} is not a number.`, start);
    });
  }

  table(group: Group): LookupTable {
    const mistake = (what: string): LibertyMistake => new LibertyMistake(`This ${group.kind} ${what}.`, group.start);
    const values = this.numbers(group, 'values', this.timeUnit) ?? [];
    const template = this.templates.get(group.names[0]);
    if (!template && values.length > 1) throw mistake(`uses the template ${group.names[0]}, which is not defined`);
    const table: LookupTable = { xs: [0], ys: [0], values };
    const strides = { xs: 0, ys: 0 };
    let size = 1;
    for (const k of [3, 2, 1]) {
      const variable = template?.attributes[`variable_${k}`];
      if (!template || !variable) continue;
      const unit = variable.includes('capacitance') ? this.capacitanceUnit : this.timeUnit;
      const index = this.numbers(group, `index_${k}`, unit) ?? this.numbers(template, `index_${k}`, unit);
      if (!index) throw mistake(`has no index_${k}`);
      if (index.some((value, at) => at > 0 && value <= index[at - 1]))
        throw mistake(`has an index_${k} that does not rise`);
      const axis = AXES[variable];
      if (axis) [table[axis], strides[axis]] = [index, size];
      else if (!variable.startsWith('related_out')) throw mistake(`depends on ${variable}, which is not supported`);
      size *= index.length;
    }
    if (values.length !== size) throw mistake(`has ${values.length} values, where its indexes ask for ${size}`);
    // The load on another output is not known while one is timed, so the worst over it is taken.
    const worst = new Array<number>(table.xs.length * table.ys.length).fill(-Infinity);
    const place = (at: number, axis: 'xs' | 'ys'): number =>
      strides[axis] && Math.floor(at / strides[axis]) % table[axis].length;
    values.forEach((value, at) => {
      const to = place(at, 'xs') * table.ys.length + place(at, 'ys');
      worst[to] = Math.max(worst[to], value);
    });
    return { ...table, values: worst };
  }

  private unit(key: string, symbol: string, base: number): number {
    const text = this.library.attributes[key];
    const unit = text === undefined ? 1 : unitOf(text, symbol, base);
    if (unit) return unit;
    throw new LibertyMistake(`The ${key} '${text}' is not a unit that Liberty knows.`, this.library.start);
  }
}

export function constantTable(value: number): LookupTable {
  return { xs: [0], ys: [0], values: [value] };
}
