import { LIMITS } from '../../model/limits';
import { readNumber } from './number';
import { Mistake, type Scanner } from './scanner';
import type { Expression, Name, Range } from './syntax';

const LEVELS = ['||', '&&', '|', '^ ~^ ^~', '&', '== != === !==', '< <= > >=', '<< >> <<< >>>', '+ -', '* / %', '**'];
const PRECEDENCE = new Map(
  LEVELS.flatMap((level, i) => level.split(' ').map((operator) => [operator, i + 1] as const)),
);
const PREFIXES = new Set('~ ! & | ^ ~& ~| ~^ ^~ - +'.split(' '));

export function readName(scanner: Scanner, what: string): Name {
  const { value: name, start, end } = scanner;
  if (!scanner.atName() || name === '' || scanner.is('endmodule') || scanner.is('module')) throw scanner.expected(what);
  scanner.advance();
  return { name, start, end };
}

export function readRange(scanner: Scanner): Range | undefined {
  if (!scanner.take('[')) return undefined;
  const left = readExpression(scanner);
  if (!scanner.take(':')) throw scanner.expected("':' in a range such as [7:0]");
  const right = readExpression(scanner);
  scanner.expect(']');
  return { left, right };
}

export function readExpression(scanner: Scanner, depth = 0): Expression {
  const { start } = scanner;
  const condition = readBinary(scanner, 1, depth);
  if (!scanner.take('?')) return condition;
  const then = readExpression(scanner, depth + 1);
  scanner.expect(':');
  const otherwise = readExpression(scanner, depth + 1);
  return { kind: 'choice', condition, then, otherwise, start, end: scanner.previousEnd };
}

function readBinary(scanner: Scanner, least: number, depth: number): Expression {
  const { start } = scanner;
  let left = readPrimary(scanner, depth);
  for (let terms = 0; scanner.token === 'symbol'; terms++) {
    const operator = scanner.value;
    const precedence = operator === ')' ? 0 : (PRECEDENCE.get(operator) ?? 0);
    if (precedence < least) break;
    scanner.advance();
    // A long chain nests to the left, though less dearly than brackets do.
    const right = readBinary(scanner, precedence + 1, depth + 1 + (terms >> 3));
    left = { kind: 'binary', operator, left, right, start, end: scanner.previousEnd };
  }
  return left;
}

function readPrimary(scanner: Scanner, depth: number): Expression {
  const { token, value, start, end } = scanner;
  if (depth > LIMITS.nesting) throw new Mistake(`The expression nests more than ${LIMITS.nesting} deep.`, start, end);
  if (scanner.atName()) return readReference(scanner, depth);
  if (token === 'number' || token === 'string') {
    scanner.advance();
    return readNumber(value, start, end);
  }
  if (scanner.take('(')) {
    const inner = readExpression(scanner, depth + 1);
    scanner.expect(')');
    return inner;
  }
  if (scanner.is('{')) return readConcatenation(scanner, depth + 1);
  if (!PREFIXES.has(value)) throw scanner.expected('a net or a constant');
  scanner.advance();
  const operand = readPrimary(scanner, depth + 1);
  return { kind: 'unary', operator: value, operand, start, end: scanner.previousEnd };
}

function readList(scanner: Scanner, close: string, depth: number): Expression[] {
  const parts = [readExpression(scanner, depth)];
  while (scanner.take(',')) parts.push(readExpression(scanner, depth));
  scanner.expect(close);
  return parts;
}

function readConcatenation(scanner: Scanner, depth: number): Expression {
  const { start } = scanner;
  scanner.advance();
  const first = readExpression(scanner, depth);
  const times = scanner.take('{') ? first : undefined;
  const parts = times ? readList(scanner, '}', depth) : [first];
  while (!times && scanner.take(',')) parts.push(readExpression(scanner, depth));
  scanner.expect('}');
  return { kind: 'concatenation', parts, times, start, end: scanner.previousEnd };
}

function readReference(scanner: Scanner, depth: number): Expression {
  const { name, start, end } = readName(scanner, 'a net or a constant');
  if (scanner.take('(')) {
    return { kind: 'call', name, operands: readList(scanner, ')', depth + 1), start, end: scanner.previousEnd };
  }
  let target: Expression = { kind: 'name', name, start, end };
  while (scanner.take('[')) {
    const left = readExpression(scanner, ++depth);
    const form = scanner.value;
    if (form === ':' || form === '+:' || form === '-:') {
      scanner.advance();
      const right = readExpression(scanner, depth);
      target = { kind: 'slice', target, form, left, right, start, end: scanner.end };
    } else target = { kind: 'index', target, index: left, start, end: scanner.end };
    scanner.expect(']');
  }
  return target;
}
