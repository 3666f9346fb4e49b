import FlatQueue from 'flatqueue';

/**
 * Joins items into one, `arity` at a time and the earliest first, as Huffman's code does. Items that are equally early
 * keep their order, so that neighbouring bits and rows meet.
 */
export function balance<T>(items: T[], levelOf: (item: T) => number, join: (group: T[]) => T, arity = 2): T {
  const queue = new FlatQueue<T>();
  let count = 0;
  const push = (item: T): void => queue.push(item, levelOf(item) + count++ * 1e-9);
  items.forEach(push);
  while (queue.length > 1) push(join(Array.from({ length: Math.min(arity, queue.length) }, () => queue.pop()!)));
  return queue.pop()!;
}
