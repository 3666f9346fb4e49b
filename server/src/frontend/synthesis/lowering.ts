/** Turns a design's operators into a graph of ANDs. */
import { getOrMake } from '../../base/collections';
import { type Bit, ONE, ZERO } from '../rtl/words';
import { carryOut, type Speed } from './adders';
import { Aig, FALSE, inputLiteral, type Literal, type Logic, not, TRUE } from './aig';
import type { Choice, Design, Operator, Sum, Test } from './design';
import { orderOf, type Step } from './order';
import { type Addend, buildSum } from './sums';

/** A design's logic, with what stands for each of its nets, or a negative number where nothing does any more. */
export interface Circuit extends Logic {
  nets: Int32Array;
}

/** The plain reading of each operator, which the proof takes as what the RTL means. Synthesis overrides parts of it. */
export class Lowering {
  readonly aig: Aig;
  protected readonly nets: Int32Array;
  private readonly conditions = new Map<Choice, Literal[][]>();

  constructor(readonly design: Design) {
    this.aig = new Aig(design.sources.length);
    this.nets = new Int32Array(design.bitLimit).fill(-1);
    this.nets[ZERO] = FALSE;
    this.nets[ONE] = TRUE;
    design.sources.forEach((bit, index) => (this.nets[bit] = inputLiteral(index)));
  }

  run(steps: Step[] = orderOf(this.design).steps): Circuit {
    const { aig, nets, design } = this;
    for (const { operator, k } of steps) {
      aig.origin = operator.origin;
      this.lower(operator, k);
    }
    const registers = design.registers.flatMap(({ clock, clear, preset, origin }, register) => {
      aig.origin = origin;
      const { data, enable } = this.nextState(register);
      return [data, ...this.all([clock, clear, preset]), enable];
    });
    return { aig, nets, outputs: [...this.all(design.ends), ...registers] };
  }

  /** What is unknown, or is not driven, is taken as 0. */
  of(bit: Bit): Literal {
    return bit < 0 ? FALSE : Math.max(FALSE, this.nets[bit]);
  }

  /** For each branch of a choice, what must all hold for it to be taken. */
  conditionsOf(choice: Choice): Literal[][] {
    return getOrMake(this.conditions, choice, () => {
      const selects = this.all(choice.selects);
      const none = (count: number): Literal => this.aig.all(selects.slice(0, count).map(not));
      const isExclusive = selects.length === 1 || this.isExclusive(choice);
      return [...selects.map((select, k) => (isExclusive ? [select] : [none(k), select])), [none(selects.length)]];
    });
  }

  protected all(bits: Bit[]): Literal[] {
    return bits.map((bit) => this.of(bit));
  }

  /** Whether no two of its selects are ever high at once. */
  protected isExclusive(choice: Choice): boolean {
    return choice.selects.length === 1;
  }

  protected nextState(register: number): { data: Literal; enable: Literal } {
    return { data: this.of(this.design.registers[register].data), enable: TRUE };
  }

  protected choose(choice: Choice, k: number): Literal {
    const values = choice.branches.map((branch) => this.of(branch[k]));
    return this.pick(this.conditionsOf(choice), values);
  }

  protected pick(conditions: Literal[][], values: Literal[]): Literal {
    const { aig } = this;
    if (values.length === 2) return aig.mux(aig.all(conditions[0]), values[0], values[1]);
    return aig.any(values.map((value, k) => aig.and(aig.all(conditions[k]), value)));
  }

  protected sum(sum: Sum): Literal[] {
    return buildSum(this.aig, this.addendsOf(sum), sum.output.length, { speed: 0, isBooth: false });
  }

  protected addendsOf({ terms }: Sum): Addend[] {
    return terms.map(({ factors, isNegative }) => ({
      factors: factors.map(({ bits, isSigned }) => ({ bits: this.all(bits), isSigned })),
      isNegative,
    }));
  }

  protected test({ test, isSigned, a: first, b: second }: Test, speed: Speed = 0): Literal {
    const { aig } = this;
    const [a, b] = [this.all(first), this.all(second)];
    if (test === 'all' || test === 'any' || test === 'parity') return aig[test](a);
    if (test === 'both') return aig.and(aig.any(a), aig.any(b));
    if (test === 'either') return aig.or(aig.any(a), aig.any(b));
    if (test === 'equal') return aig.all(a.map((bit, k) => not(aig.xor(bit, b[k]))));
    const [x, y] = [a, b].map((bits) => bits.map((bit, k) => bit ^ Number(isSigned === true && k === bits.length - 1)));
    return not(carryOut(aig, x, y.map(not), TRUE, speed));
  }

  private lower(operator: Operator, k: number): void {
    const { aig, nets } = this;
    const { output } = operator;
    if (operator.kind === 'choice') nets[output[k]] = this.choose(operator, k);
    else if (operator.kind === 'bitwise')
      nets[output[k]] =
        aig[operator.gate](this.of(operator.a[k]), this.of(operator.b[k])) ^ Number(operator.isInverted ?? false);
    else {
      const values =
        operator.kind === 'sum' ? this.sum(operator) : [this.test(operator) ^ Number(operator.isInverted ?? false)];
      output.forEach((bit, at) => (nets[bit] = values.at(at) ?? FALSE));
    }
  }
}
