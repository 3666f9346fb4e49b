/**
 * The search wave of Nijssen and Jess, "DataPath regularity extraction": grow from a seed, always by the most regular
 * extension. The paper lets a stage hold several like cells in a slice; here they are told apart and become a stage each.
 */
import FlatQueue from 'flatqueue';
import { type Candidate, isSingular, type Neighbourhood, sliceCounts } from './candidates';
import type { Labels, Member } from './labels';
import { irregularity } from './metric';
import type { ExtractOptions } from './options';

/** A stage that lacks a slice has usually crossed a carry chain, so width counts before the metric. */
const NARROWNESS_WEIGHT = 10;
const LEAST_SHARE_OF_SEED = 0.4;

export class Wave {
  private readonly ready = new FlatQueue<Candidate>();
  /** Several like members a slice: these wait until the plain ones have made their neighbours known. */
  private readonly crowded: Candidate[] = [];
  /** Nothing tells the members apart, so the choice among them is free. */
  private readonly symmetric: Candidate[] = [];
  private readonly undoings: (() => void)[] = [];

  constructor(
    private readonly labels: Labels,
    private readonly around: Neighbourhood,
    private readonly options: ExtractOptions,
    private readonly datapath: number,
  ) {}

  fromNets(nets: Member[]): void {
    this.around.addWireStage(nets);
    this.undoings.push(this.labels.adoptAsBus(nets));
    for (const candidate of this.around.cellsAround(nets)) this.offer(candidate);
  }

  fromStage(stage: number): void {
    for (const candidate of this.around.netsAround(this.labels.members(stage))) this.offer(candidate);
  }

  run(): void {
    for (;;) {
      const ready = this.ready.pop();
      const waiting = ready ?? this.crowded.pop() ?? this.symmetric.at(-1);
      if (!waiting) return;
      const members = waiting.members.filter(({ id }) => this.around.isFree(waiting.kind, id));
      const candidate = { ...waiting, members };
      const free = waiting === this.symmetric.at(-1) && this.symmetric.pop();
      if (!ready) this.untangle(candidate, Boolean(free));
      else if (members.length < waiting.members.length) this.offer(candidate);
      else this.accept(candidate);
    }
  }

  /** Takes back what the wave did to the labels besides its stages. */
  undo(): void {
    for (const undo of this.undoings) undo();
  }

  private leastWidth({ vantageWidth }: Candidate): number {
    const { minSlices, minShare } = this.options;
    const seedWidth = this.labels.datapaths[this.datapath].sliceCount;
    return Math.min(seedWidth, Math.max(minSlices, minShare * vantageWidth, LEAST_SHARE_OF_SEED * seedWidth));
  }

  /** Queues the candidate, and tells whether it is fit to be a stage as it is. */
  private offer(candidate: Candidate, otherwise = this.crowded): boolean {
    if (candidate.members.length < this.leastWidth(candidate)) return false;
    const counts = sliceCounts(candidate.members);
    if (counts.size < this.leastWidth(candidate)) return false;
    const metric = irregularity([...counts.values()], candidate.vantageWidth);
    if (!isSingular(counts) || metric > this.options.maxIrregularity) {
      if (candidate.members.length > counts.size) otherwise.push(candidate);
      return false;
    }
    const members =
      candidate.members.length === counts.size
        ? candidate.members
        : candidate.members.filter(({ slice }) => counts.get(slice) === 1);
    if (members.length < this.leastWidth(candidate)) return false;
    const narrowness = 1 - members.length / this.labels.datapaths[this.datapath].sliceCount;
    this.ready.push({ ...candidate, members }, metric + NARROWNESS_WEIGHT * narrowness);
    return true;
  }

  private untangle(candidate: Candidate, mayChoose: boolean): void {
    const classes = this.around.separate(candidate, this.leastWidth(candidate));
    const tangled: Candidate[] = [];
    const resolved = classes.filter((part) => this.offer(part, tangled)).length > 0;
    const chosen = mayChoose && !resolved ? tangled.shift() : undefined;
    this.symmetric.push(...tangled);
    if (!chosen) return;
    // Only a like number in like surroundings shows a true symmetry; anything else is random logic.
    const counts = [...sliceCounts(chosen.members).values()];
    const alike = new Set(
      chosen.members.map(({ id }) =>
        chosen.kind === 'cells' ? this.labels.graph.colour(id, 1) : this.labels.graph.netColour(id, 0),
      ),
    );
    if (alike.size > 3 || irregularity(counts, counts.length) > this.options.maxIrregularity) return;
    const taken = new Set<number>();
    const firsts = new Set(chosen.members.filter(({ slice }) => taken.size < taken.add(slice).size));
    this.offer({ ...chosen, members: [...firsts] });
    this.crowded.push({ ...chosen, members: chosen.members.filter((member) => !firsts.has(member)) });
  }

  private accept(candidate: Candidate): void {
    const members = this.around.conforming(candidate);
    if (members.length < Math.min(this.options.minSlices, candidate.members.length)) return;
    if (candidate.kind === 'nets') this.fromNets(members);
    else this.fromStage(this.labels.addStage(this.datapath, members));
  }
}
