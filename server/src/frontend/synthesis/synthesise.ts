/** From a design's operators to cells: picks an architecture for the clock, and then the structure of each part. */
import { getOrMake, indices, minBy, sum } from '../../base/collections';
import type { Progress } from '../../base/progress';
import type { Abc } from './abc';
import { FASTEST } from './adders';
import { Aig, inputLiteral, TRUE } from './aig';
import { type Architecture, build, SMALLEST } from './architecture';
import { bind, type Binding, type BoundCell, living } from './binding';
import { budgetOf, type Goal } from './budget';
import type { Design, Operator, Sum } from './design';
import type { Circuit } from './lowering';
import { type Budget, mapLogic, type Mapping } from './mapper';
import type { Matches } from './matches';
import { mergeSums, shareAdders } from './merge-sums';
import { type Division, type Part, partsOf } from './parts';
import { swept } from './rebuild';
import { slackAt, type Structures } from './restructure';
import { selectionOf } from './selection';
import { buildSum } from './sums';

export interface SynthesisOptions {
  /** False takes the design as random logic. */
  keepsWords: boolean;
  gatesClocks: boolean;
  usesLatches: boolean;
  goal?: Goal;
  /** The share of the period that the logic may take. It is lowered when a layout has missed timing. */
  pace: number;
}

export interface Workbench {
  matches: Matches;
  structures: Structures;
  abc: Abc;
  progress: Progress;
}

/** One way to build the design. */
export interface Candidate {
  architecture: Architecture;
  binding: Binding;
  /** Those of the binding that something depends on. */
  cells: BoundCell[];
  circuit: Circuit;
  mapping: Mapping;
  budget?: Budget;
  /** In ns: by how much the worst output is late, or 0. */
  late: number;
  /** Its cost, with a charge for being late. */
  score: number;
}

/** The share of area that is given for each share of the period that is missed. */
const LATENESS = 6;
/** A path with less than this share of the period to spare may be cheaper with a faster adder than with faster gates. */
const TIGHT = 0.01;
const MOST_ROUNDS = 8;
const MUCH_SMALLER = 0.95;
/** A carry chain of fewer bits has no faster form. */
const LEAST_CHAIN = 5;
/** Flat logic must be this much smaller to displace slices, which place better. */
const FLAT_HANDICAP = 1.015;
/** In ANDs. Larger designs get fewer trials. */
const SMALL_DESIGN = 12_000;
/** Of the least period that the fastest adders reach, what is aimed at: the last tenth would cost the most area. */
const LEAST_PERIOD_EASE = 1.08;

export async function synthesise(design: Design, options: SynthesisOptions, bench: Workbench): Promise<Candidate> {
  const synthesiser = new Synthesiser(design, options, bench);
  const finished: Candidate[] = [];
  for (const candidate of synthesiser.architectures()) finished.push(await synthesiser.restructured(candidate));
  return minBy(finished, ({ score }) => score)!;
}

class Synthesiser {
  private goal?: Goal;
  private readonly booths = new Map<string, boolean>();

  constructor(
    private readonly design: Design,
    private readonly options: SynthesisOptions,
    private readonly bench: Workbench,
  ) {
    this.goal = options.goal;
  }

  /** The best, and one that is late but much smaller, since logic optimisation may yet bring it in time. */
  architectures(): Candidate[] {
    const { keepsWords } = this.options;
    const gatesClocks = keepsWords && this.options.gatesClocks && this.bench.matches.cells.clockGate !== undefined;
    const merged = keepsWords ? shareAdders(mergeSums(this.design), gatesClocks) : this.design;
    const selection = selectionOf(merged, gatesClocks);
    const sums = merged.operators.filter((operator) => operator.kind === 'sum');
    const styles = new Map(sums.map((one) => [one.origin, { speed: 0, isBooth: this.isBoothSmaller(one) }]));
    const termsPerGate = this.bench.matches.hasThreeAndOr() ? 3 : 2;
    const first: Architecture = { selection, styles, termsPerGate, decodes: keepsWords, ungated: new Set() };
    if (this.goal?.seeksLeastPeriod) this.settlePeriod(first);
    const starts = [this.built(first)];
    if (keepsWords && selection.flat.size > 0 && starts[0].circuit.aig.size < SMALL_DESIGN)
      starts.push(this.built({ ...first, decodes: false }));
    const [smaller, larger = smaller] = starts.sort((a, b) => a.mapping.cost - b.mapping.cost);
    const best = this.inTime(smaller);
    const rival = best.late > 0 && larger !== smaller ? this.inTime(larger) : best;
    if (rival.score >= best.score) return [best];
    return best.mapping.cost < MUCH_SMALLER * rival.mapping.cost ? [rival, best] : [rival];
  }

  private inTime(start: Candidate): Candidate {
    let best = start;
    for (let [last, round, stale] = [best, 0, 0]; round < MOST_ROUNDS && (stale < 2 || best.late > 0); round++) {
      const next = this.hastened(last);
      if (!next) break;
      last = this.built(next);
      if (last.score < best.score) [best, stale] = [last, 0];
      else stale++;
    }
    return best;
  }

  async restructured(base: Candidate): Promise<Candidate> {
    const { structures, abc, progress, matches } = this.bench;
    const { circuit, mapping } = base;
    const period = this.goal?.period;
    const timed = period === undefined ? undefined : { mapping, period, lateness: LATENESS };
    const isHurried = ({ sites }: Part): boolean =>
      period !== undefined &&
      sites.some(({ outputs }) => outputs.some((node) => slackAt(mapping, node) < TIGHT * period));
    const others: Division[] =
      circuit.aig.size >= SMALL_DESIGN ? [] : matches.cells.fullAdder ? ['adders', 'flat'] : ['flat'];
    const divisions: Division[] = this.options.keepsWords ? ['slices', ...others] : ['flat'];
    const divided = divisions.map((division) => partsOf(circuit, division));
    await structures.find(divided.flat(), isHurried, abc);
    const keys = divided.map((parts) => parts.map(({ key }) => key).join());
    const candidates = divided.flatMap((parts, k) => {
      if (keys.indexOf(keys[k]) < k) return [];
      const tried = (share: number): Candidate =>
        this.mapped(base, structures.applied(circuit, parts, isHurried, timed, share, progress));
      const bold = tried(0.6);
      const found = bold.late > base.late ? [bold, tried(0)] : [bold];
      return found.map((candidate) => ({ candidate, handicap: k > 0 ? FLAT_HANDICAP : 1 }));
    });
    return minBy(
      [{ candidate: base, handicap: 1 }, ...candidates],
      ({ candidate, handicap }) => candidate.score * handicap,
    )!.candidate;
  }

  private built(architecture: Architecture): Candidate {
    const { matches, progress } = this.bench;
    progress.report('Synthesising', 0);
    const { binding, circuit } = bind(this.design, swept(build(architecture)), matches.cells, this.options.usesLatches);
    const budget = this.goal && budgetOf(this.design, binding, circuit, matches.cells, this.goal, this.options.pace);
    return this.mapped({ architecture, binding, budget }, circuit);
  }

  private mapped(
    { architecture, binding, budget }: Pick<Candidate, 'architecture' | 'binding' | 'budget'>,
    whole: Circuit,
  ): Candidate {
    this.bench.progress.report('Mapping', 0);
    const { cells, circuit } = living(binding, whole);
    const mapping = mapLogic(circuit, this.bench.matches, budget);
    const lates = circuit.outputs.map((output, slot) =>
      budget && output > TRUE ? Math.max(0, mapping.arrivals[output] - budget.required[slot] - 1e-5) : 0,
    );
    const late = lates.reduce((a, b) => Math.max(a, b), 0);
    // The mean counts too, or one path that cannot be helped would hide all others.
    const missed = (late + sum(lates, (one) => one) / Math.max(1, lates.length)) / (this.goal?.period ?? 1);
    const score = (mapping.cost + sum(cells, ({ area }) => area)) * (1 + LATENESS * missed);
    return { architecture, binding, cells, circuit, mapping, budget, late, score };
  }

  /** One step faster wherever time is short, or nothing if no step is left. */
  private hastened({ architecture, circuit, mapping, binding, budget }: Candidate): Architecture | undefined {
    if (!this.goal || !budget) return undefined;
    const { styles, ungated, selection } = architecture;
    const { aig, outputs } = circuit;
    const tight = new Set(
      indices(aig.size).flatMap((node) =>
        slackAt(mapping, node) < TIGHT * this.goal!.period ? aig.origins[node] : [],
      ),
    );
    const chains = selection.design.operators.filter((one) => tight.has(one.origin) && chainLength(one) >= LEAST_CHAIN);
    const faster = chains.flatMap(({ origin }) => {
      const style = styles.get(origin) ?? SMALLEST;
      return style.speed < FASTEST ? [[origin, { ...style, speed: style.speed + 1 }] as const] : [];
    });
    if (faster.length > 0) return { ...architecture, styles: new Map([...styles, ...faster]) };
    const tooLate = binding.readers.flatMap(({ cell }, slot) =>
      cell?.role === 'gate' && mapping.arrivals[outputs[slot]] > budget.required[slot]
        ? selection.holdings.get(cell.index)!.group
        : [],
    );
    return tooLate.length > 0 ? { ...architecture, ungated: new Set([...ungated, ...tooLate]) } : undefined;
  }

  private settlePeriod(first: Architecture): void {
    const chains = first.selection.design.operators.map(
      ({ origin }) => [origin, { ...(first.styles.get(origin) ?? SMALLEST), speed: FASTEST }] as const,
    );
    this.goal = { ...this.goal!, period: 1e-3 };
    const { late } = this.built({ ...first, styles: new Map(chains) });
    this.goal.period = Math.max(1e-3, LEAST_PERIOD_EASE * late);
  }

  /** Tries both ways on a product of the same widths, since the answer lies with the library. */
  private isBoothSmaller({ terms, output }: Sum): boolean {
    const factors = terms.find(
      (term) =>
        term.factors.length === 2 &&
        term.factors.every(({ bits }) => bits.length >= 6 && bits.some((bit) => bit > TRUE)),
    )?.factors;
    if (!factors) return false;
    const shape = [output.length, ...factors.map(({ bits, isSigned }) => `${bits.length}${isSigned}`)].join();
    return getOrMake(this.booths, shape, () => {
      const [plain, booth] = [false, true].map((isBooth) => {
        const aig = new Aig(sum(factors, ({ bits }) => bits.length));
        let next = 0;
        const words = factors.map(({ bits, isSigned }) => ({ bits: bits.map(() => inputLiteral(next++)), isSigned }));
        const outputs = buildSum(aig, [{ factors: words, isNegative: false }], output.length, { speed: 0, isBooth });
        return mapLogic({ aig, outputs }, this.bench.matches).cost;
      });
      return booth < plain;
    });
  }
}

function chainLength(operator: Operator): number {
  if (operator.kind === 'sum') return operator.output.length;
  return operator.kind === 'test' && operator.test === 'less' ? operator.a.length : 0;
}
