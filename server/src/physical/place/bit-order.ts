/** Keeps each datapath's slices in the order of their bits, within one placement of the whole design. */
import { groupBy, sum } from '../../base/collections';
import { area, centre } from '../../base/geometry';
import type { Database } from '../../db/database';
import { type DatapathMatrix, datapathsOf, logicCells } from '../../db/queries';
import { cellBox } from '../../db/shapes';

/** Fewer slices than this have no order that is worth keeping. */
const LEAST_SLICES = 4;
/** The share of the floor's height over which a word starts out. */
const FIRST_SPREAD = 0.3;
/** How well a stage's places must correlate with those of its slices to count as lying in line with them. */
const IN_LINE = 0.8;

/**
 * For each cell, how far above the middle of the floor global placement starts it, as a share of the height. From one
 * point, the words of a datapath would each settle in an order of their own, and their wires would cross. From here each
 * datapath finds its own place and pitch among the others. To go on pulling cells to their slices gave longer wires.
 */
export function bitOrderOf(datapaths: DatapathMatrix[], cellCount: number): Float64Array {
  const heights = new Float64Array(cellCount);
  for (const { firstSlice, sliceCount, stages } of datapaths.filter((one) => one.sliceCount >= LEAST_SLICES))
    for (const { cells } of stages)
      for (const [slice, cell] of cells) heights[cell] = FIRST_SPREAD * ((slice - firstSlice + 0.5) / sliceCount - 0.5);
  return heights;
}

/** The share of the cells' area in stages whose cells each lie in line with the rest of their slice, up the core or across it. */
export function slicedShareOf(db: Database): number {
  const cells = logicCells(db);
  const boxes = cells.map((cell) => cellBox(cell));
  const inLine = datapathsOf(db, cells).flatMap(({ stages }) => {
    const slices = groupBy(
      stages.flatMap((stage) => [...stage.cells]),
      ([slice]) => slice,
    );
    const followers = (['x', 'y'] as const).map((axis) => {
      const at = (cell: number): number => centre(boxes[cell])[axis];
      const totals = new Map(Array.from(slices, ([slice, members]) => [slice, sum(members, ([, cell]) => at(cell))]));
      const restAt = ([slice, cell]: number[]): number =>
        (totals.get(slice)! - at(cell)) / (slices.get(slice)!.length - 1);
      return (members: number[][]): boolean =>
        correlation(members.map((member) => [at(member[1]), restAt(member)])) >= IN_LINE;
    });
    return stages
      .map((stage) => [...stage.cells])
      .filter((members) => members.length >= LEAST_SLICES && followers.some((follows) => follows(members)));
  });
  return sum(inLine.flat(), ([, cell]) => area(boxes[cell])) / (sum(boxes, area) || 1);
}

function correlation(points: number[][]): number {
  const means = [0, 1].map((axis) => sum(points, (point) => point[axis]) / points.length);
  const moment = (a: number, b: number): number =>
    sum(points, (point) => (point[a] - means[a]) * (point[b] - means[b]));
  return moment(0, 1) / Math.sqrt(moment(0, 0) * moment(1, 1));
}
