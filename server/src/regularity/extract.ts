import { indices } from '../base/collections';
import { Refusal } from '../base/diagnostics/diagnostic';
import type { Progress } from '../base/progress';
import { didYouMean } from '../base/wording';
import type { Netlist } from '../frontend/netlist';
import { adoptBetweenNeighbours } from './adopt';
import { complete } from './complete';
import type { Deviation } from './deviation';
import { findDeviations } from './deviations';
import { Graph } from './graph';
import { Labels } from './labels';
import type { ExtractOptions } from './options';
import type { Regularity } from './regularity';
import { excuseRewrites } from './rewritten';
import { settleRotations } from './rotation';
import { excuseSameFunctions } from './same-function';
import { Search } from './search';
import { controlSeeds, namedSeeds } from './seeds';
import { alignStages, mergeDatapaths } from './settle';
import { summarise } from './summary';
import { type Template, templateOf } from './template';
import { regExtract } from './trace';
import { unswap } from './unswap';

export interface Extraction {
  regularity: Regularity;
  deviations: Deviation[];
}

/** What a netlist has without any slices. */
export function withoutSlices({ cellCount, netCount }: Netlist): Extraction {
  const [cellStages, cellSlices] = [new Int32Array(cellCount).fill(-1), new Int32Array(cellCount)];
  return {
    regularity: { datapaths: [], stages: [], cellStages, cellSlices, netClasses: new Uint8Array(netCount) },
    deviations: [],
  };
}

/** Finds the datapaths of a netlist, their slices and stages, and the places where one slice differs. */
export function extract(netlist: Netlist, options: ExtractOptions, progress: Progress): Extraction {
  const graph = new Graph(netlist);
  const named = namedSeeds(graph);
  const { method } = options;
  const labels = new Labels(graph);
  const search = new Search(labels, named, options, progress);
  const chosen = options.seeds.map((name) => {
    const seed = named.find((one) => one.name === name);
    if (seed) return seed;
    const hint = didYouMean(
      name,
      named.map((one) => one.name),
    );
    throw new Refusal('settings/invalid', `The seed ${name} is no bus or register of ${netlist.name}.${hint}`);
  });

  const groups = method === 'trace' ? regExtract(labels, chosen.length > 0 ? chosen : named, options) : undefined;
  if (method === 'auto' || method === 'wave') for (const seed of chosen) search.fromChosen(seed);
  if (method === 'auto' || method === 'hierarchy') search.fromHierarchy();
  if (method === 'auto' || method === 'wave') {
    for (const seed of named) search.fromName(seed);
    for (const seed of controlSeeds(labels, Math.max(options.minSlices, 4))) search.fromGuess(seed);
  }

  for (const datapath of labels.datapaths.keys()) {
    if (method === 'trace') complete(labels, datapath);
    alignStages(labels, datapath);
    settleRotations(labels, datapath);
  }
  const templates = new Map<number, Template>(
    indices(labels.stages.length).map((stage) => [stage, templateOf(labels, stage)]),
  );
  mergeDatapaths(labels, templates);
  for (const datapath of labels.datapaths.keys()) {
    // Cells that had taken the wrong slice leave room for those that belong there.
    if (unswap(labels, datapath, templates)) complete(labels, datapath, false);
  }
  const deviations = findDeviations(labels, templates);
  excuseSameFunctions(labels, templates, deviations);
  excuseRewrites(netlist, deviations);
  if (method === 'auto' || method === 'wave') adoptBetweenNeighbours(labels, templates);
  return { regularity: { ...summarise(labels), groups }, deviations };
}
