import { sum } from '../../base/collections';
import { LIMITS } from '../../base/limits';
import { grouped } from '../../base/wording';
import type { Expression, Range } from '../verilog/syntax';
import { type Bounds, type Constant, type Environment, Fault, type Format, sizeOf } from './environment';

/** A constant expression. In Verilog its value depends on the width and sign that its surroundings give it. */
export interface Term extends Format {
  at(width: number, signed: boolean): bigint;
}

export const INTEGER: Format = { width: 32, signed: true, sized: false };
const TRUTH: Format = { width: 1, signed: false, sized: true };

const ARITHMETIC: Record<string, ((a: bigint, b: bigint) => bigint) | undefined> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '~^': (a, b) => ~(a ^ b),
  '^~': (a, b) => ~(a ^ b),
};
const COMPARISONS: Record<string, ((a: bigint, b: bigint) => boolean) | undefined> = {
  '==': (a, b) => a === b,
  '===': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '!==': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

function wrap(value: bigint, width: number, signed: boolean): bigint {
  return signed ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value);
}

function valueOf(term: Term): bigint {
  return term.at(term.width, term.signed);
}

/** A term whose surroundings only extend its value. */
function closed({ width, signed, sized }: Format, value: () => bigint): Term {
  return { width, signed, sized, at: (_, extendsSign) => wrap(value(), width, extendsSign) };
}

function test(holds: () => boolean): Term {
  return closed(TRUTH, () => (holds() ? 1n : 0n));
}

function together(a: Format, b: Format): Format {
  return { width: Math.max(a.width, b.width), signed: a.signed && b.signed, sized: a.sized && b.sized };
}

/** The value that a variable of this format takes when the term is assigned to it. */
export function assigned(term: Term, { width, signed, sized }: Format = term): Constant {
  const value = wrap(term.at(Math.max(width, term.width), term.signed), width, signed);
  return { kind: 'constant', value, width, signed, sized };
}

export function isTrue(expression: Expression, environment: Environment): boolean {
  return valueOf(termOf(expression, environment)) !== 0n;
}

export function integer(expression: Expression, environment: Environment): number {
  if (expression.kind === 'number' && !expression.width && !expression.based) return Number(expression.value);
  const term = termOf(expression, environment);
  // `N - 1` is meant to go below zero even where N is unsigned.
  return Number(wrap(valueOf(term), term.width, term.signed || term.width === INTEGER.width));
}

export function checkedWidth(width: number, span: Expression | Range): number {
  if (width <= LIMITS.busWidth) return width;
  const { start, end } = 'kind' in span ? span : { start: span.left.start, end: span.right.end };
  const message = `A range or a concatenation may hold ${grouped(LIMITS.busWidth)} bits at most.`;
  throw new Fault('file/limit', { start, end }, message);
}

export function boundsOf(range: Range, environment: Environment): Bounds {
  const bounds = { left: integer(range.left, environment), right: integer(range.right, environment) };
  checkedWidth(sizeOf(bounds), range);
  return bounds;
}

export function timesOf({ times }: Expression & { kind: 'concatenation' }, environment: Environment): number {
  const count = times ? integer(times, environment) : 1;
  if (count < 0) throw new Fault('verilog/not-constant', times!, `${count} is no count for a replication.`);
  return count;
}

/** The places, counted from the right, that an index or a part-select names within a declaration. */
export function placesOf(
  select: Expression & { kind: 'index' | 'slice' },
  name: string,
  declared: Bounds,
  environment: Environment,
): { low: number; count: number } {
  const descending = declared.left >= declared.right;
  const { left, right } = selected(select, environment, descending);
  const low = descending ? right - declared.right : declared.right - right;
  const high = descending ? left - declared.right : declared.right - left;
  if (low >= 0 && high < sizeOf(declared) && low <= high) return { low, count: high - low + 1 };
  const written = `${name}[${left === right ? left : `${left}:${right}`}]`;
  const how = low > high ? 'runs against' : 'lies outside';
  throw new Fault('netlist/index', select, `${written} ${how} its declaration [${declared.left}:${declared.right}].`);
}

function selected(
  select: Expression & { kind: 'index' | 'slice' },
  environment: Environment,
  descending: boolean,
): Bounds {
  if (select.kind === 'index') {
    const index = integer(select.index, environment);
    return { left: index, right: index };
  }
  if (select.form === ':') return boundsOf(select, environment);
  const count = integer(select.right, environment);
  if (count < 1) throw new Fault('netlist/index', select, `A part-select cannot be ${count} bits wide.`);
  const low = integer(select.left, environment) - (select.form === '-:' ? count - 1 : 0);
  return descending ? { left: low + count - 1, right: low } : { left: low, right: low + count - 1 };
}

export function termOf(expression: Expression, environment: Environment): Term {
  const fault = (why: string): Fault => new Fault('verilog/not-constant', expression, why);
  switch (expression.kind) {
    case 'number':
      return literal(expression);
    case 'name': {
      const found = environment.find(expression.name);
      if (found?.kind === 'constant') return closed(found, () => found.value);
      throw fault(
        `${expression.name} is not an integer parameter declared before this, and a constant is needed here.`,
      );
    }
    case 'index':
    case 'slice': {
      const target = termOf(expression.target, environment);
      const name = expression.target.kind === 'name' ? expression.target.name : '';
      const { bounds = { left: target.width - 1, right: 0 } } = (environment.find(name) ?? {}) as Partial<Constant>;
      const { low, count } = placesOf(expression, name, bounds, environment);
      return closed({ ...TRUTH, width: count }, () => valueOf(target) >> BigInt(low));
    }
    case 'concatenation': {
      const parts = expression.parts.map((part) => termOf(part, environment));
      const times = timesOf(expression, environment);
      const width = checkedWidth(times * sum(parts, (part) => part.width), expression);
      const digits = (part: Term): string =>
        part.width ? BigInt.asUintN(part.width, valueOf(part)).toString(2).padStart(part.width, '0') : '';
      return closed({ ...TRUTH, width }, () => BigInt(`0b0${width ? parts.map(digits).join('').repeat(times) : ''}`));
    }
    case 'choice': {
      const holds = isTrue(expression.condition, environment);
      const [then, otherwise] = [termOf(expression.then, environment), termOf(expression.otherwise, environment)];
      return { ...together(then, otherwise), at: (width, signed) => (holds ? then : otherwise).at(width, signed) };
    }
    case 'unary':
      return unary(expression.operator, termOf(expression.operand, environment));
    case 'binary':
      return binary(
        expression.operator,
        termOf(expression.left, environment),
        termOf(expression.right, environment),
        fault,
      );
    case 'call': {
      const { name, operands } = expression;
      if (operands.length !== 1 || !/^\$(clog2|signed|unsigned)$/.test(name))
        throw fault(`${name} cannot be evaluated; of functions, only $clog2, $signed and $unsigned can.`);
      const operand = termOf(operands[0], environment);
      if (name !== '$clog2') return closed({ ...operand, signed: name === '$signed' }, () => valueOf(operand));
      return closed(INTEGER, () => {
        const value = valueOf(operand);
        return value <= 1n ? 0n : BigInt((value - 1n).toString(2).length);
      });
    }
    default:
      throw fault('An integer constant is needed here.');
  }
}

function literal({ value, width, signed, fills, based }: Expression & { kind: 'number' }): Term {
  if (fills) return { ...TRUTH, at: (bits) => BigInt.asUintN(bits, value) };
  if (width) return closed({ width, signed, sized: true }, () => value);
  // A number that is too large for an integer keeps its value.
  const needed = value < 0x80000000n ? 0 : value.toString(2).length + Number(!based);
  return closed({ width: Math.max(INTEGER.width, needed), signed, sized: false }, () => value);
}

function unary(operator: string, operand: Term): Term {
  if (operator === '+') return operand;
  if (operator === '-' || operator === '~')
    return {
      ...operand,
      at: (width, signed) => wrap(-operand.at(width, signed) - (operator === '~' ? 1n : 0n), width, signed),
    };
  return test(() => {
    const ones = BigInt.asUintN(operand.width, valueOf(operand)).toString(2).replaceAll('0', '').length;
    const holds = operator.includes('&') ? ones === operand.width : operator.includes('^') ? ones % 2 === 1 : ones > 0;
    return holds !== /[!~]/.test(operator);
  });
}

function binary(operator: string, a: Term, b: Term, fault: (why: string) => Fault): Term {
  const both = together(a, b);
  const compare = COMPARISONS[operator];
  if (compare) return test(() => compare(a.at(both.width, both.signed), b.at(both.width, both.signed)));
  if (operator === '&&') return test(() => valueOf(a) !== 0n && valueOf(b) !== 0n);
  if (operator === '||') return test(() => valueOf(a) !== 0n || valueOf(b) !== 0n);
  const apply = ARITHMETIC[operator];
  if (!apply && !/^(\*\*|<<<?|>>>?)$/.test(operator)) throw fault(`${operator} cannot be evaluated.`);
  const unwrapped = (width: number, signed: boolean): bigint => {
    const left = a.at(width, signed);
    if (apply) {
      const right = b.at(width, signed);
      if (right === 0n && (operator === '/' || operator === '%')) throw fault('This divides by zero.');
      return apply(left, right);
    }
    if (operator === '**') return power(left, valueOf(b), width, fault);
    const places = BigInt(Math.min(width, Number(BigInt.asUintN(b.width, valueOf(b)))));
    return operator[0] === '<' ? left << places : (operator === '>>' ? BigInt.asUintN(width, left) : left) >> places;
  };
  return { ...(apply ? both : a), at: (width, signed) => wrap(unwrapped(width, signed), width, signed) };
}

function power(base: bigint, exponent: bigint, width: number, fault: (why: string) => Fault): bigint {
  if (exponent < 0n && base === 0n) throw fault('This divides by zero.');
  if (exponent < 0n) return base === 1n || base === -1n ? base ** (-exponent % 2n) : 0n;
  const digits = exponent.toString(2);
  if (digits.length * width > LIMITS.busWidth) throw fault('This power is too large to work out.');
  let result = 1n;
  for (const digit of digits) result = BigInt.asUintN(width, result * result * (digit === '1' ? base : 1n));
  return result;
}
