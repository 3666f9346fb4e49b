import { LIMITS } from '../../base/limits';
import { grouped } from '../../base/wording';
import { rangeOfSize, readNumber } from './number';
import { LINK_DEPTH, Mistake, type Scanner, tooDeep } from './scanner';
import { type Expression, type Name, operandsOf, type Range } from './syntax';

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

export function readRange(scanner: Scanner, mayBeSize = false): Range | undefined {
  if (!scanner.take('[')) return undefined;
  const left = readExpression(scanner);
  if (mayBeSize && scanner.take(']')) return rangeOfSize(left);
  if (!scanner.take(':')) throw scanner.expected("':' in a range such as [7:0]");
  const right = readExpression(scanner);
  scanner.expect(']');
  return { left, right };
}

export function readExpression(scanner: Scanner): Expression {
  const expression = readChoice(scanner, 0);
  const { start, end } = expression;
  if (end - start > LIMITS.operatorChain && heightOf(expression) > LIMITS.operatorChain) {
    const message = `An expression may chain ${grouped(LIMITS.operatorChain)} operators at most.`;
    throw new Mistake(message, start, start + 1, 'file/limit');
  }
  return expression;
}

/** A chain such as `a | b | c` is read in a loop, but whoever walks it will recurse. */
function heightOf(expression: Expression): number {
  let height = 0;
  for (let level = operandsOf(expression); level.length > 0; level = level.flatMap(operandsOf)) height++;
  return height;
}

function readChoice(scanner: Scanner, depth: number): Expression {
  const { start } = scanner;
  const condition = readBinary(scanner, 1, depth);
  if (!scanner.take('?')) return condition;
  const then = readChoice(scanner, depth + 1);
  scanner.expect(':');
  const otherwise = readChoice(scanner, depth + LINK_DEPTH);
  return { kind: 'choice', condition, then, otherwise, start, end: scanner.previousEnd };
}

function readBinary(scanner: Scanner, least: number, depth: number): Expression {
  const { start } = scanner;
  let left = readPrimary(scanner, depth);
  while (scanner.token === 'symbol') {
    const operator = scanner.value;
    const precedence = PRECEDENCE.get(operator) ?? 0;
    if (precedence < least) break;
    scanner.advance();
    const right = readBinary(scanner, precedence + 1, depth + 1);
    left = { kind: 'binary', operator, left, right, start, end: scanner.previousEnd };
  }
  return left;
}

function readPrimary(scanner: Scanner, depth: number): Expression {
  const { token, value, start, end } = scanner;
  if (depth > LIMITS.nesting) throw tooDeep(scanner);
  if (scanner.atName()) return readReference(scanner, depth);
  if (token === 'number' || token === 'string') {
    scanner.advance();
    return readNumber(value, start, end);
  }
  if (scanner.take('(')) {
    const inner = readChoice(scanner, depth + 1);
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
  const parts = [readChoice(scanner, depth)];
  while (scanner.take(',')) parts.push(readChoice(scanner, depth));
  scanner.expect(close);
  return parts;
}

function readConcatenation(scanner: Scanner, depth: number): Expression {
  const { start } = scanner;
  scanner.advance();
  const first = readChoice(scanner, depth);
  const times = scanner.take('{') ? first : undefined;
  const parts = times ? readList(scanner, '}', depth) : [first];
  while (!times && scanner.take(',')) parts.push(readChoice(scanner, depth));
  scanner.expect('}');
  return { kind: 'concatenation', parts, times, start, end: scanner.previousEnd };
}

function readReference(scanner: Scanner, depth: number): Expression {
  const { name, start, end } = readName(scanner, 'a net or a constant');
  if (scanner.take('(')) {
    return { kind: 'call', name, operands: readList(scanner, ')', depth + 1), start, end: scanner.previousEnd };
  }
  let target: Expression = { kind: 'name', name, start, end };
  while (scanner.is('[') || scanner.is('.')) {
    if (scanner.take('.')) {
      target = { kind: 'member', target, ...readName(scanner, "a name after '.'"), start };
      continue;
    }
    scanner.advance();
    const left = readChoice(scanner, ++depth);
    const form = scanner.value;
    if (form === ':' || form === '+:' || form === '-:') {
      scanner.advance();
      const right = readChoice(scanner, depth);
      target = { kind: 'slice', target, form, left, right, start, end: scanner.end };
    } else target = { kind: 'index', target, index: left, start, end: scanner.end };
    scanner.expect(']');
  }
  return target;
}
