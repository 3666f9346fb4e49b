/** Joins neighbouring adders, so that a sum of many terms has one carry chain, and branches that add have one adder. */
import { indices } from '../../base/collections';
import { type Bit, isNet, ONE, resized, ZERO } from '../rtl/words';
import {
  type Choice,
  type Design,
  driversOf,
  isSliced,
  type Operand,
  type Operator,
  operandsOf,
  type Sum,
  type Term,
  useCounts,
} from './design';
import { orderOf } from './order';

/** Below this width an adder costs little more than the gates that would share it. */
const LEAST_SHARED_WIDTH = 4;

/** The design with each sum that only another sum reads taken into that one. */
export function mergeSums(design: Design): Design {
  const sums = new SoleSums(design);
  const merged = new Map<Operator, Sum | undefined>();
  for (const { operator } of orderOf(design).steps) {
    if (operator.kind !== 'sum') continue;
    const terms = operator.terms.flatMap((term) => {
      const [operand] = term.factors;
      const written = term.factors.length === 1 ? sums.behind(operand.bits) : undefined;
      const inner = written && merged.get(written);
      if (!inner || !(operand.bits.length >= operator.output.length || isExact(inner, operand))) return term;
      merged.set(written, undefined);
      return inner.terms.map(({ factors, isNegative }) => ({ factors, isNegative: isNegative !== term.isNegative }));
    });
    merged.set(operator, { ...operator, terms });
  }
  return {
    ...design,
    operators: design.operators.flatMap((operator) =>
      operator.kind === 'sum' ? (merged.get(operator) ?? []) : operator,
    ),
  };
}

/** Whether every value of a sum fits in the bits that are read of it. */
function isExact({ terms }: Sum, reading: Operand): boolean {
  let [least, most] = [0n, 0n];
  for (const { factors, isNegative } of terms) {
    const ends = factors
      .map(rangeOf)
      .reduce((all, own) => all.flatMap((a) => own.map((b) => a * b)), [isNegative ? -1n : 1n]);
    least += ends.reduce((a, b) => (a < b ? a : b));
    most += ends.reduce((a, b) => (a > b ? a : b));
  }
  const [low, high] = rangeOf(reading);
  return low <= least && most <= high;
}

function rangeOf({ bits, isSigned }: Operand): bigint[] {
  const range = [0n, 0n];
  bits.forEach((bit, k) => {
    const isSign = isSigned && k === bits.length - 1;
    const weight = (isSign ? -1n : 1n) << BigInt(k);
    if (bit === ONE || (isSign && bit !== ZERO)) range[0] += weight;
    if (bit === ONE || (!isSign && bit !== ZERO)) range[1] += weight;
  });
  return range;
}

class SoleSums {
  readonly drivers: ReturnType<typeof driversOf>;
  readonly uses: Int32Array;

  constructor(design: Design) {
    this.drivers = driversOf(design);
    this.uses = useCounts(design);
  }

  /** The sum whose lowest bits these are, if nothing else reads it. */
  behind(bits: Bit[]): Sum | undefined {
    const sum = this.drivers.get(bits[0])?.operator;
    if (sum?.kind !== 'sum' || bits.length > sum.output.length) return undefined;
    return sum.output.every((bit, k) =>
      k < bits.length ? bit === bits[k] && this.uses[bit] === 1 : this.uses[bit] === 0,
    )
      ? sum
      : undefined;
  }
}

/**
 * Turns `s ? a + b : a - c` into `a + (s ? b : ~c) + !s`, and takes in a branch that is `a` alone, unless a clock gate
 * can hold `a` for nothing. A select that itself waits for a carry stays after the adders.
 */
export function shareAdders(given: Design, gatesClocks: boolean): Design {
  const design = { ...given };
  const sums = new SoleSums(design);
  const { steps } = orderOf(design);
  const isLate = new Uint8Array(design.bitLimit);
  for (const { operator, k } of steps) {
    const carries = operator.kind === 'sum' || (operator.kind === 'test' && operator.test === 'less');
    if (carries || operandsOf(operator, k).some((bit) => isLate[bit]))
      for (const bit of isSliced(operator) ? [operator.output[k]] : operator.output) isLate[bit] = 1;
  }
  const operators = new Set(design.operators);
  const fresh = (width: number): Bit[] => indices(width).map(() => design.bitLimit++);
  const dataOf = new Map(gatesClocks ? design.registers.map(({ output, data }) => [output, data]) : []);
  const leadsTo = (bit: Bit | undefined, choice: Choice, depth = 0): boolean => {
    const { operator, k = 0 } = sums.drivers.get(bit ?? ZERO) ?? {};
    return (
      operator === choice ||
      (operator?.kind === 'choice' &&
        depth < 8 &&
        operator.branches.some((branch) => sums.uses[branch[k]] === 1 && leadsTo(branch[k], choice, depth + 1)))
    );
  };
  for (const choice of new Set(steps.map(({ operator }) => operator))) {
    const { origin, output } = choice;
    const width = output.length;
    if (choice.kind !== 'choice' || width < LEAST_SHARED_WIDTH || choice.selects.some((bit) => isLate[bit])) continue;
    const wordOf = ({ factors: [{ bits, isSigned }] }: Term): Bit[] => resized(bits, width, isSigned);
    const adders = choice.branches.map((branch) => {
      const sum = sums.behind(branch);
      return sum && operators.has(sum) && isOneAdder(sum) ? sum : undefined;
    });
    const termFor = (sum: Sum | undefined, key: string): Term | undefined =>
      sum?.terms.slice(0, 2).find((term) => !term.isNegative && String(wordOf(term)) === key);
    const takersOf = (word: Bit[]): boolean[] =>
      choice.branches.map(
        (branch, k) =>
          termFor(adders[k], String(word)) !== undefined ||
          (String(branch) === String(word) && !leadsTo(dataOf.get(word[0]), choice)),
      );
    const count = (word: Bit[]): number => takersOf(word).filter(Boolean).length;
    const [shared] = adders
      .flatMap(
        (sum) =>
          sum?.terms
            .slice(0, 2)
            .flatMap((term) => (!term.isNegative && wordOf(term).some(isNet) ? [wordOf(term)] : [])) ?? [],
      )
      .sort((a, b) => count(b) - count(a));
    if (!shared || count(shared) < 2) continue;

    const takers = takersOf(shared);
    const others = adders.map((sum, k) => {
      if (!sum || !takers[k]) return resized([], width + 1);
      operators.delete(sum);
      const [other, carry] = sum.terms.filter((term) => term !== termFor(sum, String(shared)));
      if (!other.isNegative) return [...wordOf(other), (carry as Term | undefined)?.factors[0].bits[0] ?? ZERO];
      const inverse = fresh(width);
      operators.add({
        kind: 'bitwise',
        origin,
        output: inverse,
        gate: 'or',
        a: wordOf(other),
        b: resized([], width),
        isInverted: true,
      });
      return [...inverse, ONE];
    });
    // Where no adder is wanted, any operand will do, and that of the last costs no gate.
    const spare = others[takers.lastIndexOf(true)];
    const [operand, isWhole] = [fresh(width + 1), takers.every(Boolean)];
    const terms = [shared, operand.slice(0, width), operand.slice(width)].map((bits) => ({
      factors: [{ bits, isSigned: false }],
      isNegative: false,
    }));
    const sum: Sum = {
      kind: 'sum',
      origin: adders.find((one, k) => one && takers[k])!.origin,
      output: isWhole ? output : fresh(width),
      terms,
    };
    operators.delete(choice);
    operators
      .add({ ...choice, output: operand, branches: others.map((bits, k) => (takers[k] ? bits : spare)) })
      .add(sum);
    if (isWhole) output.forEach((bit, k) => sums.drivers.set(bit, { operator: sum, k }));
    else operators.add({ ...choice, branches: choice.branches.map((branch, k) => (takers[k] ? sum.output : branch)) });
  }
  return { ...design, operators: [...operators] };
}

/** Two operands, and perhaps a carry after them. */
export function isOneAdder({ terms }: Sum): boolean {
  if (terms.some(({ factors }) => factors.length > 1)) return false;
  if (terms.length !== 3) return terms.length === 2;
  const [{ bits, isSigned }] = terms[2].factors;
  return terms.every(({ isNegative }) => !isNegative) && bits.length === 1 && !isSigned;
}
