/**
 * Proves a netlist, as it was read back from its text, equal to the plain reading of the RTL: register by register, for
 * every state. It trusts no step of synthesis but the claim of which cell holds which register.
 */
import { getOrMake, indices } from '../../base/collections';
import type { Span } from '../../base/source';
import type { Netlist } from '../netlist';
import { Aig, FALSE, Image, type Literal, not } from './aig';
import type { Abc } from './abc';
import { readAiger, writeAiger } from './aiger';
import { type Architecture, SMALLEST } from './architecture';
import type { CellRecord } from './assemble';
import type { Cells } from './cells';
import type { Design, Sum } from './design';
import { Lowering } from './lowering';
import { isOneAdder } from './merge-sums';
import { type Obligation, obligationsOf } from './obligations';
import { orderOf } from './order';
import { Simulation } from './simulation';
import { buildSum } from './sums';

export interface Verdict {
  /** Where the netlist is known not to be the RTL. */
  differing: string[];
  /** What was not proved, and agreed in every simulated case. */
  simulated: { title: string; span?: Span }[];
  cases: number;
}

const SIMULATION = { rounds: 16, words: 32 };
const MOST_CONFLICTS = { sweeping: 300, last: 3000 };
/** In bits of partial products, and of the operands of a longer sum. No clause solver follows more through another order of adding. */
const MOST_PROVABLE = 40;

export async function prove(
  design: Design,
  architecture: Architecture,
  netlist: Netlist,
  records: Map<string, CellRecord>,
  cells: Cells,
  abc: Abc,
): Promise<Verdict> {
  const reference = new Reference(design, architecture);
  const { aig, outputs } = reference.run(orderOf(design).steps);
  const obligations = obligationsOf(design, { aig, outputs }, netlist, records, cells);
  const simulated = reference.assumed.map(({ sum }) => ({
    title: sum.terms.some(({ factors }) => factors.length > 1) ? 'product' : 'sum',
    span: design.origins[sum.origin].span,
  }));
  const verdict: Verdict = { differing: [], simulated, cases: 32 * SIMULATION.rounds * SIMULATION.words };
  const assumptions: Obligation[] = reference.assumed.flatMap(({ pairs }) =>
    pairs.map(([built, wanted]) => ({ name: 'an arithmetic operator', built, wanted })),
  );
  const [checks, all] = [obligations, [...obligations, ...assumptions]].map((list) =>
    list.filter(({ built, wanted }) => built !== wanted),
  );
  const differences = (list: Obligation[]): Literal[] => list.map(({ built, wanted }) => aig.xor(built, wanted));
  const namesOf = (list: Obligation[]): string[] => [...new Set(list.map(({ name }) => name))];

  const observed = differences(all);
  const wrong = new Set<Obligation>();
  for (const round of indices(SIMULATION.rounds)) {
    const simulation = new Simulation(aig, SIMULATION.words, 2 + round);
    observed.forEach((literal, k) => simulation.hasSeen([literal]) && wrong.add(all[k]));
  }
  if (wrong.size > 0 || checks.length === 0) return { ...verdict, differing: namesOf([...wrong]) };

  const image = new Image(aig, new Aig(aig.inputCount));
  const miter = { aig: image.to, outputs: image.copyCones(observed.slice(0, checks.length)) };
  const { sweeping, last } = MOST_CONFLICTS;
  const commands = [
    `read_aiger /miter.aig; &get; &fraig -x -C ${sweeping}; &put; dc2; &get; &fraig -x -C ${last}; &put; write_aiger /rest.aig`,
    `orpos; dsat -C ${10 * last}`,
  ];
  const { files, log } = await abc(commands, { 'miter.aig': writeAiger(miter) }, 'Proving');
  const rest = files['rest.aig'] && readAiger(files['rest.aig']).outputs;
  const open = checks.filter((_, k) => rest?.[k] !== FALSE);
  if (open.length === 0 || /\bUNSATISFIABLE\b/.test(log)) return verdict;
  if (/\bSATISFIABLE\b/.test(log) || rest?.includes(not(FALSE))) return { ...verdict, differing: namesOf(open) };
  const spans = new Map(open.map(({ name, span }) => [name.replace(/\[\d+\]$/, ''), span]));
  return {
    ...verdict,
    simulated: [...simulated, ...Array.from(spans, ([name, span]) => ({ title: `logic of ${name}`, span }))],
  };
}

/** The plain reading, but for the large sums. Those are taken as built, and each is simulated beside its plain reading. */
class Reference extends Lowering {
  readonly assumed: { sum: Sum; pairs: [Literal, Literal][] }[] = [];
  private readonly large = new Map<number, Sum>();

  constructor(
    design: Design,
    private readonly architecture: Architecture,
  ) {
    super(design);
    for (const operator of architecture.selection.design.operators) {
      if (operator.kind !== 'sum' || isOneAdder(operator)) continue;
      const sizes = operator.terms.map(({ factors }) =>
        factors.reduce((size, { bits }) => size * Math.min(bits.length, operator.output.length), 1),
      );
      if (sizes.reduce((a, b) => a + b) > MOST_PROVABLE && (sizes.length > 1 || operator.terms[0].factors.length > 1))
        getOrMake(this.large, operator.origin, () => operator);
    }
  }

  protected override sum(sum: Sum): Literal[] {
    const [plain, merged] = [super.sum(sum), this.large.get(sum.origin)];
    if (!merged) return plain;
    const built = buildSum(
      this.aig,
      this.addendsOf(merged),
      sum.output.length,
      this.architecture.styles.get(sum.origin) ?? SMALLEST,
    );
    // A product in the plainest style is the plain reading itself.
    if (built.some((literal, k) => literal !== plain[k]))
      this.assumed.push({ sum: merged, pairs: built.map((literal, k) => [literal, plain[k]]) });
    return built;
  }
}
