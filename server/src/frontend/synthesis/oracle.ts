import { getOrMake } from '../../base/collections';
import { isSatisfiable } from '../../base/satisfy';
import { type Aig, FALSE, type Literal, not } from './aig';
import { Simulation } from './simulation';

const MOST_CONFLICTS = 300;
const WINDOW = 400;

/** Answers small questions about a graph. What it cannot prove quickly it denies, so a yes can be relied on. */
export class Oracle {
  readonly simulation: Simulation;

  constructor(private readonly aig: Aig) {
    this.simulation = new Simulation(aig);
  }

  /** Whether the literals can never all be true. The proof looks through the nearest `window` gates. */
  isNever(literals: Literal[], window = WINDOW): boolean {
    if (literals.includes(FALSE)) return true;
    if (this.simulation.hasSeen(literals)) return false;
    const { aig } = this;
    const variables = new Map<number, number>();
    const clauseLiteral = (literal: Literal): number =>
      2 * getOrMake(variables, literal >> 1, () => variables.size) + (literal & 1);
    const clauses = literals.map((literal) => [clauseLiteral(literal)]);
    // The map grows while it is walked, so the nearest gates come first.
    for (const [node, variable] of variables) {
      if (node === 0) clauses.push([2 * variable + 1]);
      if (!aig.isAnd(node) || variable > window) continue;
      const [own, a, b] = [2 * variable, clauseLiteral(aig.left[node]), clauseLiteral(aig.right[node])];
      clauses.push([own ^ 1, a], [own ^ 1, b], [own, a ^ 1, b ^ 1]);
    }
    return isSatisfiable(variables.size, clauses, MOST_CONFLICTS) === false;
  }

  /** Whether two literals are equal wherever `care` holds. */
  areEqual(a: Literal, b: Literal, care: Literal[] = [], window = WINDOW): boolean {
    const differences = [
      [a, not(b), ...care],
      [not(a), b, ...care],
    ];
    return (
      a === b ||
      (differences.every((one) => !this.simulation.hasSeen(one)) &&
        differences.every((one) => this.isNever(one, window)))
    );
  }
}
