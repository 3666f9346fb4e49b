/** Chapter 4 of Buddi, "Layout Synthesis for Datapath Designs": the rows of one slice, from the top. */
import { append, indices, sum } from '../../base/collections';
import type { SliceGraph } from './slice-graph';

/** Data flows down the rows, while the cells on one control keep to the two rows beside its channel. */
export function assignRows({ successors, predecessors, inputs, outputs, groups }: SliceGraph): number[][] {
  const rows: number[][] = [];
  const rowOf = new Map<number, number>();
  const groupsOf = new Map<number, number[]>();
  groups.forEach((group, index) => group.forEach((node) => append(groupsOf, node, index)));
  /** The row just below each group's channel. */
  const belowChannel = new Map<number, number>();
  const put = (node: number, level: number): void => {
    const own = groupsOf.get(node) ?? [];
    const settled = own.find((group) => belowChannel.has(group));
    const row = settled === undefined ? level : belowChannel.get(settled)!;
    for (const group of own) if (!belowChannel.has(group)) belowChannel.set(group, row + 1);
    rowOf.set(node, row);
    (rows[row] ??= []).push(node);
  };

  // Phase 1: breadth first along the data.
  const queue = new Map(inputs.map((node) => [node, 0]));
  for (const [node, level] of queue) {
    put(node, level);
    for (const next of successors[node]) if (!queue.has(next)) queue.set(next, level + 1);
  }
  // Phase 2: what hangs on a control that has its channel.
  for (const [group, row] of belowChannel) for (const node of groups[group]) if (!rowOf.has(node)) put(node, row);
  // Phase 3: depth first back from the outputs, and then from anything else, for feedback and cells off the flow.
  const seen = new Set<number>();
  const stack = [...indices(successors.length), ...rowOf.keys(), ...outputs].map((node) => [
    node,
    Math.max(0, rows.length - 1),
  ]);
  for (let top = stack.pop(); top; top = stack.pop()) {
    const [node, level] = top;
    if (seen.size === seen.add(node).size) continue;
    if (!rowOf.has(node)) put(node, level);
    for (const before of predecessors[node])
      if (!rowOf.has(before)) stack.push([before, Math.max(0, rowOf.get(node)! - 1)]);
  }
  return rows.filter(Boolean);
}

/** Joins neighbouring rows whole while they fit in `limit`. A row that is wider on its own is first cut. */
export function mergeRows(rows: number[][], width: (node: number) => number, limit: number): number[][] {
  const merged: number[][] = [];
  let fill = Infinity;
  for (const row of rows) {
    for (const piece of sum(row, width) <= limit ? [row] : row.map((node) => [node])) {
      if (fill + sum(piece, width) > limit) {
        merged.push([]);
        fill = 0;
      }
      for (const node of piece) merged[merged.length - 1].push(node);
      fill += sum(piece, width);
    }
  }
  return merged;
}
