import { LIMITS } from '../../../model/limits';
import type { Expression, Range } from '../syntax';
import { type Bounds, type Constant, type Environment, Fault, sizeOf } from './environment';

const truth = (holds: boolean): bigint => (holds ? 1n : 0n);

const ARITHMETIC: Record<string, ((a: bigint, b: bigint) => bigint) | undefined> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '~^': (a, b) => ~(a ^ b),
  '^~': (a, b) => ~(a ^ b),
  '<<': (a, b) => a << b,
  '<<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >> b,
};
const TESTS: Record<string, ((a: bigint, b: bigint) => boolean) | undefined> = {
  '==': (a, b) => a === b,
  '===': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '!==': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '&&': (a, b) => a !== 0n && b !== 0n,
  '||': (a, b) => a !== 0n || b !== 0n,
};

export function constant(value: bigint, width?: number): Constant {
  return { kind: 'constant', value, width };
}

export function integer(expression: Expression, environment: Environment): number {
  return Number(expression.kind === 'number' ? expression.value : evaluate(expression, environment).value);
}

export function boundsOf(range: Range, environment: Environment): Bounds {
  const bounds = { left: integer(range.left, environment), right: integer(range.right, environment) };
  if (!(sizeOf(bounds) <= LIMITS.busWidth)) {
    throw new Fault(
      'file/limit',
      { start: range.left.start, end: range.right.end },
      `A range may hold ${LIMITS.busWidth} bits at most.`,
    );
  }
  return bounds;
}

/** The indexes that a part-select names, in the direction of `descending`. */
export function selected(slice: Expression & { kind: 'slice' }, environment: Environment, descending: boolean): Bounds {
  if (slice.form === ':') return boundsOf(slice, environment);
  const count = integer(slice.right, environment);
  if (!(count >= 1 && count <= LIMITS.busWidth))
    throw new Fault('netlist/index', slice, `A part-select cannot be ${count} bits wide.`);
  const low = integer(slice.left, environment) - (slice.form === '-:' ? count - 1 : 0);
  return descending ? { left: low + count - 1, right: low } : { left: low, right: low + count - 1 };
}

export function evaluate(expression: Expression, environment: Environment): Constant {
  const value = (inner: Expression): Constant => evaluate(inner, environment);
  const fault = (why: string): Fault => new Fault('verilog/not-constant', expression, why);
  switch (expression.kind) {
    case 'number':
      return constant(expression.value, expression.width);
    case 'name': {
      const found = environment.find(expression.name);
      if (found?.kind !== 'constant')
        throw fault(`${expression.name} is not a parameter, and a constant is needed here.`);
      return found;
    }
    case 'index':
      return constant(
        (value(expression.target).value >> BigInt(Math.max(0, integer(expression.index, environment)))) & 1n,
        1,
      );
    case 'slice': {
      const bounds = selected(expression, environment, true);
      const shifted = value(expression.target).value >> BigInt(Math.max(0, bounds.right));
      return constant(BigInt.asUintN(sizeOf(bounds), shifted), sizeOf(bounds));
    }
    case 'concatenation': {
      const parts = expression.parts.map(value);
      const times = expression.times ? integer(expression.times, environment) : 1;
      const digits = parts
        .map(({ value: part, width = 32 }) => BigInt.asUintN(width, part).toString(2).padStart(width, '0'))
        .join('');
      if (times < 0 || digits.length * times > LIMITS.busWidth) throw fault(`${times} is no count for a replication.`);
      return constant(BigInt(`0b0${digits.repeat(times)}`), digits.length * times);
    }
    case 'choice':
      return value(value(expression.condition).value ? expression.then : expression.otherwise);
    case 'unary':
      return unary(expression.operator, value(expression.operand));
    case 'binary': {
      const { operator } = expression;
      const [a, b] = [value(expression.left), value(expression.right)];
      const test = TESTS[operator];
      if (test) return constant(truth(test(a.value, b.value)), 1);
      if (/^[/%]$/.test(operator) && b.value === 0n) throw fault('This divides by zero.');
      const growth =
        Math.abs(Number(b.value)) * (operator === '**' ? a.value.toString(2).length : Number(/[<>]/.test(operator)));
      const apply = ARITHMETIC[operator];
      if (!apply || growth > LIMITS.busWidth || (operator === '**' && b.value < 0n))
        throw fault('This has no value that a netlist can use.');
      return constant(apply(a.value, b.value), a.width && b.width && Math.max(a.width, b.width));
    }
    case 'call': {
      const operand = expression.operands.length === 1 ? value(expression.operands[0]) : undefined;
      if (operand && expression.name === '$clog2')
        return constant(operand.value <= 1n ? 0n : BigInt((operand.value - 1n).toString(2).length));
      if (operand && /^\$(un)?signed$/.test(expression.name)) return operand;
      throw fault(`${expression.name} cannot be evaluated; of functions, only $clog2 can.`);
    }
    default:
      throw fault('An integer constant is needed here.');
  }
}

function unary(operator: string, { value, width }: Constant): Constant {
  if (operator === '+') return constant(value, width);
  if (operator === '-') return constant(-value, width);
  if (operator === '~') return constant(width ? BigInt.asUintN(width, ~value) : ~value, width);
  const ones = BigInt.asUintN(width ?? 32, value)
    .toString(2)
    .replaceAll('0', '').length;
  const holds = operator.includes('&') ? ones === (width ?? 32) : operator.includes('^') ? ones % 2 === 1 : ones > 0;
  return constant(truth(holds !== /[!~]/.test(operator)), 1);
}
