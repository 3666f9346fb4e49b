import { indices } from '../../../model/collections';
import { type Bounds, Fault, sizeOf } from '../elaborate/environment';
import type { Declaration, Parameter, Range } from '../syntax';
import { checkWidth, type Signal, type Type, unsupported, WIDEST } from './draft';
import { assigned, constantOf, type Operand, readExpression, type Surroundings } from './expressions';

const INTEGER_WIDTHS = new Map(Object.entries({ byte: 8, shortint: 16, int: 32, integer: 32, longint: 64 }));

function boundsOf({ left, right }: Range, around: Surroundings): Bounds {
  const bounds = { left: Number(constantOf(left, around)), right: Number(constantOf(right, around)) };
  if (Math.abs(bounds.left) > 2 ** 31) throw new Fault('netlist/index', left, 'This bound does not fit an integer.');
  return bounds;
}

function typeOf(declared: Declaration | Parameter, around: Surroundings): Type & { bounds?: Bounds } {
  const { dataType, range, signed } = declared;
  if (dataType === undefined) {
    const bounds = range && boundsOf(range, around);
    return { width: bounds ? checkWidth(sizeOf(bounds), declared) : 1, signed: signed ?? false, bounds };
  }
  const width = INTEGER_WIDTHS.get(dataType);
  if (!width) throw unsupported(declared, `The type ${dataType.slice(0, 40)}`);
  return { width, signed: signed ?? true, bounds: { left: width - 1, right: 0 } };
}

export function declare(declaration: Declaration, around: Surroundings): void {
  const { scope, draft } = around;
  const { name, netType, direction, dimensions = [] } = declaration;
  if (direction === 'inout') throw unsupported(declaration, 'An inout port');
  if (netType && !/^(wire|tri|uwire|reg|logic|bit)$/.test(netType)) throw unsupported(declaration, `A ${netType} net`);
  if (dimensions.length > (direction ? 0 : 1))
    throw unsupported(declaration, direction ? 'An array of ports' : 'An array of arrays');
  const type = typeOf(declaration, around);
  const earlier = scope.names.get(name);
  if (earlier) {
    // An old-style port is declared twice: once with its direction, and once with its kind.
    if (earlier.kind !== 'signal' || earlier.fixed !== undefined || !earlier.declaration.direction === !direction)
      throw new Fault('netlist/duplicate', declaration, `${name} is declared twice.`);
    Object.assign(earlier, type.bounds && type, { signed: earlier.signed || type.signed });
    if (direction) earlier.declaration = declaration;
    return;
  }
  const signal = (suffix: string): Signal => ({
    kind: 'signal',
    name: scope.prefix + name + suffix,
    declaration,
    ...type,
    drivers: [],
  });
  if (dimensions.length === 0) return void scope.names.set(name, signal(''));
  const bounds = boundsOf(dimensions[0], around);
  if (sizeOf(bounds) > WIDEST) throw unsupported(declaration, `A memory of more than ${WIDEST} words`);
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
