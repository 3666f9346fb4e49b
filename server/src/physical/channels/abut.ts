import { indices, minBy, sum } from '../../base/collections';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import type { DatapathMatrix } from '../../db/queries';
import { dealEvenly } from '../place/deal';
import { assignRows, mergeRows } from './assign-rows';
import { shortestOrder } from './shorten';
import { type SignalRoles, type SliceGraph, sliceGraph } from './slice-graph';

export interface StackOptions {
  merge: boolean;
  /** The widest a merged row may be, as a multiple of the widest row before merging. */
  widthFactor?: number;
  /** The wanted width over height, with sites and rows as the units. */
  sitesPerRow: number;
}

/** Stands for one empty site in a row of cells. */
export const GAP = -1;
/** A row that fills no more than this many keeps its controls beside one channel. */
const MOST_PIECES = 2;

/**
 * The rows of the whole datapath, from the top. Slices stand side by side and share their channels; a datapath too wide
 * for the wanted shape folds back in further tiers. Glue is one more slice, on the left. A cell is given by its place in `cells`.
 */
export function stackSlices(
  db: Database,
  cells: Instance[],
  datapaths: DatapathMatrix[],
  widths: Int32Array,
  roles: SignalRoles,
  options: StackOptions,
): number[][] {
  const width = (cell: number): number => widths[cell];
  const datapath = minBy(datapaths, ({ stages }) => -sum(stages, (stage) => stage.cells.size));
  const stages = datapath?.stages.map((stage) => stage.cells) ?? [];
  const nodes = new Int32Array(db.instances.idLimit).fill(-1);
  stages.forEach((stage, node) => stage.forEach((cell) => (nodes[cells[cell].id] = node)));
  const glue = indices(cells.length).filter((cell) => nodes[cells[cell].id] < 0);
  const glueNodes = new Int32Array(db.instances.idLimit).fill(-1);
  glue.forEach((cell, node) => (glueNodes[cells[cell].id] = node));
  const wantedRows = Math.max(1, Math.sqrt(sum(widths, (sites) => sites) / options.sitesPerRow));
  const glueGraph = sliceGraph(db, glueNodes, glue.length, roles);
  const glueRows = rowsOf(glueGraph, (node) => width(glue[node]), options, wantedRows).map((row) =>
    row.map((node) => glue[node]),
  );

  if (!datapath) {
    const rows = merged(glueRows, width, options, wantedRows);
    return options.merge ? dealEvenly([rows.flat()], rows.length, width) : rows;
  }
  const slices = indices(datapath.sliceCount).map((k) => datapath.firstSlice + k);
  const stageWidths = stages.map((stage) => sum(stage.values(), width) / slices.length);
  const stageWidth = (node: number): number => stageWidths[node];
  const stageRows = rowsOf(sliceGraph(db, nodes, stages.length, roles), stageWidth, options, wantedRows);
  const template = merged(stageRows, stageWidth, options, wantedRows);
  const tiers = Math.min(slices.length, Math.max(1, Math.round(wantedRows / template.length)));
  const rows = indices(tiers).flatMap((tier) => {
    const own = slices.slice(
      Math.round((tier * slices.length) / tiers),
      Math.round(((tier + 1) * slices.length) / tiers),
    );
    const blocks = (tier % 2 ? own.reverse() : own).map((slice) =>
      template.map((row) => row.flatMap((node) => stages[node].get(slice) ?? [])),
    );
    // Dealing closes the gaps that merging leaves.
    return options.merge
      ? dealEvenly(
          blocks.map((block) => block.flat()),
          template.length,
          width,
        )
      : sideBySide(blocks, width);
  });
  const beside = dealEvenly([glueRows.flat()], rows.length, width);
  return (options.merge ? rows.map((row, k) => beside[k].concat(row)) : sideBySide([beside, rows], width)).filter(
    (row) => row.length > 0,
  );
}

/** Rows that will be cut in several no longer keep a control in one channel, so then only the data's way counts. */
function rowsOf(
  graph: SliceGraph,
  width: (node: number) => number,
  { merge, widthFactor }: StackOptions,
  wantedRows: number,
): number[][] {
  const rows = assignRows(graph);
  const room = (MOST_PIECES * sum(rows.flat(), width)) / wantedRows;
  if (!merge || widthFactor || rows.every((row) => row.length === 1 || sum(row, width) <= room)) return rows;
  const byData = assignRows({ ...graph, groups: [] });
  return shortestOrder(graph.bundles, [rows.flat(), byData.flat()]).map((node) => [node]);
}

function merged(
  rows: number[][],
  width: (node: number) => number,
  options: StackOptions,
  wantedRows: number,
): number[][] {
  if (!options.merge) return rows;
  const widest = (all: number[][]): number => all.reduce((most, row) => Math.max(most, sum(row, width)), 0);
  if (options.widthFactor) return mergeRows(rows, width, options.widthFactor * widest(rows));
  const even = sum(rows.flat(), width) / wantedRows;
  const limits = [1, 1.1, 1.2, 1.35, 1.5, 1.75, 2].map(
    (slack) => slack * Math.max(even, widest(rows.flat().map((node) => [node]))),
  );
  const misfit = ({ length }: number[][]): number =>
    Math.abs(Math.log((length * Math.max(1, Math.round(wantedRows / length))) / wantedRows));
  return minBy(
    limits.map((limit) => mergeRows(rows, width, limit)),
    misfit,
  )!;
}

/** Each block is as wide as its widest row. */
function sideBySide(blocks: number[][][], width: (cell: number) => number): number[][] {
  const sites = (row: number[]): number => sum(row, (cell) => (cell === GAP ? 1 : width(cell)));
  const widest = blocks.map((block) => Math.max(...block.map(sites)));
  return blocks[0].map((_, row) =>
    blocks.flatMap((block, k) => block[row].concat(new Array<number>(widest[k] - sites(block[row])).fill(GAP))),
  );
}

/**
 * Spreads empty sites evenly through each row until all are `sites` long. A row that needs many feed-throughs would
 * otherwise grow alone, and pull its cells away from the rest of their slices.
 */
export function withRoomForFeeds(rows: number[][], widths: Int32Array, sites: number): number[][] {
  return rows.map((row) => {
    const width = (cell: number): number => (cell === GAP ? 1 : widths[cell]);
    const own = sum(row, width);
    let [passed, given] = [0, 0];
    return row.flatMap((cell) => {
      passed += width(cell);
      const gaps = Math.max(0, Math.floor((passed * (sites - own)) / own) - given);
      given += gaps;
      return [cell, ...new Array<number>(gaps).fill(GAP)];
    });
  });
}
