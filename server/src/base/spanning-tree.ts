import { DisjointSets, IntList, invert } from './collections';

/** From here on, a sweep is quicker than comparing every pair. */
const MANY_POINTS = 600;

/** Prim's rectilinear minimum spanning tree over points `from` to `to`. Calls `edge` with each point and its parent. */
export function spanningTree(
  xs: ArrayLike<number>,
  ys: ArrayLike<number>,
  from: number,
  to: number,
  edge: (point: number, parent: number, length: number) => void,
): void {
  if (to - from >= MANY_POINTS) return sweptTree(xs, ys, from, to, edge);
  let left = to - from - 1;
  if (waiting.length < left)
    [waiting, parents, distances] = [new Int32Array(2 * left), new Int32Array(2 * left), new Float64Array(2 * left)];
  for (let k = 0; k < left; k++) {
    waiting[k] = from + 1 + k;
    distances[k] = Infinity;
  }
  for (let newest = from; left > 0;) {
    let best = 0;
    for (let k = 0; k < left; k++) {
      const distance = Math.abs(xs[waiting[k]] - xs[newest]) + Math.abs(ys[waiting[k]] - ys[newest]);
      if (distance < distances[k]) {
        distances[k] = distance;
        parents[k] = newest;
      }
      if (distances[k] < distances[best]) best = k;
    }
    newest = waiting[best];
    edge(newest, parents[best], distances[best]);
    left--;
    waiting[best] = waiting[left];
    parents[best] = parents[left];
    distances[best] = distances[left];
  }
}

/** Such a tree only ever joins a point to its nearest in one of the eight octants, and a sweep finds those. */
const sweptTree: typeof spanningTree = (xs, ys, from, to, edge) => {
  const count = to - from;
  const all = (): Int32Array => new Int32Array(count).map((_, k) => k);
  const ends = new IntList();
  for (let octant = 0; octant < 4; octant++) {
    const [first, second] = octant & 1 ? [ys, xs] : [xs, ys];
    const us = Float64Array.from(all(), (k) => (octant & 2 ? -first[from + k] : first[from + k]));
    const vs = Float64Array.from(all(), (k) => second[from + k]);
    const ranks = all();
    const slanted = all().sort((a, b) => vs[b] - us[b] - (vs[a] - us[a]) || us[b] - us[a] || a - b);
    slanted.forEach((point, rank) => (ranks[point] = rank + 1));
    // A Fenwick tree over the ranks, of the points swept so far that have the least sum.
    const nearest = new Int32Array(count + 1).fill(-1);
    const isNearer = (a: number, b: number): boolean => a >= 0 && (b < 0 || us[a] + vs[a] < us[b] + vs[b]);
    for (const point of all().sort((a, b) => us[b] - us[a] || vs[b] - vs[a] || a - b)) {
      let best = -1;
      for (let at = ranks[point]; at > 0; at &= at - 1) if (isNearer(nearest[at], best)) best = nearest[at];
      if (best >= 0) for (const end of [point, best]) ends.push(end);
      for (let at = ranks[point]; at <= count; at += at & -at) if (isNearer(point, nearest[at])) nearest[at] = point;
    }
  }
  const pairs = ends.toArray();
  const lengths = new Float64Array(pairs.length / 2).map((_, k) => {
    const [a, b] = [from + pairs[2 * k], from + pairs[2 * k + 1]];
    return Math.abs(xs[a] - xs[b]) + Math.abs(ys[a] - ys[b]);
  });
  const sets = new DisjointSets(count);
  for (const k of Int32Array.from(lengths.keys()).sort((a, b) => lengths[a] - lengths[b] || a - b))
    if (!sets.union(pairs[2 * k], pairs[2 * k + 1])) pairs[2 * k] = pairs[2 * k + 1] = -1;
  const { start, items } = invert(pairs, count);
  for (const stack = [[0, -1]]; stack.length > 0;) {
    const [point, cameBy] = stack.pop()!;
    if (cameBy >= 0) edge(from + point, from + pairs[cameBy], lengths[cameBy >> 1]);
    for (const end of items.subarray(start[point], start[point + 1]))
      if (end !== (cameBy ^ 1)) stack.push([pairs[end ^ 1], end]);
  }
};

// Reused from call to call: the annealer asks for thousands of small trees at each temperature.
let waiting = new Int32Array(64);
let parents = new Int32Array(64);
let distances = new Float64Array(64);
