import { sum } from '../../base/collections';
import type { Span } from '../../base/source';
import type { Operator } from '../dataflow/dataflow';
import { Fault } from '../elaborate/environment';
import { CAST, type Expression } from '../verilog/syntax';
import {
  type Callable,
  checkWidth,
  type Draft,
  ENTRIES_A_STEP,
  HEAVY_LEVEL,
  namedType,
  type Part,
  type SignalScope,
  type Signal,
  type Type,
  unsupported,
} from './draft';
import { readPlace } from './places';

/**
 * An expression with its self-determined width and sign (IEEE 1364-2005, 5.4 and 5.5). Its nodes are made by `at`, once
 * the context has settled the type, which is at least as wide.
 */
export interface Operand extends Type {
  at(context: Type): number;
}

/** Where an expression stands. */
export interface Surroundings {
  draft: Draft;
  scope: SignalScope;
  read(signal: Signal, part: Part, span: Span): number;
  call(callee: Callable, operands: Operand[], span: Span): Operand;
}

type Of<Kind> = Expression & { kind: Kind };

const ARITHMETIC: Record<string, Operator | undefined> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '~^': 'xor',
  '^~': 'xor',
};

export function settled(draft: Draft, node: number, signed = false): Operand {
  return { width: draft.widthOf(node), signed, at: (context) => draft.resize(node, context.width, context.signed) };
}

export function alone(operand: Operand): number {
  return operand.at(operand);
}

export function widest(operands: Type[]): Type {
  const width = operands.reduce((most, operand) => Math.max(most, operand.width), 0);
  return { width, signed: operands.every(({ signed }) => signed) };
}

/** The value that an assignment gives to a target of this width. */
export function assigned(draft: Draft, operand: Operand, width: number): number {
  return draft.slice(operand.at({ width: Math.max(width, operand.width), signed: operand.signed }), 0, width);
}

/** The number that a node of this sign stands for, if it is a constant. */
export function numberOf(draft: Draft, node: number, signed: boolean): bigint | undefined {
  const value = draft.valueOf(node);
  return value !== undefined && signed ? BigInt.asIntN(draft.widthOf(node), value) : value;
}

export function constantOf(expression: Expression, around: Surroundings): bigint {
  // It may decide a width, which counts even in idle code.
  const operand = around.draft.idly(false, () => readExpression(expression, around));
  const value = numberOf(around.draft, alone(operand), operand.signed);
  if (value === undefined) throw new Fault('verilog/not-constant', expression, 'A constant is needed here.');
  return value;
}

/** One bit: whether the expression is not zero. */
export function truthOf(expression: Expression, around: Surroundings): number {
  return around.draft.apply('any', [alone(readExpression(expression, around))], around.draft.range(expression));
}

export function readExpression(expression: Expression, around: Surroundings): Operand {
  const levels = expression.kind === 'binary' || expression.kind === 'choice' ? 1 : HEAVY_LEVEL;
  around.draft.enter(expression, levels);
  const operand = operandOf(expression, around);
  around.draft.depth -= levels;
  return operand;
}

function operandOf(expression: Expression, around: Surroundings): Operand {
  const { draft } = around;
  switch (expression.kind) {
    case 'number':
      if (expression.floating & ~(expression.unknown ?? 0n)) throw unsupported(expression, 'A floating value');
      if (expression.floating) draft.vagueReads++;
      return literal(expression, draft);
    case 'name':
    case 'index':
    case 'slice':
      return readPlace(expression, around);
    case 'concatenation':
      return concatenation(expression, around);
    case 'unary':
      return unary(expression, around);
    case 'binary':
      if (/^[=!]==$/.test(expression.operator)) return draft.exactly(expression, () => binary(expression, around));
      return binary(expression, around);
    case 'call':
      return call(expression, around);
    case 'choice':
      return choice(expression, around);
    default:
      throw unsupported(expression, expression.kind === 'member' ? 'A name with a dot' : 'This expression');
  }
}

/** An x bit means that any value will do, and is 0 here. */
export function literal(number: Of<'number'>, draft: Draft): Operand {
  const { value, signed, fills, based } = number;
  const source = draft.range(number);
  if (fills) return { width: 1, signed: false, at: ({ width }) => draft.constant(value, width, source) };
  const digits = value.toString(2).length;
  const width = number.width ?? (digits < 32 ? 32 : digits + Number(signed && !based));
  return settled(draft, draft.constant(value, checkWidth(width, number), source), signed);
}

function concatenation(expression: Of<'concatenation'>, around: Surroundings): Operand {
  const { draft } = around;
  const count = ({ times }: Of<'concatenation'>): number => (times ? Number(constantOf(times, around)) : 1);
  const parts = expression.parts
    .filter((part) => part.kind !== 'concatenation' || count(part) !== 0)
    .map((part) => alone(readExpression(part, around)))
    .reverse();
  const times = count(expression);
  checkWidth(times * sum(parts, (part) => draft.widthOf(part)), expression);
  if (parts.length === 1 && draft.widthOf(parts[0]) === 1) return settled(draft, draft.resize(parts[0], times, true));
  return settled(draft, draft.concat(new Array<number[]>(times).fill(parts).flat()));
}

function choice(expression: Of<'choice'>, around: Surroundings): Operand {
  const { draft } = around;
  const condition = truthOf(expression.condition, around);
  const known = draft.valueOf(condition);
  const arms = [
    draft.idly(draft.isIdle || known === 0n, () => readExpression(expression.then, around)),
    draft.idly(draft.isIdle || known === 1n, () => readExpression(expression.otherwise, around)),
  ];
  const at = (context: Type): number =>
    known === undefined
      ? draft.apply('mux', [condition, ...arms.map((arm) => arm.at(context))], draft.range(expression))
      : arms[known ? 0 : 1].at(context);
  return { ...widest(arms), at };
}

function unary(expression: Of<'unary'>, around: Surroundings): Operand {
  const { draft } = around;
  const { operator } = expression;
  const source = draft.range(expression);
  const operand = readExpression(expression.operand, around);
  if (operator === '+') return operand;
  if (operator === '~') return { ...operand, at: (context) => draft.apply('not', [operand.at(context)], source) };
  if (operator === '-') {
    const at = (context: Type): number =>
      draft.apply('subtract', [draft.constant(0n, context.width, source), operand.at(context)], source);
    return { ...operand, at };
  }
  const reduction = operator.includes('&') ? 'all' : operator.includes('^') ? 'parity' : 'any';
  const bit = draft.apply(reduction, [alone(operand)], source);
  return settled(draft, /[!~]/.test(operator) ? draft.apply('not', [bit], source) : bit);
}

function binary(expression: Of<'binary'>, around: Surroundings): Operand {
  const { draft } = around;
  const { operator } = expression;
  const source = draft.range(expression);
  const inverted = (node: number, invert: boolean): number => (invert ? draft.apply('not', [node], source) : node);
  if (operator === '&&' || operator === '||') {
    const first = truthOf(expression.left, around);
    const isDecided = draft.valueOf(first) === BigInt(operator === '||');
    const second = draft.idly(draft.isIdle || isDecided, () => truthOf(expression.right, around));
    return settled(draft, draft.apply(operator === '&&' ? 'and' : 'or', [first, second], source));
  }
  const [left, right] = [readExpression(expression.left, around), readExpression(expression.right, around)];
  const type = widest([left, right]);
  const both = (context: Type): number[] => [left.at(context), right.at(context)];
  const arithmetic = ARITHMETIC[operator];
  if (arithmetic)
    return {
      ...type,
      at: (context) => inverted(draft.apply(arithmetic, both(context), source), operator.includes('~')),
    };
  if (/^[=!]==?$/.test(operator))
    return settled(draft, inverted(draft.apply('equal', both(type), source), operator.startsWith('!')));
  if (/^[<>]=?$/.test(operator)) {
    const operands = operator === '>' || operator === '<=' ? both(type).reverse() : both(type);
    return settled(draft, inverted(draft.apply('less', operands, source, type.signed), operator.endsWith('=')));
  }
  if (/^(<<<?|>>>?)$/.test(operator)) {
    const shift = operator.startsWith('<') ? 'shiftLeft' : 'shiftRight';
    const at = (context: Type): number =>
      draft.apply(shift, [left.at(context), alone(right)], source, operator === '>>>' && context.signed);
    return { ...left, at };
  }
  if (operator === '/' || operator === '%')
    return { ...type, at: (context) => divided(expression, both(context), context, draft) };
  if (operator === '**')
    return { ...left, at: (context) => power(expression, left.at(context), right, context, draft) };
  throw unsupported(expression, `The operator ${operator}`);
}

/** Of constants, or of an unsigned word by a power of two. */
function divided(expression: Of<'binary'>, [a, b]: number[], { width, signed }: Type, draft: Draft): number {
  const source = draft.range(expression);
  const [dividend, divisor] = [numberOf(draft, a, signed), numberOf(draft, b, signed)];
  const remainder = expression.operator === '%';
  if (divisor === 0n && draft.isIdle) return b;
  if (divisor === 0n) throw new Fault('verilog/not-constant', expression, 'This divides by zero.');
  if (dividend !== undefined && divisor !== undefined)
    return draft.constant(remainder ? dividend % divisor : dividend / divisor, width, source);
  if (divisor === undefined || signed || divisor & (divisor - 1n))
    throw unsupported(expression, 'Division, other than unsigned and by a power of two,');
  const bits = divisor.toString(2).length - 1;
  if (!remainder) return draft.resize(draft.slice(a, bits, width - bits), width);
  return bits > 0 ? draft.resize(draft.slice(a, 0, bits), width) : draft.constant(0n, width, source);
}

function power(
  expression: Of<'binary'>,
  base: number,
  exponent: Operand,
  { width, signed }: Type,
  draft: Draft,
): number {
  const source = draft.range(expression);
  const amount = alone(exponent);
  const times = numberOf(draft, amount, exponent.signed);
  const one = draft.constant(1n, width, source);
  if (numberOf(draft, base, signed) === 2n) {
    // A negative exponent gives 0, and so does a shift by it, once its sign reaches past the word.
    const bits = Math.max(exponent.width, exponent.signed ? width.toString(2).length + 1 : 0);
    return draft.apply('shiftLeft', [one, draft.resize(amount, bits, true)], source);
  }
  if (times === undefined || times < 0n)
    throw unsupported(expression, 'A variable or negative power of anything but 2');
  if (times === 0n) return one;
  return [...times.toString(2).slice(1)].reduce((result, digit) => {
    draft.spend(expression, width / ENTRIES_A_STEP);
    const square = draft.apply('multiply', [result, result], source);
    return digit === '1' ? draft.apply('multiply', [square, base], source) : square;
  }, base);
}

/** As though the value were assigned to a variable. A cast to a width keeps the sign. */
function cast(expression: Of<'call'>, around: Surroundings): Operand {
  const { name, operands } = expression;
  const [value, size] = operands;
  const operand = readExpression(value, around);
  const { width, signed } = size
    ? { width: checkWidth(Number(constantOf(size, around)), size), signed: operand.signed }
    : namedType(name.slice(0, -CAST.length), expression);
  return settled(around.draft, assigned(around.draft, operand, width), signed);
}

function call(expression: Of<'call'>, around: Surroundings): Operand {
  const { draft } = around;
  const { name, operands } = expression;
  const integer = (value: number): Operand =>
    settled(draft, draft.constant(BigInt(value), 32, draft.range(expression)), true);
  if (operands.length === 1) {
    if (name === '$signed' || name === '$unsigned')
      return settled(draft, alone(readExpression(operands[0], around)), name === '$signed');
    if (name === '$bits') return integer(readExpression(operands[0], around).width);
    if (name === '$clog2') {
      const value = constantOf(operands[0], around);
      return integer(value <= 1n ? 0 : (value - 1n).toString(2).length);
    }
  }
  if (name.endsWith(CAST)) return cast(expression, around);
  if (name.startsWith('$')) throw unsupported(expression, `A call of ${name}`);
  const callee = around.scope.findFunction(name);
  if (!callee) throw new Fault('netlist/undeclared', expression, `The module has no function ${name}.`);
  return around.call(
    callee,
    operands.map((operand) => readExpression(operand, around)),
    expression,
  );
}
