import { getOrMake } from '../base/collections';

export const [FALSE, TRUE] = [0, 1];
/** Stands for any function once the work allowed is spent. It equals nothing, not even itself. */
export const UNKNOWN = NaN;
const LEADING = 1 << 24;

/** Ordered binary decision diagrams: a Boolean function is a number, and equal functions get the same one. */
export class DecisionDiagram {
  /** By node: the variable that it tests, and what is left when that is 0 and 1. */
  private readonly nodes = [FALSE, TRUE].map((constant) => ({ level: -1, low: constant, high: constant }));
  private readonly known = new Map<string, number>();
  private readonly chosen = new Map<string, number>();
  private readonly levels = new Map<string, number>();

  constructor(private readonly mostSteps: number) {}

  get steps(): number {
    return this.chosen.size;
  }

  /** A new variable is tested before the older ones, so that a gate adds it cheaply, but after all that are `leading`. */
  variable(name: string, leading = false): number {
    const level = getOrMake(this.levels, name, () => this.levels.size + (leading ? LEADING : 0));
    return this.node(level, FALSE, TRUE);
  }

  /** The function whose value is the table's bit that its inputs number, the first input being the lowest. */
  apply(table: bigint, inputs: number[]): number {
    if (inputs.length === 0) return Number(table & 1n);
    const rest = inputs.slice(0, -1);
    const high = this.apply(table >> BigInt(1 << rest.length), rest);
    return this.choose(inputs[rest.length], high, this.apply(table, rest));
  }

  private choose(test: number, then: number, otherwise: number): number {
    if (test === TRUE || then === otherwise) return then;
    if (test === FALSE) return otherwise;
    if (then === TRUE && otherwise === FALSE) return test;
    const operands = [test, then, otherwise];
    if (this.steps >= this.mostSteps || operands.includes(UNKNOWN)) return UNKNOWN;
    return getOrMake(this.chosen, operands.join(), () => {
      const level = Math.max(...operands.map((one) => this.nodes[one].level));
      const given = (side: 'low' | 'high'): number => {
        const [a, b, c] = operands.map((one) => (this.nodes[one].level === level ? this.nodes[one][side] : one));
        return this.choose(a, b, c);
      };
      return this.node(level, given('low'), given('high'));
    });
  }

  private node(level: number, low: number, high: number): number {
    if (low === high) return low;
    if (Number.isNaN(low + high)) return UNKNOWN;
    return getOrMake(this.known, `${level} ${low} ${high}`, () => this.nodes.push({ level, low, high }) - 1);
  }
}
