import { didYouMean } from '../../../model/wording';
import type { Instance, Module, Override } from '../syntax';
import { evaluate } from './constant';
import { type Constant, type Environment, Fault } from './environment';

/** The parameter values that an instance, and the defparams beside it, give to its module. */
export function parameterOverrides(
  instance: Instance,
  module: Module,
  outer: Environment,
  defparams: Override[],
): Map<string, Constant> {
  const overrides = new Map<string, Constant>();
  const given = [...(instance.parameters ?? [])];
  for (const { target, value, start, end } of defparams) {
    if (target.kind !== 'member') continue;
    if (target.target.kind !== 'name')
      throw new Fault('verilog/unsupported', target, 'A defparam can reach only one level down.');
    if (target.target.name === instance.name) given.push({ port: target.name, value, start, end });
  }
  if (given.length === 0) return overrides;
  const names = module.items.flatMap((item) => (item.kind === 'parameter' && !item.local ? [item.name] : []));
  given.forEach((connection, i) => {
    const name = connection.port ?? names.at(i) ?? `number ${i + 1}`;
    if (!names.includes(name))
      throw new Fault(
        'netlist/unknown-pin',
        connection,
        `${module.name} has no parameter ${name}.${didYouMean(name, names)}`,
      );
    if (connection.value && connection.value.kind !== 'other') overrides.set(name, evaluate(connection.value, outer));
  });
  return overrides;
}
