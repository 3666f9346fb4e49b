// The scan line of Bamji's figure 6.7. It sweeps along the axis of compaction and holds what can be seen looking back,
// so hidden edges never show up, and boxes need no merging beforehand.
import { getOrMake } from '../../../base/collections';

/** An edge across the axis: it stands at `at`, and runs from `lo` to `hi`. */
export interface Edge {
  layer: number;
  at: number;
  lo: number;
  hi: number;
  /** Whether its material lies ahead of it. */
  opens: boolean;
}

/** Where all of some layers lie and none of some others, each as a set of bits. */
export interface Region {
  all: number;
  none: number;
}

export function holds({ all, none }: Region, layers: number): boolean {
  return (layers & all) === all && (layers & none) === 0;
}

export const enum Corner {
  None,
  Convex,
  Concave,
}

/** A stretch of an edge, over the scan line's rows from `first` up to `end`. */
export interface Stretch<E> {
  edge: E;
  at: number;
  opens: boolean;
  first: number;
  end: number;
}

/** A stretch that bounds a region, and how that region's outline turns at its two ends. */
export interface Boundary<E> extends Stretch<E> {
  firstCorner: Corner;
  endCorner: Corner;
}

export interface Scan<E> {
  /** Row `k` lies between `levels[k]` and `levels[k + 1]`. */
  levels: number[];
  /** Every edge, hidden or not. Like the boundaries they are in order along the axis, those that open first. */
  stretches: Stretch<E>[];
  /** By region. */
  boundaries: Boundary<E>[][];
  /** Each set of layers that lie on one another somewhere. */
  stacks: Set<number>;
}

export function scan<E extends Edge>(edges: E[], regions: Region[]): Scan<E> {
  const distinct = new Set<number>();
  for (const { lo, hi } of edges) distinct.add(lo).add(hi);
  const levels = [...distinct].sort((a, b) => a - b);
  const rowAt = new Map(levels.map((level, row) => [level, row]));
  const stretches = edges
    .map((edge) => ({ edge, at: edge.at, opens: edge.opens, first: rowAt.get(edge.lo)!, end: rowAt.get(edge.hi)! }))
    .sort((a, b) => a.at - b.at || Number(b.opens) - Number(a.opens));
  const depths: Int32Array[] = [];
  // One spare row, past the last, is empty for ever and stands for both ends.
  const [before, after] = [new Int32Array(levels.length), new Int32Array(levels.length)];
  const boundaries = regions.map((): Boundary<E>[] => []);
  const stacks = new Set<number>();
  const users = new Map<number, number[]>();
  const usersOf = (layer: number): number[] =>
    getOrMake(users, layer, () => [...regions.keys()].filter((k) => ((regions[k].all | regions[k].none) >> layer) & 1));
  /** Where each region's row last got a boundary, so that edges which coincide give only one. */
  const claimed = regions.map(() => new Float64Array(levels.length).fill(NaN));

  const corner = (region: Region, row: number): Corner => {
    const beside = row < 0 ? levels.length - 1 : row;
    const inside = holds(region, before[beside]);
    return inside !== holds(region, after[beside]) ? Corner.None : inside ? Corner.Concave : Corner.Convex;
  };
  function bound({ edge, at, first, end }: Stretch<E>, k: number): void {
    const region = regions[k];
    const bit = 1 << edge.layer;
    const opens = edge.opens === ((region.all & bit) !== 0);
    for (let row = first, from = -1; row <= end; row++) {
      const bounds =
        row < end &&
        ((before[row] ^ after[row]) & bit) !== 0 &&
        holds(region, after[row]) === opens &&
        holds(region, before[row]) !== opens &&
        claimed[k][row] !== at;
      if (bounds) claimed[k][row] = at;
      if (bounds && from < 0) from = row;
      else if (!bounds && from >= 0) {
        boundaries[k].push({
          edge,
          at,
          opens,
          first: from,
          end: row,
          firstCorner: corner(region, from - 1),
          endCorner: corner(region, row),
        });
        from = -1;
      }
    }
  }

  for (let start = 0, stop = 0; start < stretches.length; start = stop) {
    while (stop < stretches.length && stretches[stop].at === stretches[start].at) stop++;
    const group = stretches.slice(start, stop);
    for (const { edge, opens, first, end } of group) {
      const depth = (depths[edge.layer] ??= new Int32Array(levels.length));
      const bit = 1 << edge.layer;
      for (let row = first; row < end; row++) {
        depth[row] += opens ? 1 : -1;
        after[row] = depth[row] > 0 ? after[row] | bit : after[row] & ~bit;
      }
    }
    for (const stretch of group) for (const k of usersOf(stretch.edge.layer)) bound(stretch, k);
    for (const { first, end } of group) {
      for (let row = first; row < end; row++) {
        if (row === first || after[row] !== after[row - 1]) stacks.add(after[row]);
        before[row] = after[row];
      }
    }
  }
  return { levels, stretches, boundaries, stacks };
}

/**
 * Visits each stretch of `ahead` with the nearest of `behind` that it sees in some row, unless an earlier one of `ahead`
 * is in between. With `grazing`, stretches also see each other where only their ends are level.
 */
export function inSight<S extends Stretch<unknown>>(
  behind: S[],
  ahead: S[],
  rowCount: number,
  grazing: boolean,
  visit: (back: S, front: S) => void,
): void {
  if (behind.length === 0 || ahead.length === 0) return;
  const seen = new Int32Array(2 * rowCount).fill(-1);
  const [step, past] = grazing ? [2, 1] : [1, 0];
  let next = 0;
  for (const front of ahead) {
    for (; next < behind.length && behind[next].at <= front.at; next++)
      seen.fill(next, step * behind[next].first, step * behind[next].end + past);
    for (let row = step * front.first, last = -1; row < step * front.end + past; row++) {
      if (seen[row] >= 0 && seen[row] !== last) visit(behind[(last = seen[row])], front);
      seen[row] = -1;
    }
  }
}
