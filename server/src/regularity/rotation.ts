import { append, getOrMake, indices, sum, tally } from '../base/collections';
import { isSignal, pinsOfCell } from '../frontend/netlist';
import { type Labels, NO_SOURCE, sourceStage } from './labels';

/**
 * The wave passes straight through a rotation, and numbers all that lies behind it some slices out. This turns runs of
 * stages round until as few connections as may be cross from one slice to another.
 */

/** The buses, which keep their numbers. */
const BUSES = -1;
const SAMPLE = 5;
/** Bounds the time in a design that is full of rotations. */
const MOST_TRIALS = 200;

/** What most slices of `stage` are connected to in `other`, so many slices up and round. */
interface Link {
  stage: number;
  other: number;
  offset: number;
  /** Both end slices have it, so it is no shift or chain. */
  wraps: boolean;
}

export function settleRotations(labels: Labels, datapath: number): void {
  const { firstSlice, sliceCount, stages } = labels.datapaths[datapath];
  const round = (slices: number): number => ((slices % sliceCount) + sliceCount) % sliceCount;
  const links = stages.flatMap((stage) => linksOf(labels, stage, round));
  const isRotation = ({ offset, wraps, stage, other }: Link): boolean => offset !== 0 && wraps && stage !== other;
  for (const rotation of links.filter(isRotation).slice(0, MOST_TRIALS)) {
    for (const [turned, kept, sign] of [
      [rotation.stage, rotation.other, 1],
      [rotation.other, rotation.stage, -1],
    ]) {
      if (turned === BUSES || rotation.offset === 0) continue;
      const by = sign * rotation.offset;
      const run = leastCut(links, turned, [kept, BUSES]);
      const after = ({ stage, other, offset }: Link): number =>
        round(offset + by * (Number(run.has(other)) - Number(run.has(stage))));
      if (sum(links, (link) => Math.sign(after(link)) - Math.sign(link.offset)) >= 0) continue;
      for (const link of links) link.offset = after(link);
      for (const stage of run) {
        const members = labels.members(stage);
        for (const { id } of members) labels.unlabel(id);
        for (const { id, slice } of members) labels.label(id, stage, firstSlice + round(slice - firstSlice + by));
      }
    }
  }
}

function linksOf(labels: Labels, stage: number, round: (slices: number) => number): Link[] {
  const { graph, stages } = labels;
  const { cells, datapath } = stages[stage];
  const { firstSlice, sliceCount } = labels.datapaths[datapath];
  const spaced = indices(SAMPLE).map((k) => firstSlice + Math.round((k * (sliceCount - 1)) / (SAMPLE - 1)));
  const sample = [...new Set(spaced)].filter((slice) => cells.has(slice));
  const votes = new Map<string, { link: Omit<Link, 'wraps'>; slices: Set<number> }>();
  for (const slice of sample)
    for (const pin of pinsOfCell(graph.netlist, cells.get(slice)!)) {
      const net = graph.netlist.pinNets[pin];
      const [sources, indexes] = graph.drives[pin]
        ? [labels.netSinks, labels.sinkIndexes]
        : [labels.netSources, labels.netIndexes];
      if (!isSignal(net) || sources[net] === NO_SOURCE) continue;
      const from = sourceStage(sources[net]);
      const link = {
        stage,
        other: stages[from]?.datapath === datapath ? from : BUSES,
        offset: round(indexes[net] - slice),
      };
      const isInRange = indexes[net] >= firstSlice && indexes[net] < firstSlice + sliceCount;
      if (isInRange)
        getOrMake(votes, `${sources[net]} ${link.offset}`, () => ({ link, slices: new Set() })).slices.add(slice);
    }
  return [...votes.values()]
    .filter(({ slices }) => slices.size > 1 && 2 * slices.size > sample.length)
    .map(({ link, slices }) => ({ ...link, wraps: slices.has(spaced[0]) && slices.has(spaced[SAMPLE - 1]) }));
}

/** The stages that stay with `start` when the fewest straight links are cut to part it from `ends`. */
function leastCut(links: Link[], start: number, ends: number[]): Set<number> {
  const around = new Map<number, Link[]>();
  for (const link of links)
    if (link.offset === 0) for (const end of [link.stage, link.other]) append(around, end, link);
  /** From a link's stage to its other end. */
  const flows = new Map<Link, number>();
  const way = (link: Link, from: number): number => (link.stage === from ? 1 : -1);
  const beyond = (link: Link, from: number): number => (link.stage === from ? link.other : link.stage);
  for (;;) {
    const reachedBy = new Map<number, Link | undefined>([[start, undefined]]);
    for (const at of reachedBy.keys())
      for (const link of ends.includes(at) ? [] : (around.get(at) ?? []))
        if (!reachedBy.has(beyond(link, at)) && (flows.get(link) ?? 0) !== way(link, at))
          reachedBy.set(beyond(link, at), link);
    let at = ends.find((end) => reachedBy.has(end));
    if (at === undefined) return new Set(reachedBy.keys());
    for (let link = reachedBy.get(at); link; link = reachedBy.get(at)) {
      at = beyond(link, at);
      tally(flows, link, way(link, at));
    }
  }
}
