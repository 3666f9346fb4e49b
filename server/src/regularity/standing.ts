import { groupBy, sum } from '../base/collections';
import type { Deviation } from './deviation';
import { type Labels, sourceStage } from './labels';
import { isComplete, type Template } from './template';

const LEAST_CELLS = 12;
/** A datapath with fewer cells than this counts only if it is a fair share of the design: chance makes small ones. */
const SURE_CELLS = 200;
const FAIR_SHARE = 0.15;
/** In an untidy datapath, a difference must stand amid this many flawless stages. */
const CALM_STAGES = 12;
/** The most slices that may differ among those stages. */
const CALM_SLICES = 2;
/** More differences than this are no slips. */
const MOST_FAULTS = 24;

/**
 * Decides which differences are faults. A designed datapath is tidy, and there nearly every difference in a middle slice
 * is one. Synthesis leaves differences everywhere, and there only one in wide calm surroundings is.
 */
export function weighDeviations(
  labels: Labels,
  templates: Map<number, Template>,
  datapath: number,
  deviations: Deviation[],
): void {
  if (deviations.length === 0) return;
  const { stages, sliceCount } = labels.datapaths[datapath];
  const oddSlices = excuseEnds(labels, datapath, deviations);
  const links = new Map(stages.map((stage) => [stage, new Set([stage])]));
  const read = new Set<number>();
  for (const stage of stages) {
    for (const { kind, source } of templates.get(stage)!) {
      if (kind === 'output') read.add(stage);
      if (kind !== 'data' || !links.has(sourceStage(source))) continue;
      read.add(sourceStage(source));
      links.get(stage)!.add(sourceStage(source));
      links.get(sourceStage(source))!.add(stage);
    }
  }
  const widen = (set: Iterable<number>): Set<number> =>
    new Set([...set].flatMap((stage) => [...(links.get(stage) ?? [])]));
  const isWhole = new Map(stages.map((stage) => [stage, isComplete(labels, stage, templates.get(stage)!)]));
  const oddCount = (stage: number): number => oddSlices.get(stage)!.size;

  const cells = stages.length * sliceCount;
  const counts = cells >= SURE_CELLS || (cells >= LEAST_CELLS && cells >= FAIR_SHARE * labels.cellStages.length);
  const mostInAStage = Math.max(sliceCount < 6 ? 1 : 2, sliceCount / 3);
  const unruly = sum(stages, (stage) => Number(!isWhole.get(stage) || oddCount(stage) > mostInAStage));
  const tidy = unruly <= stages.length / 8 && sum(stages, oddCount) <= Math.min(MOST_FAULTS, 4 + cells / 16);
  const byWantedNet = groupBy(deviations, ({ wantedNet }) => wantedNet);
  for (const deviation of deviations) {
    const near = widen(deviation.stages);
    let stands =
      counts &&
      deviation.stages.every((stage) => !links.has(stage) || (isWhole.get(stage) && oddCount(stage) <= mostInAStage));
    if (stands && !tidy) {
      const region = [...widen(widen(near))];
      stands =
        region.length >= CALM_STAGES &&
        region.every((stage) => oddCount(stage) <= CALM_SLICES) &&
        new Set(region.flatMap((stage) => [...oddSlices.get(stage)!])).size <= CALM_SLICES &&
        [...widen(near)].every((stage) => isWhole.get(stage) && read.has(stage));
    }
    const wanting =
      deviation.pin === undefined ? undefined : byWantedNet.get(labels.graph.netlist.pinNets[deviation.pin]);
    if (!stands || wanting?.some((other) => areCrossed(deviation, other))) deviation.standing = 'noise';
  }
}

/** Marks the differences of end slices. Returns, for each stage, the other slices that differ or lack a cell. */
function excuseEnds(labels: Labels, datapath: number, deviations: Deviation[]): Map<number, Set<number>> {
  const { stages, firstSlice, sliceCount } = labels.datapaths[datapath];
  const last = firstSlice + sliceCount - 1;
  const oddSlices = new Map(stages.map((stage) => [stage, new Set<number>()]));
  for (const { stages: involved, slice } of deviations) oddSlices.get(involved[0])!.add(slice);
  for (const stage of stages) {
    for (let slice = firstSlice; slice <= last; slice++)
      if (!labels.stages[stage].cells.has(slice)) oddSlices.get(stage)!.add(slice);
  }

  // What is special about an end slice often spills into its neighbour.
  const differs = (slice: number): boolean => stages.some((stage) => oddSlices.get(stage)!.has(slice));
  const spill = Number(sliceCount >= 8);
  const [low, high] = [firstSlice + 1 + spill * Number(differs(firstSlice)), last - 1 - spill * Number(differs(last))];
  for (const deviation of deviations) if (deviation.slice < low || deviation.slice > high) deviation.standing = 'end';
  for (const slices of oddSlices.values())
    for (const slice of slices) if (slice < low || slice > high) slices.delete(slice);

  // Where no bus numbers the slices, one that is unlike the rest in many ways may well be an end.
  for (const [, inSlice] of labels.datapaths[datapath].guessed ? groupBy(deviations, ({ slice }) => slice) : []) {
    if (inSlice.length > 2) for (const deviation of inSlice) deviation.standing = 'end';
  }
  return oddSlices;
}

/** One stage has just what another lacks in another slice: like terms that were gathered in another order. */
function areCrossed(a: Deviation, b: Deviation): boolean {
  return a.stages[0] !== b.stages[0] && a.slice !== b.slice && a.stages.length > 1 && b.stages.length > 1;
}
