import { indices } from '../../base/collections';
import { LIMITS } from '../../base/limits';
import { HIGH, LOW, NO_NET } from '../netlist';
import type { Expression } from '../verilog/syntax';
import type { NetlistBuilder } from './builder';
import { isTrue, termOf, timesOf } from './constant';
import { type Environment, Fault, TooLarge } from './environment';
import { bitwiseOperands, formatOf, isLogic, type Logic } from './format';
import { GATE_OF, type Gates } from './gates';
import { readsNets, select, undeclared } from './select';

/** The bits at another width: cut off, or extended with the sign or with zeros. */
export function resized(bits: number[], width: number, signed: boolean): number[] {
  if (bits.length >= width) return bits.length === width ? bits : bits.slice(0, width);
  return bits.concat(new Array<number>(width - bits.length).fill((signed ? bits.at(-1) : undefined) ?? LOW));
}

/** Turns expressions into bits, the rightmost first, adding generic gates for bitwise operators. */
export class Signals {
  private bitCount = 0;

  constructor(
    private readonly builder: NetlistBuilder,
    private readonly gates: Gates,
  ) {}

  /** `least` is the width of the context. Operators and constants grow to it; nets and concatenations keep their own. */
  bits(expression: Expression, environment: Environment, least = 0): number[] {
    const named = this.named(expression, environment);
    if (named) return named;
    const { width, signed, chosenWidth } = formatOf(expression, environment);
    return this.computed(expression, environment, least ? Math.max(least, chosenWidth) : width, signed);
  }

  /** A whole name that is new declares an implicit net. */
  private named(expression: Expression, environment: Environment): number[] | undefined {
    let selection = select(expression, environment);
    if (!selection && expression.kind === 'name' && !environment.find(expression.name)) {
      if (!environment.implicitNets) throw undeclared(expression, environment);
      const net = this.builder.addNet(environment, expression, []);
      environment.names.set(net.name, (selection = net));
    }
    if (!selection) return undefined;
    const { firstBit, width } = selection;
    this.charge(width, expression);
    return width === 1 ? [firstBit] : indices(width).map((k) => firstBit + k);
  }

  private charge(bits: number, expression: Expression): void {
    if ((this.bitCount += bits) > LIMITS.connections) throw new TooLarge(LIMITS.connections, 'connections', expression);
  }

  private computed(expression: Expression, environment: Environment, width: number, signed: boolean): number[] {
    if (expression.kind === 'concatenation') {
      const once = expression.parts.toReversed().flatMap((part) => this.bits(part, environment));
      const length = once.length && once.length * timesOf(expression, environment);
      this.charge(length, expression);
      return length === once.length ? once : indices(length).map((k) => once[k % once.length]);
    }
    this.charge(width, expression);
    if (isLogic(expression, environment)) return this.logic(expression, environment, width, signed);
    if (expression.kind === 'other')
      throw new Fault('verilog/unsupported', expression, 'This is neither a net nor an integer.');
    const term = termOf(expression, environment);
    const digits = (bits: bigint): string => BigInt.asUintN(width, bits).toString(2).padStart(width, '0');
    const levels = digits(term.at(Math.max(width, term.width), signed));
    const { floating = 0n, width: written = width } = expression.kind === 'number' ? expression : {};
    const open = digits(BigInt.asUintN(written, floating));
    return indices(width).map((k) => (open.at(-1 - k) === '1' ? NO_NET : levels.at(-1 - k) === '1' ? HIGH : LOW));
  }

  private logic(logic: Logic, environment: Environment, width: number, signed: boolean): number[] {
    const gate = (kind: string, inputs: number[]): number => this.gates.gate(kind, inputs, environment, logic);
    const truth = (inner: Expression): number => gate('or', this.bits(inner, environment));
    const operand = (inner: Expression): number[] =>
      resized(this.named(inner, environment) ?? this.computed(inner, environment, width, signed), width, signed);
    const operands = bitwiseOperands(logic);
    if (logic.kind === 'choice') {
      if (!readsNets(logic.condition, environment))
        return operand(operands[Number(isTrue(logic.condition, environment))]);
      const control = truth(logic.condition);
      const [lows, highs] = operands.map(operand);
      return lows.map((low, k) => {
        if (low === NO_NET) return gate('bufif1', [highs[k], control]);
        return highs[k] === NO_NET ? gate('bufif0', [low, control]) : gate('mux', [low, highs[k], control]);
      });
    }
    const kind = GATE_OF[logic.operator]!;
    if (operands.length === 0)
      return [
        gate(
          kind,
          logic.kind === 'unary' ? this.bits(logic.operand, environment) : [truth(logic.left), truth(logic.right)],
        ),
      ];
    if (logic.kind === 'unary') return operand(logic.operand).map((bit) => gate(kind, [bit]));
    // A chain such as `a | b | c` may be longer than the stack is deep.
    const chain = [logic];
    for (
      let { left } = logic;
      left.kind === 'binary' && isLogic(left, environment) && bitwiseOperands(left).length > 0;
      { left } = left
    )
      chain.push(left);
    let bits = operand(chain.at(-1)!.left);
    for (const link of chain.reverse()) {
      const others = operand(link.right);
      bits = bits.map((bit, k) => this.gates.gate(GATE_OF[link.operator]!, [bit, others[k]], environment, link));
    }
    return bits;
  }
}
