import { sum } from '../model/collections';
import { pinsOnNet } from '../model/netlist';
import type { Progress } from '../model/progress';
import { Neighbourhood } from './candidates';
import { complete } from './complete';
import { sliceGroups } from './hierarchy';
import type { Labels, Member } from './labels';
import type { ExtractOptions } from './options';
import type { Seed } from './seeds';
import { pruneStages } from './settle';
import { orderByChains } from './slice-order';
import { isComplete, oddCells, templateOf } from './template';
import { Wave } from './wave';

/** What a wave must find to be kept: anything, some regularity, plain regularity from a mere guess, or nearly no flaw. */
export type Standard = 'any' | 'fair' | 'guess' | 'clean';

const MOST_ROUNDS = 8;
const LEAST_GUESSED_CELLS = 16;
const SEED_COST = 2;
const LEAST_RIVALLED_STAGES = 3;

/** Grows datapaths from seeds, one after another, and keeps those that hold up. */
export class Search {
  private readonly around: Neighbourhood;
  /** The cells of waves that found nothing: seeds among them would only find the same. */
  private readonly barren: Uint8Array;
  /** How many more cells may be visited on guesses that come to nothing. Random logic offers them without end. */
  private patience: number;
  private readonly rivalled = new Set<Seed>();

  constructor(
    private readonly labels: Labels,
    private readonly named: Seed[],
    private readonly options: ExtractOptions,
    private readonly progress: Progress,
  ) {
    this.around = new Neighbourhood(labels);
    this.barren = new Uint8Array(labels.cellStages.length);
    this.patience = 10_000 + labels.cellStages.length / 10;
  }

  fromHierarchy(): void {
    const { labels, options } = this;
    for (const { name, stages, certain } of sliceGroups(labels.graph)) {
      const open = stages.filter((members) => members.every(({ id }) => labels.cellStages[id] < 0));
      if (open.length === 0 || (options.method === 'auto' && !certain)) continue;
      const datapath = labels.addDatapath(
        name,
        open.flatMap((members) => members.map(({ slice }) => slice)),
      );
      const added = open.map((members) => labels.addStage(datapath, members));
      if (options.method === 'auto') this.grow(datapath, (wave) => added.forEach((stage) => wave.fromStage(stage)));
      else complete(labels, datapath);
    }
  }

  /** Runs a wave from the seed, and keeps what it finds if that meets the standard. */
  fromSeed(seed: Seed, standard: Standard): void {
    const { labels } = this;
    const members = seed.kind === 'cells' ? seed.members.filter(({ id }) => labels.cellStages[id] < 0) : seed.members;
    if (members.length < this.options.minSlices || members.length * 2 < seed.members.length) return;
    if (!seed.ordered && (this.patience < 0 || sum(members, ({ id }) => this.barren[id]) > members.length)) return;
    if (
      seed.kind === 'nets' &&
      !members.some(({ id }) =>
        pinsOnNet(labels.graph.netlist, id).some((pin) => labels.cellStages[labels.graph.netlist.pinCells[pin]] < 0),
      )
    )
      return;
    const datapath = labels.addDatapath(
      seed.name,
      members.map(({ slice }) => slice),
    );
    labels.datapaths[datapath].guessed = standard === 'guess';
    const start = (wave: Wave): void =>
      seed.kind === 'nets' ? wave.fromNets(members) : wave.fromStage(labels.addStage(datapath, members));
    const wave = this.grow(datapath, start, seed.ordered);
    if (seed.ordered && standard !== 'any') pruneStages(labels, datapath);
    const { stages } = labels.datapaths[datapath];
    const kept = seed.ordered && stages.length > 0 && this.meets(standard, stages);
    const rivals = kept && standard === 'fair' ? this.rivalsOf(seed, stages) : [];
    if (kept && rivals.length === 0) return;
    if (kept) {
      wave.undo();
      labels.dropLastDatapath();
      for (const rival of rivals) this.fromSeed(rival, 'clean');
      return this.fromSeed(seed, standard);
    }

    const slices = new Map(members.map(({ slice }) => [slice, [] as number[]]));
    for (const stage of stages) {
      for (const [slice, cell] of labels.stages[stage].cells) {
        slices.get(slice)?.push(cell);
        if (standard === 'guess') this.barren[cell] = Math.min(2, this.barren[cell] + 1);
      }
    }
    if (standard === 'guess') this.patience -= sum(slices.values(), ({ length }) => length + SEED_COST);
    const promising =
      !seed.ordered && stages.length > 1 && sum(slices.values(), ({ length }) => length) >= LEAST_GUESSED_CELLS;
    wave.undo();
    labels.dropLastDatapath();
    if (!promising) return;
    const ordered = orderByChains(labels.graph, [...slices.values()]).map((k, slice) => ({ id: members[k].id, slice }));
    this.fromSeed({ ...seed, members: ordered, ordered: true }, standard);
  }

  /** A bus may be two words end to end. If its datapath is flawed, a narrower input of that datapath gets a turn first. */
  private rivalsOf(seed: Seed, stages: number[]): Seed[] {
    const { labels } = this;
    const { netlist } = labels.graph;
    if (
      stages.length < LEAST_RIVALLED_STAGES ||
      this.rivalled.size === this.rivalled.add(seed).size ||
      this.meets('clean', stages)
    )
      return [];
    const feeds = ({ id }: Member): boolean =>
      labels.graph.drivers[id] < 0 &&
      pinsOnNet(netlist, id).some((pin) => labels.cellStages[netlist.pinCells[pin]] >= stages[0]);
    const { length } = seed.members;
    return this.named
      .filter(
        ({ kind, members }) =>
          kind === 'nets' &&
          members.length < length &&
          2 * members.length >= length &&
          feeds(members[members.length >> 1]),
      )
      .slice(0, 2);
  }

  /** The wave and the filling of its gaps take turns, since each opens the way for the other. */
  private grow(datapath: number, start: (wave: Wave) => void, fill = true): Wave {
    const { labels, around } = this;
    const wave = new Wave(labels, around, this.options, datapath);
    around.forgetWires();
    start(wave);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const before = round ? labels.stages.length : -1;
      wave.run();
      if (!fill || labels.stages.length === before || labels.datapaths[datapath].stages.length === 0) break;
      this.progress.report('Finding slices', labels.stages.length / (labels.stages.length + 100));
      around.forgetWires();
      for (const stage of complete(labels, datapath)) wave.fromStage(stage);
    }
    return wave;
  }

  /** Random logic yields a few stages too, but there the other inputs of like cells have nothing in common. */
  private meets(standard: Standard, stages: number[]): boolean {
    const { labels } = this;
    if (standard === 'any') return true;
    const cells = sum(stages, (stage) => labels.stages[stage].cells.size);
    if (standard === 'clean')
      return stages.length > 2 && sum(stages, (stage) => this.conformingCells(stage)) >= 0.85 * cells;
    const evidence = sum(stages, (stage) => {
      const template = templateOf(labels, stage);
      const agreements = template.length - 1 + (isComplete(labels, stage, template) ? 0.25 : -0.25);
      return Math.max(0, agreements) * (labels.stages[stage].cells.size - 2);
    });
    return standard === 'guess'
      ? evidence >= Math.max(16, cells / 2) && stages.length > 1
      : evidence >= Math.max(3, cells / 8);
  }

  private conformingCells(stage: number): number {
    const { labels } = this;
    const template = templateOf(labels, stage);
    if (!isComplete(labels, stage, template)) return 0;
    return labels.stages[stage].cells.size - oddCells(labels, stage, template).size;
  }
}
