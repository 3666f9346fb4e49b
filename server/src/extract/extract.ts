import { indices, sum } from '../model/collections';
import type { Deviation } from '../model/deviation';
import { Refusal } from '../model/diagnostic';
import type { Netlist } from '../model/netlist';
import type { Progress } from '../model/progress';
import type { Regularity } from '../model/regularity';
import { didYouMean } from '../model/wording';
import { adoptBetweenNeighbours } from './adopt';
import { Neighbourhood } from './candidates';
import { complete } from './complete';
import { findDeviations } from './deviations';
import { Graph } from './graph';
import { sliceGroups } from './hierarchy';
import { Labels } from './labels';
import type { ExtractOptions } from './options';
import { controlSeeds, namedSeeds, type Seed } from './seeds';
import { alignStages, mergeDatapaths } from './settle';
import { orderByChains } from './slice-order';
import { summarise } from './summary';
import { isComplete, type Template, templateOf } from './template';
import { regExtract } from './trace';
import { unswap } from './unswap';
import { Wave } from './wave';

export interface Extraction {
  regularity: Regularity;
  deviations: Deviation[];
}

const MOST_ROUNDS = 8;

/** Finds the datapaths of a netlist, their slices and stages, and the places where one slice differs. */
export function extract(netlist: Netlist, options: ExtractOptions, progress: Progress): Extraction {
  const { method } = options;
  const labels = new Labels(new Graph(netlist));
  const search = new Search(labels, options, progress);
  const named = namedSeeds(labels.graph);
  const chosen = options.seeds.map((name) => {
    const seed = named.find((one) => one.name === name);
    if (seed) return seed;
    throw new Refusal(
      'settings/invalid',
      `The seed ${name} is no bus or register of ${netlist.name}.${didYouMean(
        name,
        named.map((one) => one.name),
      )}`,
    );
  });

  const groups = method === 'trace' ? regExtract(labels, chosen.length > 0 ? chosen : named, options) : undefined;
  if (method === 'auto' || method === 'wave') for (const seed of chosen) search.fromSeed(seed, true);
  if (method === 'auto' || method === 'hierarchy') search.fromHierarchy();
  if (method === 'auto' || method === 'wave') {
    for (const seed of named) search.fromSeed(seed, false);
    for (const seed of controlSeeds(labels, Math.max(options.minSlices, 4))) search.fromSeed(seed, false);
  }

  for (const datapath of labels.datapaths.keys()) {
    if (method === 'trace') complete(labels, datapath);
    alignStages(labels, datapath);
  }
  const templates = new Map<number, Template>(
    indices(labels.stages.length).map((stage) => [stage, templateOf(labels, stage)]),
  );
  mergeDatapaths(labels, templates);
  for (const datapath of labels.datapaths.keys()) unswap(labels, datapath, templates);
  const deviations = findDeviations(labels, templates);
  if (method === 'auto' || method === 'wave') adoptBetweenNeighbours(labels, templates);
  return { regularity: { ...summarise(labels), groups }, deviations };
}

class Search {
  private readonly around: Neighbourhood;
  /** The cells of waves that found nothing: seeds among them would only find the same. */
  private readonly barren: Uint8Array;

  constructor(
    private readonly labels: Labels,
    private readonly options: ExtractOptions,
    private readonly progress: Progress,
  ) {
    this.around = new Neighbourhood(labels);
    this.barren = new Uint8Array(labels.cellStages.length);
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

  /** Runs a wave from the seed, and keeps what it finds if that is a datapath or the user named the seed. */
  fromSeed(seed: Seed, trusted: boolean): void {
    const { labels } = this;
    const members = seed.kind === 'cells' ? seed.members.filter(({ id }) => labels.cellStages[id] < 0) : seed.members;
    if (members.length < this.options.minSlices || members.length * 2 < seed.members.length) return;
    if (!seed.ordered && members.every(({ id }) => this.barren[id] > 1)) return;
    const datapath = labels.addDatapath(
      seed.name,
      members.map(({ slice }) => slice),
    );
    const start = (wave: Wave): void =>
      seed.kind === 'nets' ? wave.fromNets(members) : wave.fromStage(labels.addStage(datapath, members));
    const wave = this.grow(datapath, start, seed.ordered);
    const { stages } = labels.datapaths[datapath];
    if (seed.ordered && stages.length > 0 && (trusted || this.isDatapath(stages, seed))) return;

    const slices = new Map(members.map(({ slice }) => [slice, [] as number[]]));
    for (const stage of stages) {
      for (const [slice, cell] of labels.stages[stage].cells) {
        slices.get(slice)?.push(cell);
        this.barren[cell] = Math.min(2, this.barren[cell] + 1);
      }
    }
    const promising = !seed.ordered && stages.length > 1;
    wave.undo();
    labels.dropLastDatapath();
    if (!promising) return;
    const ordered = orderByChains(labels.graph, [...slices.values()]).map((k, slice) => ({ id: members[k].id, slice }));
    this.fromSeed({ ...seed, members: ordered, ordered: true, guessed: true }, trusted);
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
  private isDatapath(stages: number[], { guessed }: Seed): boolean {
    const { labels } = this;
    const evidence = sum(stages, (stage) => {
      const template = templateOf(labels, stage);
      const agreements = template.length - 1 + (isComplete(labels, stage, template) ? 0.25 : -0.25);
      return Math.max(0, agreements) * (labels.stages[stage].cells.size - 2);
    });
    const cells = sum(stages, (stage) => labels.stages[stage].cells.size);
    return guessed ? evidence >= Math.max(12, cells / 2) && stages.length > 1 : evidence >= Math.max(2, cells / 8);
  }
}
