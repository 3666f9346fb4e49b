import { didYouMean } from '../../base/wording';
import { type Expression, operandsOf } from '../verilog/syntax';
import { integer, placesOf } from './constant';
import { blockKey, type Environment, Fault, type Net, sizeOf } from './environment';

/** Among more names than this, a search for a near one takes too long. */
const MOST_CANDIDATES = 5000;

export type Selection = Pick<Net, 'name' | 'firstBit' | 'width' | 'dimensions' | 'signed'>;

export function undeclared(reference: Expression & { kind: 'name' }, { names }: Environment): Fault {
  const hint = (): string => (names.size < MOST_CANDIDATES ? didYouMean(reference.name, names.keys()) : '');
  return new Fault('netlist/undeclared', reference, `${reference.name} is not declared.`, hint);
}

/** The part of a declared net that an expression names, if it is such a reference. */
export function select(expression: Expression, environment: Environment): Selection | undefined {
  if (expression.kind === 'name') {
    const found = environment.find(expression.name);
    return found?.kind === 'net' ? found : undefined;
  }
  if (expression.kind === 'member') {
    const found = blockOf(expression.target, environment)?.names.get(expression.name);
    if (found?.kind === 'net') return found;
    const message = `No generate block of this name declares ${expression.name}. A net inside an instance is reached only through a port.`;
    throw new Fault('netlist/undeclared', expression, message);
  }
  if (expression.kind !== 'index' && expression.kind !== 'slice') return undefined;
  const target = select(expression.target, environment);
  if (!target) {
    if (expression.target.kind === 'name' && !environment.find(expression.target.name))
      throw undeclared(expression.target, environment);
    return undefined;
  }
  const { name, firstBit, dimensions } = target;
  const declared = dimensions.at(0);
  if (!declared) throw new Fault('netlist/index', expression, `${name} is a single bit here, and has no index.`);
  const { low, count } = placesOf(expression, name, declared, environment);
  const step = target.width / sizeOf(declared);
  // A word of an array keeps its sign, and a part of a word does not.
  const signed = target.signed && dimensions.length > 1;
  return { name, firstBit: firstBit + low * step, width: count * step, dimensions: dimensions.slice(1), signed };
}

function blockOf(path: Expression, environment: Environment): Environment | undefined {
  const suffix = path.kind === 'index' ? `[${integer(path.index, environment)}]` : '';
  const named = path.kind === 'index' ? path.target : path;
  let found;
  if (named.kind === 'name') found = environment.find(blockKey(named.name + suffix));
  else if (named.kind === 'member')
    found = blockOf(named.target, environment)?.names.get(blockKey(named.name + suffix));
  return found?.kind === 'block' ? found : undefined;
}

export function readsNets(expression: Expression, environment: Environment): boolean {
  if (expression.kind === 'name') return environment.find(expression.name)?.kind !== 'constant';
  return operandsOf(expression).some((operand) => readsNets(operand, environment));
}
