import { minBy, sum } from '../../base/collections';
import type { Bundle } from './slice-graph';

const ROUNDS = 200;
/** How firmly a node keeps its own place, which matters only to one that is on no net. */
const INERTIA = 0.001;

/**
 * The best order of the nodes, from the top, that can be reached from one of `starts`. In each round every node moves to
 * the mean centre of its nets. An order is judged by how many nodes the nets pass, since that takes feed-throughs.
 */
export function shortestOrder(bundles: Bundle[], starts: number[][]): number[] {
  const count = starts[0].length;
  const [top, bottom] = [count, count + 1];
  const nets = bundles.map(({ nodes, fromTop, toBottom, size }) => ({
    ends: [...nodes, ...(fromTop ? [top] : []), ...(toBottom ? [bottom] : [])],
    size,
  }));
  const ranks = new Float64Array(count + 2);
  ranks.set([-1, count], top);
  const span = (ends: number[]): number =>
    ends.reduce((most, end) => Math.max(most, ranks[end]), -1) -
    ends.reduce((least, end) => Math.min(least, ranks[end]), count);

  const reached = starts.map((start) => {
    let best = { order: start, cost: Infinity };
    for (let round = 0, order = start; round < ROUNDS; round++) {
      order.forEach((node, rank) => (ranks[node] = rank));
      const cost = sum(nets, ({ ends, size }) => size * span(ends));
      if (cost < best.cost) best = { order, cost };
      const [pulls, weights] = [ranks.map((rank) => INERTIA * rank), ranks.map(() => INERTIA)];
      for (const { ends, size } of nets) {
        const centre = sum(ends, (end) => ranks[end]) / ends.length;
        for (const end of ends) {
          pulls[end] += (centre * size) / ends.length;
          weights[end] += size / ends.length;
        }
      }
      const next = order.toSorted((a, b) => pulls[a] / weights[a] - pulls[b] / weights[b]);
      if (next.every((node, rank) => node === order[rank])) break;
      order = next;
    }
    return best;
  });
  return minBy(reached, ({ cost }) => cost)!.order;
}
