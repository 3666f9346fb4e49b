import type { Highs, Model } from 'highs';

/** A sum of variables times coefficients. A variable may come more than once. */
export type Terms = (readonly [variable: number, coefficient: number])[];

export interface VariableOptions {
  /** By default 0 and Infinity. */
  min?: number;
  max?: number;
  cost?: number;
  integer?: boolean;
}

export interface SolveOptions {
  /** The most branch-and-bound nodes. A time limit would make the result depend on the machine. */
  nodeLimit?: number;
  /** A search ends once no solution can be better by more than this. */
  gap?: number;
  /** A solution to start from. Variables that it leaves out are worked out. */
  start?: Map<number, number>;
  /** Leaves out the solver's costly heuristics, which suits many small searches that each have a start. */
  lean?: boolean;
}

export interface Solution {
  /** `stopped`: the node limit ended the search, perhaps before it had any solution. */
  status: 'optimal' | 'stopped' | 'infeasible' | 'unbounded';
  /** By variable, with integers rounded. Absent if no solution was found. */
  values?: Float64Array;
  objective: number;
  /** No solution costs less. */
  bound: number;
}

const FEASIBLE = 2;
const LEAN = {
  mip_heuristic_effort: 0,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_heuristic_run_feasibility_jump: false,
  mip_allow_restart: false,
  mip_detect_symmetry: false,
  mip_pscost_minreliable: 0,
};

/** A linear or mixed-integer program that minimises its variables' costs. */
export class LinearProgram {
  private readonly columns: Required<VariableOptions>[] = [];
  private readonly rowLower: number[] = [];
  private readonly rowUpper: number[] = [];
  private readonly starts = [0];
  private readonly indices: number[] = [];
  private readonly coefficients: number[] = [];

  get integerCount(): number {
    return this.columns.filter(({ integer }) => integer).length;
  }

  variable({ min = 0, max = Infinity, cost = 0, integer = false }: VariableOptions = {}): number {
    return this.columns.push({ min, max, cost, integer }) - 1;
  }

  binary(cost = 0): number {
    return this.variable({ max: 1, cost, integer: true });
  }

  addCost(variable: number, cost: number): void {
    this.columns[variable].cost += cost;
  }

  between(terms: Terms, min: number, max: number): void {
    const row = new Map<number, number>();
    for (const [variable, coefficient] of terms) row.set(variable, (row.get(variable) ?? 0) + coefficient);
    for (const [variable, coefficient] of row) {
      if (coefficient === 0) continue;
      this.indices.push(variable);
      this.coefficients.push(coefficient);
    }
    this.starts.push(this.indices.length);
    this.rowLower.push(min);
    this.rowUpper.push(max);
  }

  atLeast(terms: Terms, min: number): void {
    this.between(terms, min, Infinity);
  }

  atMost(terms: Terms, max: number): void {
    this.between(terms, -Infinity, max);
  }

  equal(terms: Terms, value: number): void {
    this.between(terms, value, value);
  }

  /** Blocks until the solver is done. The program may be added to and solved again. */
  solve(highs: Highs, { nodeLimit, gap = 1e-6, start, lean }: SolveOptions = {}): Solution {
    const { columns, rowLower, rowUpper, starts, indices } = this;
    // The solver calls any program without variables empty, whatever its rows ask.
    if (columns.length === 0) {
      const holds = rowLower.every((min, row) => min <= 0 && rowUpper[row] >= 0);
      return holds ? { status: 'optimal', values: new Float64Array(), objective: 0, bound: 0 } : none('infeasible');
    }
    const size = { numCols: columns.length, numRows: rowLower.length };
    const data = {
      ...size,
      colCost: columns.map(({ cost }) => cost),
      colLower: columns.map(({ min }) => min),
      colUpper: columns.map(({ max }) => max),
      rowLower,
      rowUpper,
      matrix: { format: 'csr', ...size, starts, indices, values: this.coefficients } as const,
      integrality: this.integerCount > 0 ? Int32Array.from(columns, ({ integer }) => Number(integer)) : undefined,
    };
    return highs.withModel(data, (model) => {
      model.options.set({ output_flag: false, mip_rel_gap: 0, mip_abs_gap: gap, ...(lean ? LEAN : {}) });
      if (nodeLimit !== undefined) model.options.set({ mip_max_nodes: nodeLimit });
      if (start) model.setSolution({ indices: [...start.keys()], values: [...start.values()] });
      model.run();
      return this.solutionOf(highs, model);
    });
  }

  private solutionOf({ constants: { modelStatus } }: Highs, model: Model): Solution {
    const code = model.getModelStatus();
    if (code === modelStatus.infeasible || code === modelStatus.unboundedOrInfeasible) return none('infeasible');
    if (code === modelStatus.unbounded) return none('unbounded');
    if (code !== modelStatus.optimal && code !== modelStatus.solutionLimit)
      throw new Error(`The solver ended with status ${code}.`);
    const status = code === modelStatus.optimal ? 'optimal' : 'stopped';
    const objective = model.getObjectiveValue();
    const bound = this.integerCount > 0 ? Number(model.info.get('mip_dual_bound')) : objective;
    if (Number(model.info.get('primal_solution_status')) !== FEASIBLE) return { ...none(status), bound };
    const values = model
      .getSolution()
      .colValue.map((value, k) => (this.columns[k].integer ? Math.round(value) : value));
    return { status, values, objective, bound };
  }
}

function none(status: Solution['status']): Solution {
  return { status, objective: Infinity, bound: status === 'unbounded' ? -Infinity : Infinity };
}
