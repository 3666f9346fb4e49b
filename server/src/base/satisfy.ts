/** A small solver for Boolean clauses, which learns from its conflicts. A literal is twice its variable, plus 1 if negated. */

const UNSET = -1;
/** Each conflict counts this much more than the last, so the search stays where it is stuck. */
const RECENCY = 1.05;

/** Whether all clauses can hold at once. Nothing, if that is not settled within `mostConflicts`. */
export function isSatisfiable(variableCount: number, clauses: number[][], mostConflicts: number): boolean | undefined {
  return new Solver(variableCount).solve(clauses, mostConflicts);
}

class Solver {
  /** By literal: 1 if it holds, 0 if not. */
  private readonly values: Int8Array;
  private readonly levels: Int32Array;
  private readonly activities: Float64Array;
  private readonly phases: Uint8Array;
  private readonly reasons: (number[] | undefined)[] = [];
  /** By literal: the clauses that have it among their first two. */
  private readonly watches: number[][][];
  private readonly trail: number[] = [];
  /** Where each decision is in the trail. */
  private readonly decisions: number[] = [];
  private propagated = 0;
  private bump = 1;

  constructor(count: number) {
    this.values = new Int8Array(2 * count).fill(UNSET);
    [this.levels, this.activities, this.phases] = [
      new Int32Array(count),
      new Float64Array(count),
      new Uint8Array(count),
    ];
    this.watches = Array.from({ length: 2 * count }, () => []);
  }

  solve(clauses: number[][], mostConflicts: number): boolean | undefined {
    for (const given of clauses) {
      const clause = [...new Set(given)];
      if (clause.length > 1) this.watch(clause);
      else if (clause.length === 0 || this.values[clause[0]] === 0) return false;
      else if (this.values[clause[0]] === UNSET) this.assign(clause[0]);
    }
    for (let conflicts = 0; conflicts < mostConflicts;) {
      const conflict = this.propagate();
      if (!conflict) {
        if (!this.decide()) return true;
        continue;
      }
      if (this.decisions.length === 0) return false;
      const learnt = this.learn(conflict);
      this.backTo(learnt.length > 1 ? this.levels[learnt[1] >> 1] : 0);
      if (learnt.length > 1) this.watch(learnt);
      this.assign(learnt[0], learnt);
      if (++conflicts % 256 === 0) this.backTo(0);
    }
    return undefined;
  }

  private watch(clause: number[]): void {
    this.watches[clause[0]].push(clause);
    this.watches[clause[1]].push(clause);
  }

  private assign(literal: number, reason?: number[]): void {
    this.values[literal] = 1;
    this.values[literal ^ 1] = 0;
    this.levels[literal >> 1] = this.decisions.length;
    this.reasons[literal >> 1] = reason;
    this.phases[literal >> 1] = literal & 1;
    this.trail.push(literal);
  }

  private decide(): boolean {
    const { values, activities } = this;
    let best = -1;
    for (let variable = 0; variable < activities.length; variable++)
      if (values[2 * variable] === UNSET && (best < 0 || activities[variable] > activities[best])) best = variable;
    if (best < 0) return false;
    this.decisions.push(this.trail.length);
    this.assign(2 * best + this.phases[best]);
    return true;
  }

  /** Returns a clause that cannot hold, if it comes to one. */
  private propagate(): number[] | undefined {
    const { values, watches, trail } = this;
    while (this.propagated < trail.length) {
      const failed = trail[this.propagated++] ^ 1;
      const own = watches[failed];
      for (let at = own.length - 1; at >= 0; at--) {
        const clause = own[at];
        const other = clause[0] === failed ? clause[1] : clause[0];
        if (values[other] === 1) continue;
        let next = 2;
        while (next < clause.length && values[clause[next]] === 0) next++;
        if (next < clause.length) {
          clause[0] = other;
          clause[1] = clause[next];
          clause[next] = failed;
          own[at] = own[own.length - 1];
          own.pop();
          watches[clause[1]].push(clause);
        } else if (values[other] === 0) return clause;
        else this.assign(other, clause);
      }
    }
    return undefined;
  }

  /** Resolves back to the first literal that alone leads to the conflict. That comes first, and the latest other one next. */
  private learn(conflict: number[]): number[] {
    const { levels, trail, activities } = this;
    const [seen, earlier] = [new Set<number>(), [] as number[]];
    for (let [clause, open, at] = [conflict, 0, trail.length]; ; clause = this.reasons[trail[at] >> 1]!) {
      for (const literal of clause) {
        const variable = literal >> 1;
        if (seen.has(variable) || levels[variable] === 0) continue;
        seen.add(variable);
        activities[variable] += this.bump;
        if (levels[variable] === this.decisions.length) open++;
        else earlier.push(literal);
      }
      while (!seen.has(trail[--at] >> 1));
      if (--open > 0) continue;
      if ((this.bump *= RECENCY) > 1e100) {
        activities.forEach((activity, k) => (activities[k] = activity / this.bump));
        this.bump = 1;
      }
      return [trail[at] ^ 1, ...earlier.sort((a, b) => levels[b >> 1] - levels[a >> 1])];
    }
  }

  private backTo(level: number): void {
    if (this.decisions.length <= level) return;
    for (const literal of this.trail.splice(this.decisions[level]))
      this.values[literal] = this.values[literal ^ 1] = UNSET;
    this.decisions.length = level;
    this.propagated = this.trail.length;
  }
}
