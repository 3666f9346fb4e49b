// The cost is that of Bamji's sections 6.2 and 6.4.2: pitches count by how often they repeat, and cell sizes much less.
// Far below both, rubber bands pull each shape together, where a magnet on the left would tear jogs into it.
import type { Highs } from 'highs';
import { getOrMake } from '../../../base/collections';
import { LinearProgram, type Terms } from '../../../base/linear-program';
import type { Constraint } from './constraints';
import type { Deck } from './deck';
import { isPitch } from './library';
import type { Axis } from './outline';
import { type Instance, negated, ownAxis, termsOf, type Unknowns, upright } from './unknowns';

/** What a lambda costs, where a square lambda of metal and a lambda of outline cost 1. */
const SIZE_COST = 1000;
const GATE_COST = 50;
const AREA_COSTS: Record<string, number | undefined> = { poly: 2, active: 2, metal: 1 };
const OTHER_AREA_COST = 0.1;
/** The search for whole numbers ends once no more than a few square lambdas are to be gained. */
const SEARCH = { gap: 5, nodeLimit: 500, lean: true };

export interface Problem {
  unknowns: Unknowns;
  deck: Deck;
  axes: Axis[];
  /** Every coordinate is a multiple of this. */
  grid: number;
  /** How often each interface is expected. */
  weights: number[];
}

export function isFree({ unknowns, axes }: Problem, variable: number): boolean {
  const axis = unknowns.axes[variable];
  return axis !== undefined && axes.includes(axis);
}

/** A linear program over the unknowns that are free, counted in steps of the grid. */
export class Program {
  private readonly program = new LinearProgram();
  /** By unknown. Past those are the program's own helpers. */
  private readonly columns: (number | undefined)[];
  private readonly cellEnds = new Map<string, [Terms, Terms]>();

  constructor(
    private readonly problem: Problem,
    integer: boolean,
  ) {
    this.columns = problem.unknowns.values.map((_, k) =>
      isFree(problem, k) ? this.program.variable({ min: -Infinity, integer }) : undefined,
    );
  }

  helper(min = -Infinity): Terms {
    return [[this.columns.push(this.program.variable({ min })) - 1, 1]];
  }

  require({ terms, least }: Pick<Constraint, 'terms' | 'least'>): void {
    const { unknowns, grid } = this.problem;
    const row: Terms = [];
    let rest = least;
    for (const [variable, factor] of terms) {
      const column = this.columns[variable];
      if (column === undefined) rest -= factor * unknowns.values[variable];
      else row.push([column, factor]);
    }
    const isWhole = row.every(([, factor]) => Number.isInteger(factor));
    this.program.atLeast(row, isWhole ? Math.ceil(rest / grid - 1e-9) : rest / grid);
  }

  charge(terms: Terms, costPerLambda: number): void {
    const { grid, deck } = this.problem;
    for (const [variable, factor] of terms) {
      const column = this.columns[variable];
      if (column !== undefined) this.program.addCost(column, (factor * costPerLambda * grid) / deck.lambda);
    }
  }

  chargeLayout(gateSizes: Iterable<Terms>): void {
    const { unknowns, deck, axes, weights } = this.problem;
    for (const terms of gateSizes) this.charge(terms, GATE_COST);
    for (const axis of axes) {
      for (const [name, { edges }] of unknowns.cells) {
        this.chargeExtent([upright(name)], axis, SIZE_COST);
        for (const { layer, variable, lo, hi, opens } of edges[axis]) {
          const cost = AREA_COSTS[deck.layers[layer].role] ?? OTHER_AREA_COST;
          this.charge([[variable, opens ? -1 : 1]], (cost * (hi - lo)) / deck.lambda);
        }
        for (const { ends } of edges[1 - axis])
          this.charge(
            [
              [ends[0], -1],
              [ends[1], 1],
            ],
            1,
          );
      }
      unknowns.library.joints.forEach((joint, k) => {
        const pitch = unknowns.joints[k][axis];
        const cost = SIZE_COST * weights[k];
        if (isPitch(joint, axis)) this.charge([[pitch, Math.sign(unknowns.values[pitch])]], cost);
        else
          this.chargeExtent(
            unknowns.instancesOf({ root: joint.from, steps: [{ joint: k, forward: true }] }),
            axis,
            cost,
          );
      });
    }
  }

  /** Charges for how far the instances reach together. Unlike a vector, that does not depend on where their origins are. */
  private chargeExtent(instances: Instance[], axis: Axis, cost: number): void {
    const [low, high] = this.around(
      instances.map(({ cell, at, offset }) => {
        const [own, sign] = ownAxis(at, axis);
        const ends = getOrMake(this.cellEnds, `${own} ${cell}`, () => {
          const edges = this.problem.unknowns.edgesOf([upright(cell)], own).map(termsOf);
          return edges.length > 0 ? this.around(edges.map((terms) => [terms, terms])) : [[], []];
        });
        return (sign > 0 ? ends : ends.map(negated).reverse()).map((terms) => [...terms, ...offset[axis]]);
      }),
    );
    this.charge([...high, ...negated(low)], cost);
  }

  private around(spans: Terms[][]): [Terms, Terms] {
    const [low, high] = [this.helper(), this.helper()];
    for (const [from, to] of spans) {
      this.require({ terms: [...from, ...negated(low)], least: 0 });
      this.require({ terms: [...high, ...negated(to)], least: 0 });
    }
    return [low, high];
  }

  /** The value of each unknown and helper in database units, if there is a solution. */
  solve(highs: Highs): number[] | undefined {
    const { unknowns, grid } = this.problem;
    const { values } = this.program.solve(highs, SEARCH);
    return (
      values && this.columns.map((column, k) => (column === undefined ? unknowns.values[k] : values[column] * grid))
    );
  }
}
