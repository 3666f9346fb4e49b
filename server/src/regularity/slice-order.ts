import { append, DisjointSets, indices, tally } from '../base/collections';
import type { Graph } from './graph';

/** A net read in more slices than this is a control, and says nothing of their order. */
const CHAIN_FANOUT = 2;

/**
 * Orders slices by the carry and shift chains between them, with most signals running upward. `cells` lists each
 * slice's cells. Returns the slices from the lowest bit, in their given order where no chain tells.
 */
export function orderByChains(graph: Graph, cells: number[][]): number[] {
  const { firstPins, pinNets, netPins, pinCells } = graph.netlist;
  const count = cells.length;
  const sliceOf = new Map(cells.flatMap((members, slice) => members.map((cell) => [cell, slice] as const)));
  const flows = new Map<number, number>();
  for (const [cell, from] of sliceOf) {
    for (let pin = firstPins[cell]; pin < firstPins[cell + 1]; pin++) {
      const net = pinNets[pin];
      if (!graph.drives[pin] || net < 0) continue;
      const loads = netPins.items.subarray(netPins.start[net], netPins.start[net + 1]);
      const others = new Set(Array.from(loads, (load) => sliceOf.get(pinCells[load]) ?? from));
      others.delete(from);
      if (others.size <= CHAIN_FANOUT) for (const to of others) tally(flows, from * count + to);
    }
  }
  const flow = (from: number, to: number): number => flows.get(from * count + to) ?? 0;
  const links = [...flows.keys()].map((key) => [Math.floor(key / count), key % count]);
  links.sort(([a, b], [c, d]) => flow(c, d) + flow(d, c) - flow(a, b) - flow(b, a));

  const paths = new DisjointSets(count);
  const neighbours = new Map<number, number[]>();
  const degree = (slice: number): number => neighbours.get(slice)?.length ?? 0;
  for (const [a, b] of links) {
    if (degree(a) === 2 || degree(b) === 2 || !paths.union(a, b)) continue;
    append(neighbours, a, b);
    append(neighbours, b, a);
  }
  const placed = new Set<number>();
  return indices(count).flatMap((end) => {
    const path: number[] = [];
    for (
      let at = degree(end) < 2 ? end : undefined;
      at !== undefined && !placed.has(at);
      at = neighbours.get(at)?.find((next) => !placed.has(next))
    ) {
      placed.add(at);
      path.push(at);
    }
    const upward = path.reduce(
      (total, slice, k) => (k ? total + flow(path[k - 1], slice) - flow(slice, path[k - 1]) : 0),
      0,
    );
    return upward < 0 ? path.reverse() : path;
  });
}
