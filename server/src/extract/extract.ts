import { indices } from '../model/collections';
import type { Deviation } from '../model/deviation';
import { Refusal } from '../model/diagnostic';
import type { Netlist } from '../model/netlist';
import type { Progress } from '../model/progress';
import type { Regularity } from '../model/regularity';
import { didYouMean } from '../model/wording';
import { adoptBetweenNeighbours } from './adopt';
import { complete } from './complete';
import { findDeviations } from './deviations';
import { Graph } from './graph';
import { Labels } from './labels';
import type { ExtractOptions } from './options';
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

const RIVAL_SEEDS = 3;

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
  if (method === 'auto' || method === 'wave') for (const seed of chosen) search.fromSeed(seed, 'any');
  if (method === 'auto' || method === 'hierarchy') search.fromHierarchy();
  if (method === 'auto' || method === 'wave') {
    // The widest bus may be two words end to end, so a slightly narrower one that gives a cleaner result goes first.
    const rivals = named.filter(({ members }) => 2 * members.length >= named[0].members.length).slice(0, RIVAL_SEEDS);
    for (const seed of rivals) search.fromSeed(seed, 'clean');
    for (const seed of named) search.fromSeed(seed, 'fair');
    for (const seed of controlSeeds(labels, Math.max(options.minSlices, 4))) search.fromSeed(seed, 'guess');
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
