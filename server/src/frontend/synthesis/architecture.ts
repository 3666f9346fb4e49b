/** The lowering that synthesis builds: adders of chosen speeds, AND-OR selection, and enables for clock gates. */
import { append, getOrMake, indices } from '../../base/collections';
import { FALSE, type Literal, not, TRUE } from './aig';
import type { Choice, Sum, Test } from './design';
import { type Circuit, Lowering } from './lowering';
import { Oracle } from './oracle';
import { enableOf, type Selection, type Tree } from './selection';
import { buildSum, type SumStyle } from './sums';

/** The choices that trade area for delay. */
export interface Architecture {
  selection: Selection;
  /** By origin. Any other sum or comparison is as small as can be. */
  styles: Map<number, SumStyle>;
  /** Whether shared trees of multiplexers become AND-OR gates. */
  decodes: boolean;
  /** How many ANDs of two the library's widest AND-OR gate has. */
  termsPerGate: number;
  /** The groups of registers whose enable comes too late for a clock gate. */
  ungated: Set<string>;
}

export const SMALLEST: SumStyle = { speed: 0, isBooth: false };
/** With so few words to choose among, a register's selects are worth simplifying. */
const FEW_WORDS = 3;

export function build(architecture: Architecture): Circuit {
  return new Builder(architecture).run(architecture.selection.steps);
}

class Builder extends Lowering {
  private readonly oracle = new Oracle(this.aig);
  private readonly simplified = new Map<string, Literal>();
  /** The selects that simplified others before. To use one again is to share the gates behind it. */
  private readonly proven = new Set<Literal>([TRUE, FALSE]);

  constructor(private readonly architecture: Architecture) {
    super(architecture.selection.design);
  }

  protected override isExclusive(choice: Choice): boolean {
    return this.architecture.selection.exclusive.has(choice);
  }

  protected override sum(sum: Sum): Literal[] {
    return buildSum(
      this.aig,
      this.addendsOf(sum),
      sum.output.length,
      this.architecture.styles.get(sum.origin) ?? SMALLEST,
    );
  }

  protected override test(test: Test): Literal {
    return super.test(test, this.architecture.styles.get(test.origin)?.speed);
  }

  protected override choose(choice: Choice, k: number): Literal {
    const tree = this.architecture.decodes ? this.architecture.selection.flat.get(choice.output[k]) : undefined;
    return tree === undefined ? super.choose(choice, k) : this.andOr(this.wordsOf(tree));
  }

  protected override nextState(register: number): { data: Literal; enable: Literal } {
    const { selection, ungated, decodes } = this.architecture;
    const holding = selection.holdings.get(register);
    if (!holding || ungated.has(holding.group)) return super.nextState(register);
    const enable = enableOf(this, holding.whole, this.of(this.design.registers[register].output));
    const words = this.wordsOf(holding.rest);
    if (words.size > FEW_WORDS)
      return { enable, data: decodes && holding.isFlat ? this.andOr(words) : this.multiplexed(holding.rest) };
    const selects = [...new Set(this.selectsOf(holding.whole))];
    const simple = new Map(Array.from(words, ([value, select]) => [value, this.simplify(select, enable, selects)]));
    return { enable, data: this.andOr(simple) };
  }

  /** Each value that a tree can give, and when it does. */
  private wordsOf(root: Tree): Map<Literal, Literal> {
    const cases = new Map<Literal, Literal[]>();
    const walk = (tree: Tree, path: Literal[]): void => {
      if (typeof tree === 'number') return append(cases, this.of(tree), this.aig.all(path));
      const conditions = this.armConditions(tree);
      tree.arms.forEach((arm, k) => walk(arm.tree, [...path, ...conditions[k]]));
    };
    walk(root, []);
    return new Map(Array.from(cases, ([value, selects]) => [value, this.aig.any(selects)]));
  }

  /** Of two arms, the second is taken whenever the first is not, though other branches were left out. */
  private armConditions({ choice, arms }: Exclude<Tree, number>): Literal[][] {
    const conditions = arms.map(({ branch }) => this.conditionsOf(choice)[branch]);
    return arms.length === 2 ? [conditions[0], [not(this.aig.all(conditions[0]))]] : conditions;
  }

  private multiplexed(tree: Tree): Literal {
    if (typeof tree === 'number') return this.of(tree);
    return this.pick(
      this.armConditions(tree),
      tree.arms.map((arm) => this.multiplexed(arm.tree)),
    );
  }

  private selectsOf(tree: Tree): Literal[] {
    return typeof tree === 'number'
      ? []
      : [...this.armConditions(tree).flat(), ...tree.arms.flatMap((arm) => this.selectsOf(arm.tree))];
  }

  /** A select that is the same while `enable` is high, and that other registers can share. So a reset clears the bus, not each word. */
  private simplify(select: Literal, enable: Literal, candidates: Literal[]): Literal {
    return getOrMake(this.simplified, `${select} ${enable}`, () => {
      const others = candidates.flatMap((one) => [one, not(one)]).sort((a, b) => a - b);
      const found = [...[...this.proven].slice(0, 32), ...others.slice(0, 32)].find(
        (other) => other < select && this.oracle.areEqual(select, other, [enable]),
      );
      if (found !== undefined) this.proven.add(found);
      return found ?? select;
    });
  }

  /** The first gates are as wide as the library's widest AND-OR, and those after them take four each. */
  private andOr(words: Map<Literal, Literal>): Literal {
    const { aig } = this;
    let terms = Array.from(words, ([value, select]) => aig.and(value, select)).filter((term) => term !== FALSE);
    for (let size = this.architecture.termsPerGate; terms.length > 1; size = 4) {
      const [all, count] = [terms, Math.ceil(terms.length / size)];
      const start = (gate: number): number => Math.ceil((gate * all.length) / count);
      terms = indices(count).map((gate) => aig.any(all.slice(start(gate), start(gate + 1))));
    }
    return terms[0] ?? FALSE;
  }
}
