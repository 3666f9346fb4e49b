import { mode, tally } from '../base/collections';
import { type Labels, sourceStage } from './labels';
import { isComplete, type Template, templateOf } from './template';

/**
 * Takes back the stages that hang on the one connection by which they were found: in random logic, enough nets of a
 * bus meet the same kind of gate by chance.
 */
export function pruneStages(labels: Labels, datapath: number): void {
  const { stages } = labels.datapaths[datapath];
  const templates = new Map(stages.map((stage) => [stage, templateOf(labels, stage)]));
  const readers = new Map<number, number>();
  const sourcesOf = (stage: number): number[] =>
    templates.get(stage)!.flatMap(({ kind, source }) => (kind === 'data' ? [sourceStage(source)] : []));
  for (const stage of stages) for (const source of sourcesOf(stage)) tally(readers, source);
  const gone = new Set<number>();
  for (const stage of stages.toReversed()) {
    const template = templates.get(stage)!;
    const links =
      template.length - sourcesOf(stage).filter((source) => gone.has(source)).length + (readers.get(stage) ?? 0);
    if (links > 1 || isComplete(labels, stage, template)) continue;
    gone.add(stage);
    for (const source of sourcesOf(stage)) tally(readers, source, -1);
  }
  labels.dropStages(gone);
}

/** Brings every stage into one range of slices. A stage reached across a carry chain starts out a slice off. */
export function alignStages(labels: Labels, index: number): void {
  const datapath = labels.datapaths[index];
  const extents = datapath.stages.map((stage) => labels.extent(stage));
  const width = extents.reduce((most, [low, high]) => Math.max(most, high - low + 1), 0);
  const seedEnd = datapath.firstSlice + datapath.sliceCount;
  const widest = extents.filter(([low, high]) => high - low + 1 === width).map(([low]) => low);
  const usual = mode(widest)?.[0] ?? datapath.firstSlice;
  const first =
    width <= datapath.sliceCount ? Math.min(Math.max(usual, datapath.firstSlice), seedEnd - width) : Math.max(0, usual);
  // A stage one slice short of the seed is an end slice that differs, not a narrower datapath.
  if (width > datapath.sliceCount || width < datapath.sliceCount - 2)
    Object.assign(datapath, { firstSlice: first, sliceCount: width });
  const last = datapath.firstSlice + datapath.sliceCount - 1;
  datapath.stages.forEach((stage, k) => {
    const [low, high] = extents[k];
    const by = low < datapath.firstSlice ? datapath.firstSlice - low : Math.min(0, last - high);
    if (by !== 0) labels.shift(stage, by);
  });
  // A stage with room to move, such as one that the lowest slice lacks, goes with the slice that feeds it.
  for (const stage of datapath.stages) {
    const [low, high] = labels.extent(stage);
    if (high - low + 1 === datapath.sliceCount) continue;
    const offsets = templateOf(labels, stage).flatMap(({ kind, offset }) => (kind === 'control' ? [] : [offset]));
    const by = offsets.includes(0) ? 0 : (mode(offsets)?.[0] ?? 0);
    if (by !== 0 && low + by >= datapath.firstSlice && high + by <= last) labels.shift(stage, by);
  }
}

/** Joins datapaths of one range where a stage of one reads the same bits of the other. Emptied ones are removed. */
export function mergeDatapaths(labels: Labels, templates: Map<number, Template>): void {
  const { datapaths, stages } = labels;
  for (const [stage, template] of templates) {
    for (const { kind, source, offset } of template) {
      if (kind !== 'data' || source < 0 || offset !== 0) continue;
      const [kept, gone] = [stages[stage].datapath, stages[sourceStage(source)].datapath].sort((a, b) => a - b);
      const [a, b] = [datapaths[kept], datapaths[gone]];
      if (a === b || a.firstSlice !== b.firstSlice || a.sliceCount !== b.sliceCount) continue;
      for (const moved of b.stages.splice(0)) {
        stages[moved].datapath = kept;
        a.stages.push(moved);
      }
    }
  }
  const remaining = datapaths.splice(0).filter((datapath) => datapath.stages.length > 0);
  remaining.forEach((datapath, index) => {
    datapaths.push(datapath);
    for (const stage of datapath.stages) stages[stage].datapath = index;
  });
}
