import { append, minBy, sum } from '../base/collections';
import type { Progress } from '../base/progress';
import { pinsOnNet } from '../frontend/netlist';
import { Neighbourhood } from './candidates';
import { complete } from './complete';
import { sliceGroups } from './hierarchy';
import type { Labels, Member } from './labels';
import type { ExtractOptions } from './options';
import type { Seed } from './seeds';
import { pruneStages } from './settle';
import { orderByChains } from './slice-order';
import { departure, isComplete, oddCells, templateOf } from './template';
import { Wave } from './wave';

/** A datapath on trial. */
interface Trial {
  datapath: number;
  stages: number[];
  cells: number;
  undo(): void;
}

const MOST_ROUNDS = 8;
const LEAST_GUESSED_CELLS = 16;
/** With this share of its cells conforming, a datapath has no need of a better seed. */
const CLEAN = 0.85;
/** In a flawed datapath the counts are rough, and a rival must do this much better. */
const CLEAR_GAIN = 1.1;
/** Two bits that are swapped in one place cross twice. */
const MOST_CROSSINGS = 2;
const MOST_RIVALS = 3;
const LEAST_RIVALLED_STAGES = 3;

/** Grows datapaths from seeds, one after another, and keeps those that hold up. */
export class Search {
  private readonly around: Neighbourhood;
  /** How often each cell was in a guess that came to nothing: seeds among such cells would only find the same. */
  private readonly barren: Uint8Array;
  /** How many more cells may be visited on such guesses. Random logic offers them without end. */
  private patience: number;
  private readonly inputSeeds = new Map<number, Seed[]>();

  constructor(
    private readonly labels: Labels,
    named: Seed[],
    private readonly options: ExtractOptions,
    private readonly progress: Progress,
  ) {
    const { netlist, drivers } = labels.graph;
    this.around = new Neighbourhood(labels);
    this.barren = new Uint8Array(netlist.cellCount);
    this.patience = 10_000 + netlist.cellCount / 10;
    for (const seed of named) {
      const net = seed.kind === 'nets' ? seed.members.at(seed.members.length >> 1)?.id : undefined;
      if (net === undefined || drivers[net] >= 0) continue;
      for (const pin of pinsOnNet(netlist, net)) append(this.inputSeeds, netlist.pinCells[pin], seed);
    }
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

  /** Whatever grows from a seed that the user named is kept. */
  fromChosen(seed: Seed): void {
    const trial = this.start(seed, true);
    if (trial?.cells === 0) trial.undo();
  }

  /**
   * A bus may be two words end to end, run across an array's slices, or have two bits swapped, so that all that follows
   * from it is out of place. So if its datapath is flawed, that datapath's other inputs are tried too, and the seed that
   * explains the most cells goes first.
   */
  fromName(seed: Seed): void {
    const trial = this.pruned(seed);
    if (!trial) return;
    if (this.isChance(trial)) return trial.undo();
    const explained = this.conformingCells(trial);
    const isClean = explained >= CLEAN * trial.cells;
    const isDoubtful =
      trial.stages.length >= LEAST_RIVALLED_STAGES && (!isClean || this.crossings(trial) > MOST_CROSSINGS);
    const rivals = isDoubtful ? this.rivalsOf(seed, trial) : [];
    if (rivals.length === 0) return;
    trial.undo();
    const scores = rivals.map((rival) => {
      const other = this.pruned(rival);
      const count = other ? this.conformingCells(other) : 0;
      other?.undo();
      return { rival, count };
    });
    const best = minBy(scores, ({ count }) => -count)!;
    if (best.count > (isClean ? 1 : CLEAR_GAIN) * explained) this.pruned(best.rival);
    const again = this.pruned(seed);
    if (again && this.isChance(again)) again.undo();
  }

  /** A first wave in any order shows the chains; a second, in their order, must then be plainly regular. */
  fromGuess(seed: Seed): void {
    const { labels, barren } = this;
    if (this.patience < 0 || sum(seed.members, ({ id }) => barren[id]) > seed.members.length) return;
    const discard = (trial: Trial): void => {
      for (const stage of trial.stages)
        for (const cell of labels.stages[stage].cells.values()) barren[cell] = Math.min(2, barren[cell] + 1);
      this.patience -= trial.cells + 2 * seed.members.length;
      trial.undo();
    };
    const rough = this.start(seed, false);
    if (!rough) return;
    const firsts = labels.members(rough.stages[0]);
    const slices = firsts.map(({ slice }) =>
      rough.stages.flatMap((stage) => labels.stages[stage].cells.get(slice) ?? []),
    );
    const promising = rough.stages.length > 1 && rough.cells >= LEAST_GUESSED_CELLS;
    discard(rough);
    const trial =
      promising &&
      this.pruned({
        ...seed,
        members: orderByChains(labels.graph, slices).map((k, slice) => ({ id: firsts[k].id, slice })),
      });
    if (!trial) return;
    labels.datapaths[trial.datapath].guessed = true;
    if (trial.stages.length < 2 || this.evidence(trial) < Math.max(LEAST_GUESSED_CELLS, trial.cells / 2))
      discard(trial);
  }

  private pruned(seed: Seed): Trial | undefined {
    const trial = this.start(seed, true);
    if (trial) pruneStages(this.labels, trial.datapath);
    return trial && { ...trial, cells: this.size(trial.stages) };
  }

  /** Runs a wave from what is left of a seed, unless that is too little. */
  private start(seed: Seed, fill: boolean): Trial | undefined {
    const { labels } = this;
    const { netlist } = labels.graph;
    const isOpen = (cell: number): boolean => labels.cellStages[cell] < 0;
    const members = seed.kind === 'cells' ? seed.members.filter(({ id }) => isOpen(id)) : seed.members;
    if (members.length < this.options.minSlices || members.length * 2 < seed.members.length) return undefined;
    const leadsOn = ({ id }: Member): boolean => pinsOnNet(netlist, id).some((pin) => isOpen(netlist.pinCells[pin]));
    if (seed.kind === 'nets' && !members.some(leadsOn)) return undefined;
    const datapath = labels.addDatapath(
      seed.name,
      members.map(({ slice }) => slice),
    );
    const wave = this.grow(
      datapath,
      (one) => (seed.kind === 'nets' ? one.fromNets(members) : one.fromStage(labels.addStage(datapath, members))),
      fill,
    );
    const { stages } = labels.datapaths[datapath];
    const undo = (): void => {
      wave.undo();
      labels.dropLastDatapath();
    };
    return { datapath, stages, cells: this.size(stages), undo };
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

  /** The inputs that feed the datapath and are not much narrower than its seed, the widest first. */
  private rivalsOf(seed: Seed, { stages }: Trial): Seed[] {
    const feeding = new Set(
      stages.flatMap((stage) =>
        [...this.labels.stages[stage].cells.values()].flatMap((cell) => this.inputSeeds.get(cell) ?? []),
      ),
    );
    return [...feeding]
      .filter((other) => other !== seed && 4 * other.members.length >= seed.members.length)
      .sort((a, b) => b.members.length - a.members.length)
      .slice(0, MOST_RIVALS);
  }

  /** How many pins take the right signal from the wrong slice. */
  private crossings({ stages }: Trial): number {
    const { labels } = this;
    const sourceAt = (pin: number): number => labels.netSources[labels.graph.netlist.pinNets[pin]];
    return sum(stages, (stage) => {
      const template = templateOf(labels, stage);
      return sum(oddCells(labels, stage, template), ([slice, cell]) => {
        const { unmet, strayPins } = departure(labels, cell, stage, slice, template);
        return unmet.filter(({ kind, source }) => kind === 'data' && strayPins.some((pin) => sourceAt(pin) === source))
          .length;
      });
    });
  }

  private isChance(trial: Trial): boolean {
    return this.evidence(trial) < Math.max(3, trial.cells / 8);
  }

  private size(stages: number[]): number {
    return sum(stages, (stage) => this.labels.stages[stage].cells.size);
  }

  /** Random logic yields a few stages too, but there the other inputs of like cells have nothing in common. */
  private evidence({ stages }: Trial): number {
    const { labels } = this;
    return sum(stages, (stage) => {
      const template = templateOf(labels, stage);
      const agreements = template.length - 1 + (isComplete(labels, stage, template) ? 0.25 : -0.25);
      return Math.max(0, agreements) * (labels.stages[stage].cells.size - 2);
    });
  }

  /** A stage counts for less the fewer slices it spans: a slanted cut through an array is regular too, but half empty. */
  private conformingCells({ datapath, stages }: Trial): number {
    const { labels } = this;
    return sum(stages, (stage) => {
      const template = templateOf(labels, stage);
      const { size } = labels.stages[stage].cells;
      const span = Math.min(1, size / labels.datapaths[datapath].sliceCount);
      return isComplete(labels, stage, template) ? span * (size - oddCells(labels, stage, template).size) : 0;
    });
  }
}
