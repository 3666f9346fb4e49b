import { indices } from '../../../base/collections';
import { LIMITS } from '../../../base/limits';
import { listed } from '../../../base/wording';
import type { PRIMITIVES } from '../syntax/built-ins';
import type { TruthTable } from '../syntax/pla';
import type { Call } from '../syntax/syntax';
import type { Arguments } from './arguments';
import { type Budget, STEPS } from './budget';
import { ARRAY_SCOPE } from './scopes';
import { Elements, Environment, Fault, type Instance, printed, Table, type Value } from './values';
import type { Workspace } from './workspace';

/** What a design may ask of whoever runs it. `read` and `table` throw a `Fault` if they have nothing to give. */
export interface Surroundings {
  print(line: string, call: Call): void;
  read(call: Call): number | string | boolean;
  /** With a `width`, the file holds words of so many bits. */
  table(path: string, call: Call, width?: number): TruthTable;
}

export interface World {
  surroundings: Surroundings;
  workspace: Workspace;
  budget: Budget;
}

const LONGEST_STRING = 1000;

export type Primitive = (args: Arguments, world: World) => Value;

/** Of one number, the result is `combine(neutral, number)`, or without a neutral element the number itself. */
function arithmetic(combine: (a: number, b: number) => number, neutral?: number): Primitive {
  return (args) => {
    const startsNeutral = neutral !== undefined && args.count < 2;
    let result = startsNeutral ? neutral : args.number(0);
    for (let k = startsNeutral ? 0 : 1; k < args.count; k++) {
      result = combine(result, args.number(k));
      if (!Number.isSafeInteger(result))
        args.fail(k, args.at(k) === 0 ? 'This divides by zero.' : 'The result is too large, or not a whole number.');
    }
    // Adding zero turns -0 into 0.
    return result + 0;
  };
}

/** By multiplying, since `**` may round differently on another machine. Past 54 factors the result is 0 or too large. */
function power(base: number, exponent: number): number {
  if (Math.abs(base) === 1) return exponent % 2 === 0 ? 1 : base;
  return exponent < 0 ? NaN : indices(Math.min(exponent, 54)).reduce((product) => product * base, 1);
}

function newInstances(args: Arguments, { workspace, budget }: World, count: number): void {
  if (workspace.graph.size + count > budget.limits.maxInstances)
    throw budget.exceeded('maxInstances', args.call, count);
  budget.spend(args.call, count);
}

const quotient = arithmetic((a, b) => Math.floor(a / b));

const IMPLEMENTATIONS: Record<keyof typeof PRIMITIVES | 'mk_instance', Primitive> = {
  mk_instance(args, world) {
    newInstances(args, world, 1);
    return world.workspace.graph.add(args.cell(0), args.call);
  },
  connect(args, { workspace, budget }) {
    budget.spend(args.call, STEPS.connection);
    workspace.graph.connect(args.instance(0), args.instance(1), args.number(2), args.call, args.environment);
    return args.at(0);
  },
  mk_cell(args, { workspace, budget }) {
    const cell = workspace.makeCell(args.text(0), args.instance(1), args.call);
    budget.spend(args.call, cell.masks.calls.length + STEPS.cell);
    return cell;
  },
  declare_interface(args, { workspace, budget }) {
    budget.spend(args.call, STEPS.interface);
    const [cells, instances] = [
      [args.cell(0), args.cell(1)],
      [args.instance(3), args.instance(4)],
    ];
    workspace.inherit(cells, args.number(2), instances, args.number(5), args.call);
    return args.at(2);
  },
  array(args, world) {
    const [cell, count, index] = [args.cell(0), args.number(1), args.number(2)];
    if (count < 0) args.refuse(1, 'a count');
    newInstances(args, world, count);
    const { graph } = world.workspace;
    const environment = new Environment(ARRAY_SCOPE);
    const instances = (environment.slots[0] = new Elements());
    for (let k = 1; k <= count; k++) {
      const instance = graph.add(cell, args.call);
      if (k > 1) graph.connect(instances.get(k - 1) as Instance, instance, index, args.call, args.environment);
      instances.set(k, instance);
    }
    return environment;
  },
  mk_label(args, { workspace, budget }) {
    budget.spend(args.call, STEPS.label);
    const [instance, name] = [args.instance(0), args.text(1)];
    const { labels } = instance.cell.masks;
    const pin = labels.find(({ text }) => text === name);
    if (!pin) {
      const known = listed([...new Set(labels.map(({ text }) => text))], 12) || 'none';
      return args.fail(1, `${instance.cell.name} has no label ${name}; it has ${known}.`);
    }
    workspace.label(instance, { ...pin, text: args.text(2), lettering: undefined, source: args.call.range });
    return instance;
  },
  declare_delay(args, { workspace, budget }) {
    budget.spend(args.call, STEPS.interface);
    const [delay, slew, perPicofarad] = [2, 3, 4].map((k) =>
      args.number(k) < 0 ? args.refuse(k, 'a time') : args.number(k),
    );
    workspace.delays.push({ from: args.text(0), to: args.text(1), delay, slew, perPicofarad, source: args.call.range });
    return delay;
  },
  print(args, world) {
    world.surroundings.print(args.all().map(printed).join(' '), args.call);
    return args.at(args.count - 1);
  },
  error(args) {
    throw new Fault('rsg/wrong-value', args.call.range, args.all().map(printed).join(' ').slice(0, LONGEST_STRING));
  },
  read: (args, world) => world.surroundings.read(args.call),
  '+': arithmetic((a, b) => a + b, 0),
  '-': arithmetic((a, b) => a - b, 0),
  '*': arithmetic((a, b) => a * b, 1),
  '/': quotient,
  '//': quotient,
  mod: arithmetic((a, b) => (a % b !== 0 && a < 0 !== b < 0 ? (a % b) + b : a % b)),
  expt: arithmetic(power),
  min: arithmetic(Math.min),
  max: arithmetic(Math.max),
  abs: (args) => Math.abs(args.number(0)),
  '=': (args) => args.at(0) === args.at(1),
  '/=': (args) => args.at(0) !== args.at(1),
  '<': (args) => args.number(0) < args.number(1),
  '>': (args) => args.number(0) > args.number(1),
  '<=': (args) => args.number(0) <= args.number(1),
  '>=': (args) => args.number(0) >= args.number(1),
  not: (args) => args.at(0) === false,
  concat(args) {
    const text = indices(args.count)
      .map((k) => (typeof args.at(k) === 'object' ? args.text(k) : String(args.at(k))))
      .join('');
    return text.length <= LONGEST_STRING ? text : args.fail(0, `A string holds at most ${LONGEST_STRING} characters.`);
  },
  read_table: (args, world) => new Table(world.surroundings.table(args.text(0), args.call)),
  read_words(args, world) {
    const width = args.number(1);
    if (width < 1 || width > LIMITS.wordBits) args.refuse(1, `a width from 1 to ${LIMITS.wordBits}`);
    return new Table(world.surroundings.table(args.text(0), args.call, width));
  },
  table_inputs: (args) => args.table(0).inputs,
  table_outputs: (args) => args.table(0).outputs,
  table_terms: (args) => args.table(0).terms.length,
  table_input_name: (args) => args.table(0).inputNames[args.place(1, args.table(0).inputs, 'input')],
  table_output_name: (args) => args.table(0).outputNames[args.place(1, args.table(0).outputs, 'output')],
  table_input: (args) => entry(args, 'inputs', 'input'),
  table_output: (args) => entry(args, 'outputs', 'output'),
};

function entry(args: Arguments, plane: 'inputs' | 'outputs', noun: string): number {
  const table = args.table(0);
  return Number(table.terms[args.place(1, table.terms.length, 'term')][plane][args.place(2, table[plane], noun)]);
}

export function primitiveNamed(name: string): Primitive {
  return IMPLEMENTATIONS[name as keyof typeof IMPLEMENTATIONS];
}
