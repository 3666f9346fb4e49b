import { indices } from '../../base/collections';
import type { Congestion } from './congestion';
import type { Graph } from './graph';

/** Costs are in horizontal track pitches of wire. */
export const VIA_COST = 2;
/** The grid is cut into square bins of this many tracks: the global router's nodes, and the pages of a search. */
export const BIN_BITS = 4;
export const BIN = 1 << BIN_BITS;

/** All that routing one net reads. It is plain data, and its large arrays are in memory that threads can share. */
export interface Terrain extends Pick<
  Graph,
  'columns' | 'rows' | 'levels' | 'aspect' | 'firstCutResource' | 'moves' | 'wireClaims' | 'viaClaims'
> {
  users: Uint8Array;
  history: Float32Array;
  /** By level: what a step sideways costs, and one upright. */
  stepX: number[];
  stepY: number[];
}

export function terrainOf(graph: Graph, { users, history }: Congestion): Terrain {
  const { columns, rows, levels, aspect, firstCutResource, moves, wireClaims, viaClaims } = graph;
  const stepX = indices(levels).map((level) => graph.wireCost(level, true));
  const stepY = indices(levels).map((level) => graph.wireCost(level, false) * aspect);
  return {
    columns,
    rows,
    levels,
    aspect,
    firstCutResource,
    moves,
    wireClaims,
    viaClaims,
    users,
    history,
    stepX,
    stepY,
  };
}

/** How many bins cover so many grid lines. */
export function binsOver(lines: number): number {
  return (lines + BIN - 1) >> BIN_BITS;
}
