import { getOrMake } from '../../../base/collections';
import type { Progress } from '../../../base/progress';
import { allocate } from '../engine/allocate';
import type { Datapath, Figures } from '../engine/datapath';
import type { Weights } from '../engine/options';

export interface SweepPoint {
  weights: Pick<Weights, 'tracks' | 'longestWire'>;
  figures: Figures;
  isChosen: boolean;
}

/** The weights of tracks and of the longest wire. */
const WEIGHTS = [
  [0, 0],
  [2, 0],
  [5, 0],
  [0, 2],
  [0, 5],
  [0.5, 0.5],
  [2, 2],
  [5, 5],
  [10, 10],
];

/** Picking a point runs the job again, and only the mark on the chosen point changes. */
let latest = { design: '', figures: new Map<string, Figures>() };

/** What tells one design and its options from another, wherever they stand in their file. */
export function keyOf(parts: unknown[]): string {
  return JSON.stringify(parts, (key, value: unknown) =>
    key === 'source' ? undefined : typeof value === 'bigint' ? String(value) : value,
  );
}

/** Each point is a whole allocation with the same seed, so picking it gives just its figures. */
export function sweep(datapath: Datapath, progress: Progress, stored = datapath.options.weights): SweepPoint[] {
  const { behaviour, options } = datapath;
  const own = [options.weights.tracks, options.weights.longestWire];
  const design = keyOf([behaviour, { ...options, weights: { ...options.weights, tracks: 0, longestWire: 0 } }]);
  if (latest.design !== design) latest = { design, figures: new Map() };
  latest.figures.set(own.join(), datapath.figures);
  const pairs = [...WEIGHTS, [stored.tracks, stored.longestWire], own];
  const all = [...new Map(pairs.map((pair) => [pair.join(), pair])).values()];
  return all.map(([tracks, longestWire], k) => {
    const key = [tracks, longestWire].join();
    const within: Progress = { report: () => progress.report('Sweeping the weights', k / all.length) };
    const run = (): Figures =>
      allocate(behaviour, { ...options, weights: { ...options.weights, tracks, longestWire } }, within).figures;
    return {
      weights: { tracks, longestWire },
      figures: getOrMake(latest.figures, key, run),
      isChosen: key === own.join(),
    };
  });
}
