import type { Highs } from 'highs';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import { closerThan } from '../../../base/geometry';
import { mapRect } from '../../../base/isometry';
import { listed } from '../../../base/wording';
import { type Constraint, Constraints, type Demands, type Fault } from './constraints';
import { boxesIn, isPitch, type Library } from './library';
import { moved } from './move';
import type { Neighbours } from './neighbours';
import type { Axis } from './outline';
import { isFree, type Problem, Program } from './program';
import { type Chain, distance, endOf, gapsBetween, termsOf, upright, valueOf } from './unknowns';

const TOLERANCE = 1e-3;

export function isBroken({ terms, least }: Constraint, values: number[]): boolean {
  return valueOf(terms, values) < least - TOLERANCE;
}

/** One round of constraints and their solution, along one axis or both. */
export class Pass {
  readonly constraints: Constraints;
  /** Those whose cells the constraints keep apart. */
  readonly chains = new Set<Chain>();
  private waiting: Chain[];

  constructor(
    private readonly problem: Problem,
    private readonly neighbours: Neighbours,
    demands: Demands,
    private readonly tick: () => void,
  ) {
    const { unknowns, deck, axes } = problem;
    this.constraints = new Constraints(unknowns, deck, demands);
    this.waiting = neighbours.implied;
    for (const chain of neighbours.shown) this.addChain(chain);
    this.addChainsNearIn(unknowns.library);
    for (const axis of axes) for (const [cell, sizes] of demands.sized) this.constraints.addSizes(cell, sizes, axis);
  }

  private addChain(chain: Chain): void {
    this.tick();
    this.chains.add(chain);
    for (const axis of this.problem.axes) this.constraints.addChain(chain, axis);
  }

  /** Takes in the chains whose two ends are within reach of each other in `library`, and says whether there were any. */
  private addChainsNearIn(library: Library): boolean {
    const { neighbours } = this;
    const boxes = boxesIn(library);
    const before = this.chains.size;
    this.waiting = this.waiting.filter((chain) => {
      const { cell, at } = endOf(library, chain);
      const isNear = closerThan(
        boxes.get(chain.root)!,
        mapRect(at, boxes.get(cell)!),
        neighbours.reach(chain.root, cell),
      );
      if (isNear && neighbours.canOccur(chain)) this.addChain(chain);
      return !isNear;
    });
    for (const chain of neighbours.usedIn(library)) if (!this.chains.has(chain)) this.addChain(chain);
    return this.chains.size > before;
  }

  /** Throws a `Refusal` if the constraints contradict one another. */
  solve(highs: Highs): Library {
    const { problem, constraints } = this;
    const { unknowns, grid } = problem;
    for (const axis of problem.axes) this.addFrame(axis);
    for (let integer = false; ;) {
      this.tick();
      const movable = constraints.all.filter(({ terms }) => terms.some(([variable]) => isFree(problem, variable)));
      const program = new Program(problem, integer);
      for (const constraint of movable) if (!constraint.lazy) program.require(constraint);
      program.chargeLayout(constraints.gateSizes.values());
      const values = program.solve(highs)?.slice(0, unknowns.values.length);
      if (!values) throw this.contradiction(movable, highs);
      const broken = movable.filter((constraint) => constraint.lazy && isBroken(constraint, values));
      for (const constraint of broken) constraint.lazy = false;
      if (broken.length > 0) continue;
      const whole = values.map((value, k) => (isFree(problem, k) ? grid * Math.round(value / grid) + 0 : value));
      if (whole.some((value, k) => Math.abs(value - values[k]) > TOLERANCE)) integer = true;
      else {
        const result = moved(unknowns, whole);
        if (!this.addChainsNearIn(result)) return result;
      }
    }
  }

  /** What holds the sample together apart from the rules. */
  private addFrame(axis: Axis): void {
    const { constraints } = this;
    const { unknowns, grid } = this.problem;
    for (const name of unknowns.cells.keys()) {
      const [first] = unknowns.endsOf(upright(name), axis);
      constraints.equal(termsOf(first), [name]);
    }
    unknowns.library.joints.forEach((joint, k) => {
      const cells = [joint.from, joint.to];
      const pair = unknowns.instancesOf({ root: joint.from, steps: [{ joint: k, forward: true }] });
      const [a, b] = pair.map((instance) => unknowns.endsOf(instance, axis));
      // The label that declares the interface must lie on both cells.
      constraints.apart(a[0], b[1], 0);
      constraints.apart(b[0], a[1], 0);
      const pitch = unknowns.joints[k][axis];
      const sign = Math.sign(unknowns.values[pitch]);
      if (isPitch(joint, axis)) {
        if (sign === 0) constraints.equal([[pitch, 1]], cells);
        else constraints.add({ terms: [[pitch, sign]], least: grid, cells });
      } else {
        const lead = [...distance(a[0], b[0]), ...distance(a[1], b[1])];
        const side = Math.sign(valueOf(lead, unknowns.values));
        if (a[1].at <= b[0].at || b[1].at <= a[0].at)
          constraints.add({ terms: lead.map(([variable, factor]) => [variable, side * factor]), least: 0, cells });
      }
      if (joint.within) {
        const [from, to] = joint.within.calls.map((call) => unknowns.called(upright(joint.within!.cell), call));
        constraints.equal(gapsBetween(unknowns.across(from, { joint: k, forward: true }), to)[axis], cells);
      }
    });
    for (const chains of this.neighbours.loops) {
      const [a, b] = chains.map((chain) => unknowns.instancesOf(chain)[chain.steps.length]);
      constraints.equal(gapsBetween(a, b)[axis], [chains[0].root, a.cell]);
    }
  }

  /** Lets every rule give way at a price, and names those that do. */
  private contradiction(movable: Constraint[], highs: Highs): Refusal {
    const program = new Program(this.problem, false);
    const slacks = movable.map(({ terms, least, rule }) => {
      const slack = rule ? program.helper(0) : [];
      program.require({ terms: [...terms, ...slack], least });
      program.charge(slack, 1);
      return slack;
    });
    const values = program.solve(highs);
    const unmet = values ? movable.filter((_, k) => valueOf(slacks[k], values) > TOLERANCE) : [];
    const named = [...new Set(unmet.map(describe))];
    return new Refusal(
      'compact/infeasible',
      named.length > 0
        ? `No layout of this shape meets ${listed(named, 3)}, given the frozen cells, the size of cuts and the edges that coincide.`
        : 'No layout of this shape was found on the grid of whole lambdas.',
    );
  }
}

export function describe({ rule, cells }: Fault): string {
  const names = [...new Set(cells)];
  return `${rule} ${names.length > 1 ? 'between' : 'in'} ${listed(names)}`;
}
