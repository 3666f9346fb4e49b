import { Refusal } from '../../base/diagnostics/diagnostic';
import { LIMITS } from '../../base/limits';

const TOKEN = /\$[A-Za-z_][\w.[\]]*|\d+\.?\d*|\*\*|\S/g;
const OPERATORS = new Map<string, { rank: number; apply(a: number, b: number): number }>([
  ['+', { rank: 1, apply: (a, b) => a + b }],
  ['-', { rank: 1, apply: (a, b) => a - b }],
  ['*', { rank: 2, apply: (a, b) => a * b }],
  ['/', { rank: 2, apply: (a, b) => a / b }],
  ['**', { rank: 3, apply: (a, b) => a ** b }],
]);

/** The value of what follows LibreLane's `expr::`. Throws a `Refusal`. */
export function evaluate(text: string, variable: (name: string) => unknown): number {
  const tokens: string[] = text.match(TOKEN) ?? [];
  const refusal = (why: string): Refusal => new Refusal('project/invalid', `expr::${text} ${why}.`);
  const operand = (depth: number): number => {
    if (depth > LIMITS.nesting) throw refusal('is nested too deeply');
    const token = tokens.shift() ?? '';
    if (token === '-') return -operand(depth + 1);
    if (/^\d/.test(token)) return Number(token);
    if (/^\$./.test(token)) {
      const value = variable(token.slice(1));
      if (typeof value === 'number') return value;
      throw refusal(`uses ${token}, which is not a number that is set above`);
    }
    const inner = token === '(' ? terms(1, depth + 1) : undefined;
    if (inner === undefined || tokens.shift() !== ')') throw refusal('cannot be read');
    return inner;
  };
  const terms = (leastRank: number, depth: number): number => {
    let value = operand(depth);
    for (let next; (next = OPERATORS.get(tokens[0])) && next.rank >= leastRank;) {
      const isPower = tokens.shift() === '**';
      value = next.apply(value, terms(next.rank + Number(!isPower), depth + 1));
    }
    return value;
  };
  const value = terms(1, 0);
  if (tokens.length > 0) throw refusal('cannot be read');
  return value;
}
