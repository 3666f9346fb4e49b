/**
 * MandM's one-dimensional floorplan: recursive min-cut with terminal propagation. The paper cites Kernighan and Lin, who
 * exchange pairs across the cut of a graph; nets have many ends, so we move one block at a time, to each side in turn.
 */
import { indices, minBy, sum } from '../../../base/collections';

/** Orders the blocks so that few nets cross any cut. Each split starts from the order given. */
export function minCutOrder(nets: number[][], start: ArrayLike<number>): number[] {
  const order = Array.from(start);
  const netsOn = order.map((): number[] => []);
  nets.forEach((net, index) => net.length > 1 && net.forEach((block) => netsOn[block].push(index)));
  const ranks = indices(order.length);
  order.forEach((block, rank) => (ranks[block] = rank));

  const split = (from: number, to: number): void => {
    if (to - from < 2) return;
    const middle = (from + to) >> 1;
    const sideOf = (block: number): number => Number(ranks[block] >= middle);
    // Blocks outside the stretch count on the side where they lie: this is the terminal propagation.
    const counts = new Int32Array(2 * nets.length);
    for (const net of new Set(order.slice(from, to).flatMap((block) => netsOn[block])))
      for (const block of nets[net]) counts[2 * net + sideOf(block)]++;
    const loss = (block: number, side: number): number =>
      sum(netsOn[block], (net) => Number(counts[2 * net + 1 - side] === 0) - Number(counts[2 * net + side] === 1));
    const carry = (block: number, side: number): void => {
      for (const net of netsOn[block]) {
        counts[2 * net + side]--;
        counts[2 * net + 1 - side]++;
      }
    };

    for (let best = { loss: -1, length: 0 }; best.loss < 0;) {
      const free = [new Set(order.slice(from, middle)), new Set(order.slice(middle, to))];
      const pairs: number[][] = [];
      best = { loss: 0, length: 0 };
      for (let total = 0; free[0].size > 0;) {
        const pair = free.map((blocks, side) => {
          const block = minBy(blocks, (one) => loss(one, side))!;
          total += loss(block, side);
          blocks.delete(block);
          carry(block, side);
          return block;
        });
        pairs.push(pair);
        if (total < best.loss) best = { loss: total, length: pairs.length };
      }
      for (const pair of pairs.slice(best.length)) pair.forEach((block, side) => carry(block, 1 - side));
      for (const [a, b] of pairs.slice(0, best.length)) {
        [ranks[a], ranks[b]] = [ranks[b], ranks[a]];
        [order[ranks[a]], order[ranks[b]]] = [a, b];
      }
    }
    split(from, middle);
    split(middle, to);
  };
  split(0, order.length);
  return order;
}
