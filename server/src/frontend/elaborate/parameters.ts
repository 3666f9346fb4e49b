import { append } from '../../base/collections';
import { didYouMean } from '../../base/wording';
import type { Connection, Instance, Module, Override } from '../verilog/syntax';
import { type Term, termOf } from './constant';
import { type Environment, Fault } from './environment';

/** Values by parameter. One that is no integer, such as a real number, is there with no value. */
export type Overrides = Map<string, Term | undefined>;

/** The parameters that defparams set, by the name of the instance. */
export type Defparams = Map<string, Connection[]>;

export function addDefparam(defparams: Defparams, { target, value, start, end }: Override): void {
  if (target.kind !== 'member' || target.target.kind !== 'name')
    throw new Fault('verilog/unsupported', target, 'A defparam can reach only one level down.');
  append(defparams, target.target.name, { port: target.name, value, start, end });
}

const settable = new WeakMap<Module, string[]>();

/** The parameter values that an instance, and the defparams beside it, give to its module. */
export function parameterOverrides(
  instance: Instance,
  module: Module,
  outer: Environment,
  defparams: Defparams,
): Overrides {
  const overrides: Overrides = new Map();
  const given = [...(instance.parameters ?? []), ...(defparams.get(instance.name) ?? [])];
  if (given.length === 0) return overrides;
  const names =
    settable.get(module) ??
    module.items.flatMap((item) => (item.kind === 'parameter' && !item.local ? [item.name] : []));
  settable.set(module, names);
  given.forEach((connection, i) => {
    const { port: name = names.at(i) ?? `number ${i + 1}`, value } = connection;
    if (!names.includes(name))
      throw new Fault('netlist/unknown-pin', connection, `${module.name} has no parameter ${name}.`, () =>
        didYouMean(name, names),
      );
    if (value) overrides.set(name, value.kind === 'other' ? undefined : termOf(value, outer));
  });
  return overrides;
}

/** The same for instances that expand alike. A value is taken wide, since its parameter may keep more than 32 bits of it. */
export function variantKey({ name }: Module, overrides: Overrides): string {
  let key = name;
  for (const [parameter, term] of overrides)
    key += ` ${parameter}=${term?.width}'${term?.signed}${term?.at(Math.max(64, term.width), term.signed).toString(16)}`;
  return key;
}
