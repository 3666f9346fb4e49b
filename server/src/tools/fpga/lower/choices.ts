import { getOrMake, indices, minBy, sum } from '../../../base/collections';
import { A, B, C, choose, D, isConstant, type Literal, MUX, ONE, OR, repeated, substitute, TRUE, XOR } from '../truth';
import type { Words } from '../words';
import { type Choice, constantOf, fieldsOf, isValue, lutsFor, select, type Way, waysOf, whenAny } from './selection';
import type { Sums } from './sums';

const MOST_SELECTS = 6;
const MOST_GATES = 200;
/** How much later than the addends a select may come and still pick them, rather than pick between two sums. */
const SELECT_GRACE = 1.5;
/** The LUTs that recoding takes for each arm of a choice. */
const SELECT_COST = 2;

const same = (a: Literal[], b: Literal[]): boolean => a.every((literal, i) => literal === b[i]);

/** Turns the chains of multiplexers that statements give into shallow trees. */
export class Choices {
  constructor(
    private readonly words: Words,
    private readonly sums: Sums,
    private readonly alwaysShares: boolean,
  ) {}

  build(choice: Choice): Literal[] {
    if (isValue(choice)) return choice;
    const decoded = this.decoded(choice);
    return this.recoded(this.withSharedSums(choice), decoded) ?? (decoded ? this.tree(decoded) : this.chain(choice));
  }

  /** As one multiplexer of many ways, if the LUTs that this saves in the slices pay for its selects. */
  private recoded(choice: Choice, decoded: Choice | undefined): Literal[] | undefined {
    const { words } = this;
    const leaves = leavesOf(choice);
    if (leaves.length < 3) return undefined;
    const ways = waysOf(words, choice);
    if (leaves.every((leaf) => leaf.every(isConstant))) return decoded ? undefined : constantOf(words, ways);
    // Sums with an addend in common still share their adder.
    const merged: Way[] = [];
    for (const way of ways) {
      const at = merged.findIndex((other) => this.shares(way.when, way.value, other.value));
      if (at < 0) merged.push(way);
      else
        merged[at] = {
          value: this.mux(way.when, way.value, merged[at].value),
          when: whenAny(words, [way, merged[at]]),
        };
    }
    const fields = fieldsOf(words, merged);
    const saved = lutsOf(decoded ?? choice, decoded !== undefined) * leaves[0].length - sum(fields, lutsFor);
    return saved > SELECT_COST * (leaves.length + fields.length)
      ? fields.flatMap((field) => select(words, field))
      : undefined;
  }

  /** With one adder for each pair of neighbouring sums that can share one, under the condition that parts them. */
  private withSharedSums(choice: Choice): Choice {
    if (isValue(choice)) return choice;
    const { condition } = choice;
    const [yes, no] = [choice.yes, choice.no].map((arm) => this.withSharedSums(arm));
    return isValue(yes) && isValue(no) && this.shares(condition, yes, no)
      ? this.mux(condition, yes, no)
      : { ...choice, yes, no };
  }

  /** Where all conditions decode the same few bits, as in a `case`: a tree on those bits, if it is no larger. */
  private decoded(choice: Choice): Choice | undefined {
    const { words } = this;
    const conditionsOf = (one: Choice): Literal[] =>
      isValue(one) ? [] : [one.condition, ...conditionsOf(one.yes), ...conditionsOf(one.no)];
    const conditions = conditionsOf(choice);
    if (conditions.length < 3) return undefined;
    const isGate = (signal: number): boolean =>
      words.owners[signal].class === 'logic' && words.owners[signal].width === 1;
    const seen = new Set([0]);
    const selects: number[] = [];
    for (const condition of conditions) {
      const cone = new Set([condition >> 1]);
      for (const signal of cone) {
        if (cone.size > MOST_GATES) return undefined;
        if (!seen.has(signal) && isGate(signal))
          for (const [input] of words.owners[signal].operands) cone.add(input >> 1);
      }
      selects.push(...[...cone].filter((signal) => !seen.has(signal) && !isGate(signal)).sort((a, b) => b - a));
      for (const signal of cone) seen.add(signal);
      if (selects.length > MOST_SELECTS) return undefined;
    }

    const gates = [...seen].filter((signal) => signal > 0 && isGate(signal)).sort((a, b) => a - b);
    const values = new Map([[0, 0]]);
    const truthOf = (literal: Literal): number => values.get(literal >> 1)! ^ (literal & 1 ? TRUE : 0);
    const numbers = new Map<Choice, number>();
    const made = new Map<string, Choice>();
    const split = (depth: number): Choice => {
      if (depth === selects.length) {
        for (const signal of gates) {
          const { table, operands } = words.owners[signal];
          values.set(
            signal,
            substitute(
              table,
              operands.map(([input]) => truthOf(input)),
            ),
          );
        }
        let leaf = choice;
        while (!isValue(leaf)) leaf = truthOf(leaf.condition) ? leaf.yes : leaf.no;
        return leaf;
      }
      const [yes, no] = [TRUE, 0].map((value) => (values.set(selects[depth], value), split(depth + 1)));
      if (yes === no) return yes;
      const key = `${depth} ${[yes, no].map((arm) => getOrMake(numbers, arm, () => numbers.size))}`;
      return getOrMake(made, key, () => ({ condition: 2 * selects[depth], yes, no }));
    };
    const tree = split(0);
    return made.size <= conditions.length ? tree : undefined;
  }

  private tree(choice: Choice): Literal[] {
    if (isValue(choice)) return choice;
    const { condition, yes, no } = choice;
    if (isValue(yes) || isValue(no) || yes.condition !== no.condition)
      return this.mux(condition, this.tree(yes), this.tree(no));
    const arms = [no.no, no.yes, yes.no, yes.yes].map((arm) => this.tree(arm));
    const isFinished = (arm: Literal[]): boolean => !isConstant(arm[0]) && !this.sums.additions.has(arm);
    if (new Set(arms).size < arms.length || !arms.every(isFinished))
      return this.mux(condition, this.mux(yes.condition, arms[3], arms[2]), this.mux(yes.condition, arms[1], arms[0]));
    // One of four in two LUTs, not three: the first hands the low select on when the second is to choose.
    const [high, low] = [condition, yes.condition].map((select) => repeated(select, arms[0].length));
    const first = this.words.logic(choose(A, B, choose(B, C, D)), [high, low, arms[1], arms[0]]);
    return this.words.logic(choose(A, choose(B, C, D), B), [high, first, arms[3], arms[2]]);
  }

  /** Joins neighbouring arms of an `else if` chain, the earliest first, so that late values pass few multiplexers. */
  private chain(choice: Choice): Literal[] {
    const { words } = this;
    const arms: { condition: Literal; value: Literal[]; level: number }[] = [];
    const arm = (condition: Literal, value: Literal[]): (typeof arms)[0] => ({
      condition,
      value,
      level: words.levelOf([condition, ...value]),
    });
    let rest = choice;
    for (; !isValue(rest); rest = rest.no) arms.push(arm(rest.condition, this.build(rest.yes)));
    arms.push(arm(ONE, rest));
    while (arms.length > 1) {
      const pairs = indices(arms.length - 1).reverse();
      const i = minBy(pairs, (k) => Math.max(arms[k].level, arms[k + 1].level))!;
      const [first, second] = [arms[i], arms[i + 1]];
      const either = words.gate(OR, first.condition, second.condition);
      arms.splice(i, 2, arm(either, this.mux(first.condition, first.value, second.value)));
    }
    return arms[0].value;
  }

  /** If two sums can be one adder: their common addend, then the other of each, and the carry of each. */
  private shares(condition: Literal, yes: Literal[], no: Literal[]): Literal[][] | undefined {
    const { words, sums } = this;
    const [first, second] = [sums.additions.get(yes), sums.additions.get(no)];
    if (!first || !second || yes === no) return undefined;
    const isEarly = words.levelOf([condition]) <= words.levelOf([...first.a, ...first.b]) + SELECT_GRACE;
    for (const a of this.alwaysShares || isEarly ? [first.a, first.b] : []) {
      const y = same(a, second.a) ? second.b : same(a, second.b) ? second.a : undefined;
      if (y) return [a, a === first.a ? first.b : first.a, y, [first.carry, second.carry]];
    }
    return undefined;
  }

  /** A choice between two sums with an addend in common becomes one adder. */
  private mux(condition: Literal, yes: Literal[], no: Literal[]): Literal[] {
    const { words, sums } = this;
    const shared = this.shares(condition, yes, no);
    if (!shared) return words.mux(condition, yes, no);
    const [a, x, y, carries] = shared;
    const b = x.every((literal, i) => literal === (y[i] ^ 1))
      ? words.logic(XOR, [y, repeated(condition, y.length)], 'steer')
      : words.mux(condition, x, y);
    return sums.add({ a, b, carry: words.gate(MUX, condition, ...carries) });
  }
}

function leavesOf(choice: Choice): Literal[][] {
  return isValue(choice) ? [choice] : [...leavesOf(choice.yes), ...leavesOf(choice.no)];
}

/** About the LUTs in each slice of a choice as it stands. A constant way joins a neighbour's LUT. */
function lutsOf(choice: Choice, isTree: boolean, seen = new Set<Choice>()): number {
  if (isValue(choice) || seen.size === seen.add(choice).size) return 0;
  const { yes, no } = choice;
  const within = (...arms: Choice[]): number => sum(arms, (arm) => lutsOf(arm, isTree, seen));
  if (isTree && !isValue(yes) && !isValue(no) && yes.condition === no.condition)
    return 2 + within(yes.yes, yes.no, no.yes, no.no);
  return ([yes, no].some((arm) => isValue(arm) && arm.every(isConstant)) ? 0.5 : 1) + within(yes, no);
}
