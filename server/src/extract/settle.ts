import { mode } from '../model/collections';
import { type Labels, sourceStage } from './labels';
import type { Template } from './template';

/** Brings every stage into one range of slices. A stage reached across a carry chain starts out a slice off. */
export function alignStages(labels: Labels, index: number): void {
  const datapath = labels.datapaths[index];
  const extent = (stage: number): [number, number] => {
    const slices = [...labels.stages[stage].cells.keys()];
    return [slices.reduce((a, b) => Math.min(a, b)), slices.reduce((a, b) => Math.max(a, b))];
  };
  const extents = datapath.stages.map(extent);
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
