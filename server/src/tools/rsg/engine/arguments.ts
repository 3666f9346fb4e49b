import { didYouMean, plural } from '../../../base/wording';
import type { TruthTable } from '../syntax/pla';
import type { Call } from '../syntax/syntax';
import { Cell, described, Environment, Fault, Instance, Table, type Value } from './values';

/** The top of the stack, as the arguments of one call. Each reader checks the kind of its value. */
export class Arguments {
  call!: Call;
  environment!: Environment;
  count = 0;

  constructor(
    private readonly stack: Value[],
    private readonly cells: Map<string, Cell>,
  ) {}

  of(call: Call, count: number, environment: Environment): this {
    this.call = call;
    this.count = count;
    this.environment = environment;
    return this;
  }

  at(k: number): Value {
    return this.stack[this.stack.length - this.count + k];
  }

  all(): Value[] {
    return this.stack.slice(this.stack.length - this.count);
  }

  number(k: number): number {
    const value = this.at(k);
    return typeof value === 'number' ? value : this.refuse(k, 'a number');
  }

  text(k: number): string {
    const value = this.at(k);
    return value instanceof Cell
      ? value.name
      : typeof value === 'string' && value !== ''
        ? value
        : this.refuse(k, 'a name in a string');
  }

  instance(k: number): Instance {
    const value = this.at(k);
    if (value instanceof Instance) return value;
    return this.refuse(k, value instanceof Environment ? 'an instance (subcell picks one out)' : 'an instance');
  }

  /** A string names a cell too. */
  cell(k: number): Cell {
    const value = this.at(k);
    if (typeof value !== 'string') return value instanceof Cell ? value : this.refuse(k, 'a cell');
    const { cells } = this;
    return cells.get(value) ?? this.fail(k, `There is no cell ${value}.${didYouMean(value, cells.keys())}`);
  }

  table(k: number): TruthTable {
    const value = this.at(k);
    return value instanceof Table ? value.truth : this.refuse(k, 'a table from read_table');
  }

  /** A place among `count`, given from 1 and returned from 0. */
  place(k: number, count: number, noun: string): number {
    const place = this.number(k);
    return place >= 1 && place <= count
      ? place - 1
      : this.fail(k, `The table has ${plural(count, noun)}, from 1; there is no ${noun} ${place}.`);
  }

  refuse(k: number, wanted: string): never {
    this.fail(k, `${this.call.word.name} needs ${wanted} here, but this is ${described(this.at(k))}.`);
  }

  fail(k: number, message: string): never {
    // The variable of a mk_instance is not among its values.
    const { range } = this.call.args.at(k - this.count) ?? this.call;
    throw new Fault('rsg/wrong-value', range, message);
  }
}
