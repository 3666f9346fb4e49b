/** Finds the trees of multiplexers that many bits share, and the registers that such a tree only holds. */
import { groupBy, sum, tally } from '../../base/collections';
import type { Bit } from '../rtl/words';
import { FALSE, type Literal, not, TRUE } from './aig';
import { type Choice, type Design, driversOf, useCounts } from './design';
import { Lowering } from './lowering';
import { Oracle } from './oracle';
import { orderOf, type Step } from './order';

/** Choices that feed one another, down to the nets that they choose among. Branches that are never taken are left out. */
export type Tree = Bit | { bit: Bit; choice: Choice; arms: { branch: number; tree: Tree }[] };

export interface Holding {
  /** With the register's own output among its leaves, and without. */
  whole: Tree;
  rest: Tree;
  /** The same for registers that can share a clock gate. */
  group: string;
  isFlat: boolean;
}

/** What does not change with the choice of adders. */
export interface Selection {
  design: Design;
  steps: Step[];
  /** The choices of which no two selects are ever high at once. */
  exclusive: Set<Choice>;
  /** The trees that are better as one AND-OR gate a bit, behind a decoder that all bits share. By their outputs. */
  flat: Map<Bit, Tree>;
  /** By register. */
  holdings: Map<number, Holding>;
}

/** So many bits must share a decoder or a clock gate for it to pay. */
export const LEAST_SHARING = 4;
const DEEPEST = 300;

export function selectionOf(design: Design, gatesClocks: boolean): Selection {
  return new Selector(design).select(gatesClocks);
}

export function leavesOf(tree: Tree): Bit[] {
  return typeof tree === 'number' ? [tree] : tree.arms.flatMap((arm) => leavesOf(arm.tree));
}

/** When a tree gives anything but `held`. */
export function enableOf(lowering: Lowering, tree: Tree, held: Literal): Literal {
  if (typeof tree === 'number') return lowering.of(tree) === held ? FALSE : TRUE;
  const { aig } = lowering;
  const conditions = tree.arms.map(({ branch }) => aig.all(lowering.conditionsOf(tree.choice)[branch]));
  const enables = tree.arms.map((arm) => enableOf(lowering, arm.tree, held));
  if (enables.every((enable) => enable === enables[0])) return enables[0];
  if (enables.length === 2) return aig.mux(conditions[0], enables[0], enables[1]);
  const flip = Number(enables.at(-1) !== FALSE);
  return aig.any(enables.map((enable, k) => aig.and(conditions[k], enable ^ flip))) ^ flip;
}

class Selector extends Lowering {
  private readonly oracle = new Oracle(this.aig);
  private readonly exclusive = new Set<Choice>();
  private readonly drivers = driversOf(this.design);
  private readonly uses = useCounts(this.design);
  /** How many bits each node of the graph steers. */
  private readonly steered = new Map<number, number>();

  select(gatesClocks: boolean): Selection {
    const { design, aig } = this;
    const { steps } = orderOf(design);
    const fanouts = aig.fanouts(this.run(steps).outputs);
    const outputs = steps.flatMap(({ operator, k }) => (operator.kind === 'choice' ? { operator, k } : []));
    for (const { operator } of outputs)
      for (const select of operator.selects) tally(this.steered, this.of(select) >> 1);
    const holdings = gatesClocks ? this.holdings() : new Map<number, Holding>();
    const inner = new Set(
      outputs.flatMap(({ operator, k }) =>
        this.isControlled(operator)
          ? operator.branches.flatMap((branch) => (this.uses[branch[k]] === 1 ? branch[k] : []))
          : [],
      ),
    );
    const held = new Set(Array.from(holdings.keys(), (register) => design.registers[register].data));
    const roots = outputs
      .map(({ operator, k }) => operator.output[k])
      .filter((bit) => !inner.has(bit) && !held.has(bit) && fanouts[this.of(bit) >> 1] > 0);
    const rests = Array.from(holdings.values(), ({ rest }) => rest);
    const shared = this.sharedTrees([...roots.map((bit) => this.treeAt(bit, 0)), ...rests]);
    for (const holding of holdings.values()) holding.isFlat = shared.has(holding.rest);
    const pruned = new Set(rests.flatMap((rest) => this.innerTrees(rest)));
    const flat = new Map(
      [...shared].flatMap((tree) => (typeof tree === 'number' || pruned.has(tree) ? [] : [[tree.bit, tree] as const])),
    );
    return { design, steps, exclusive: this.exclusive, flat, holdings };
  }

  protected override isExclusive(choice: Choice): boolean {
    const { aig } = this;
    let [any, two] = [FALSE, FALSE];
    for (const select of this.all(choice.selects))
      [any, two] = [aig.or(any, select), aig.or(two, aig.and(any, select))];
    if (this.oracle.isNever([two], 400 + 16 * choice.selects.length)) this.exclusive.add(choice);
    return this.exclusive.has(choice);
  }

  private isControlled({ selects }: Choice): boolean {
    return selects.every(
      (select) => this.of(select) <= TRUE || (this.steered.get(this.of(select) >> 1) ?? 0) >= LEAST_SHARING,
    );
  }

  private treeAt(bit: Bit, depth: number): Tree {
    const { operator: choice, k = 0 } = this.drivers.get(bit) ?? {};
    if (choice?.kind !== 'choice' || !this.isControlled(choice) || depth > DEEPEST || (depth > 0 && this.uses[bit] > 1))
      return bit;
    const arms = this.conditionsOf(choice).flatMap((condition, branch) =>
      this.aig.all(condition) === FALSE ? [] : { branch, tree: this.treeAt(choice.branches[branch][k], depth + 1) },
    );
    return arms.length === 1 ? arms[0].tree : { bit, choice, arms };
  }

  private innerTrees(tree: Tree): Tree[] {
    return typeof tree === 'number' ? [] : [tree, ...tree.arms.flatMap((arm) => this.innerTrees(arm.tree))];
  }

  private holdings(): Map<number, Holding> {
    const found = this.design.registers.flatMap(({ isLatch, output, data, clock }, register) => {
      // A gate passes a clock that rests low, so only a rising edge of the clock as given can be held back.
      if (isLatch || this.uses[data] !== 1 || this.of(clock) & 1 || this.aig.isAnd(this.of(clock) >> 1)) return [];
      const whole = this.treeAt(data, 0);
      const enable = enableOf(this, whole, this.of(output));
      const rest = this.without(whole, this.of(output));
      if (rest === undefined || this.oracle.isNever([not(enable)])) return [];
      return [[register, { whole, rest, group: `${this.of(clock)} ${enable}`, isFlat: false }] as [number, Holding]];
    });
    const groups = groupBy(found, ([, { group }]) => group);
    return new Map(found.filter(([, { group }]) => groups.get(group)!.length >= LEAST_SHARING));
  }

  private without(tree: Tree, held: Literal): Tree | undefined {
    if (typeof tree === 'number') return this.of(tree) === held ? undefined : tree;
    const arms = tree.arms.flatMap(({ branch, tree: own }) => {
      const rest = this.without(own, held);
      return rest === undefined ? [] : { branch, tree: rest };
    });
    return arms.length > 1 ? { ...tree, arms } : arms.at(0)?.tree;
  }

  /** Those whose selects enough others have too. One that stands alone is tried again branch by branch. */
  private sharedTrees(roots: Tree[]): Set<Tree> {
    const shared = new Set<Tree>();
    const shapeOf = (tree: Tree): string =>
      typeof tree === 'number'
        ? ''
        : `(${tree.arms.map(({ branch, tree: own }) => `${this.conditionsOf(tree.choice)[branch].join('&')}${shapeOf(own)}`).join()})`;
    const counts = new Map<string, number>();
    for (let open = roots; open.length > 0;) {
      const trees = open.flatMap((tree) => (typeof tree === 'number' ? [] : { tree, shape: shapeOf(tree) }));
      for (const { shape } of trees) tally(counts, shape);
      open = trees.flatMap(({ tree, shape }) => {
        const leaves = leavesOf(tree);
        // A table of constants has no data to select, and is left to logic optimisation.
        const isTable =
          sum(leaves, (bit) => Number(this.of(bit) === TRUE)) > 2 &&
          sum(leaves, (bit) => Number(this.of(bit) <= TRUE)) > leaves.length / 2;
        if (isTable) return [];
        if (counts.get(shape)! < LEAST_SHARING) return tree.arms.map((arm) => arm.tree);
        shared.add(tree);
        return [];
      });
    }
    return shared;
  }
}
