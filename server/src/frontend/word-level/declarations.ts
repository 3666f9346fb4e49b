import { indices } from '../../base/collections';
import { LIMITS } from '../../base/limits';
import { grouped } from '../../base/wording';
import { type Bounds, Fault, sizeOf } from '../elaborate/environment';
import type { Declaration, Parameter, Range } from '../verilog/syntax';
import { checkWidth, namedType, type Signal, type Type, unsupported } from './draft';
import { assigned, constantOf, type Operand, readExpression, type Surroundings } from './expressions';

/** These have no x, and start at 0. */
const TWO_STATE = /^(bit|byte|(short|long)?int)$/;

function boundsOf({ left, right }: Range, around: Surroundings): Bounds {
  const bounds = { left: Number(constantOf(left, around)), right: Number(constantOf(right, around)) };
  if (Math.max(Math.abs(bounds.left), Math.abs(bounds.right)) <= 2 ** 31) return bounds;
  throw new Fault('netlist/index', { start: left.start, end: right.end }, 'These bounds do not fit an integer.');
}

function typeOf(declared: Declaration | Parameter, around: Surroundings): Type & { bounds?: Bounds } {
  const { dataType, range, signed } = declared;
  if (dataType === undefined) {
    const bounds = range && boundsOf(range, around);
    return { width: bounds ? checkWidth(sizeOf(bounds), declared) : 1, signed: signed ?? false, bounds };
  }
  const type = namedType(dataType, declared);
  return { ...type, signed: signed ?? type.signed, bounds: { left: type.width - 1, right: 0 } };
}

export function declare(declaration: Declaration, around: Surroundings): void {
  const { scope, draft } = around;
  const { name, netType, direction, dimensions = [] } = declaration;
  if (direction === 'inout') throw unsupported(declaration, 'An inout port');
  if (netType && !/^(wire|tri|uwire|reg|logic|bit)$/.test(netType)) throw unsupported(declaration, `A ${netType} net`);
  if (dimensions.length > (direction ? 0 : 1))
    throw unsupported(declaration, direction ? 'An array of ports' : 'An array of arrays');
  const type = typeOf(declaration, around);
  const initial = TWO_STATE.test(declaration.dataType ?? netType ?? '') ? 0n : undefined;
  const earlier = scope.names.get(name);
  if (earlier) {
    // An old-style port is declared twice: once with its direction, and once with its kind.
    if (earlier.kind !== 'signal' || earlier.fixed !== undefined || !earlier.declaration.direction === !direction)
      throw new Fault('netlist/duplicate', declaration, `${name} is declared twice.`);
    if (dimensions.length > 0) throw unsupported(declaration, 'An array of ports');
    const [first, second] = [earlier.bounds, type.bounds].map((bounds) => bounds && `[${bounds.left}:${bounds.right}]`);
    if (first && second && first !== second)
      throw new Fault('netlist/duplicate', declaration, `${name} is declared as both ${first} and ${second}.`);
    Object.assign(earlier, type.bounds && type, { signed: earlier.signed || type.signed });
    earlier.initial ??= initial;
    if (direction) earlier.declaration = declaration;
    return;
  }
  const signal = (suffix: string): Signal => ({
    kind: 'signal',
    name: scope.prefix + name + suffix,
    declaration,
    ...type,
    initial,
    isInFunction: scope.isInFunction,
    drivers: [],
  });
  if (dimensions.length === 0) return void scope.names.set(name, signal(''));
  const bounds = boundsOf(dimensions[0], around);
  if (sizeOf(bounds) > LIMITS.arrayWords)
    throw unsupported(declaration, `A memory of more than ${grouped(LIMITS.arrayWords)} words`);
  draft.spend(declaration, sizeOf(bounds));
  const lowest = Math.min(bounds.left, bounds.right);
  scope.names.set(name, {
    kind: 'array',
    lowest,
    words: indices(sizeOf(bounds)).map((i) => signal(`[${lowest + i}]`)),
  });
}

/** A parameter without a range or a type takes those of its value. */
export function declareParameter(parameter: Parameter, around: Surroundings, given?: Operand): Signal {
  const { scope, draft } = around;
  const { name, start, end } = parameter;
  if (scope.names.has(name)) throw new Fault('netlist/duplicate', parameter, `${name} is declared twice.`);
  const before = draft.vagueReads;
  const value = given ?? readExpression(parameter.value, around);
  const type =
    parameter.range || parameter.dataType
      ? typeOf(parameter, around)
      : { width: value.width, signed: parameter.signed ?? value.signed };
  const fixed = assigned(draft, value, type.width);
  if (draft.valueOf(fixed) === undefined)
    throw new Fault('verilog/not-constant', parameter.value, 'A parameter must be a constant.');
  const declaration: Declaration = { kind: 'declaration', name, start, end };
  const signal: Signal = {
    kind: 'signal',
    name,
    declaration,
    ...type,
    fixed,
    isVague: draft.vagueReads > before,
    drivers: [],
  };
  scope.names.set(name, signal);
  return signal;
}
