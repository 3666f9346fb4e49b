import { sum } from '../../base/collections';
import type { Expression } from '../verilog/syntax';
import { checkedWidth, termOf, timesOf } from './constant';
import type { Environment } from './environment';
import { GATE_OF } from './gates';
import { readsNets, select } from './select';

export interface SignalFormat {
  width: number;
  signed: boolean;
  /** The width without that of plain numbers, so that `a & 1` need not become 32 gates. */
  chosenWidth: number;
}

const BIT: SignalFormat = { width: 1, signed: false, chosenWidth: 1 };

export type Logic = Expression & { kind: 'choice' | 'unary' | 'binary' };

/** Whether the expression becomes gates. */
export function isLogic(expression: Expression, environment: Environment): expression is Logic {
  const isGate = expression.kind === 'choice' || ('operator' in expression && GATE_OF[expression.operator]);
  return Boolean(isGate) && readsNets(expression, environment);
}

/** The operands that an operator takes bit by bit. One that gives a single bit has none. */
export function bitwiseOperands(logic: Logic): Expression[] {
  if (logic.kind === 'choice') return [logic.otherwise, logic.then];
  if (logic.kind === 'unary') return logic.operator === '~' ? [logic.operand] : [];
  return logic.operator === '&&' || logic.operator === '||' ? [] : [logic.left, logic.right];
}

/** The width and sign that an expression has by itself. Nothing is built, and a name that is new counts as one bit. */
export function formatOf(expression: Expression, environment: Environment): SignalFormat {
  const selection = select(expression, environment);
  if (selection) return { width: selection.width, signed: selection.signed, chosenWidth: selection.width };
  if (expression.kind === 'other' || (expression.kind === 'name' && !environment.find(expression.name))) return BIT;
  if (expression.kind === 'concatenation') {
    const once = sum(expression.parts, (part) => formatOf(part, environment).width);
    const width = checkedWidth(checkedWidth(once, expression) * timesOf(expression, environment), expression);
    return { width, signed: false, chosenWidth: width };
  }
  if (!isLogic(expression, environment)) {
    const { width, signed, sized } = termOf(expression, environment);
    return { width, signed, chosenWidth: sized ? width : 0 };
  }
  let format: SignalFormat | undefined;
  for (const operand of bitwiseOperands(expression)) {
    const own = formatOf(operand, environment);
    const { width, signed, chosenWidth } = format ?? own;
    format = {
      width: Math.max(width, own.width),
      signed: signed && own.signed,
      chosenWidth: Math.max(chosenWidth, own.chosenWidth),
    };
  }
  return format ?? BIT;
}
