import assert from 'node:assert/strict';
import { indices } from '../../server/src/base/collections';
import { Random } from '../../server/src/base/random';
import { spanningTree } from '../../server/src/base/spanning-tree';

describe('the spanning tree', () => {
  it('is as short by the sweep as by comparing every pair, with many points level or alike, and lists parents first', () => {
    for (const side of [12, 60, 100_000]) {
      const random = new Random(side);
      const [xs, ys] = [0, 1].map(() => indices(703).map(() => random.below(side)));
      const apart = (a, b) => Math.abs(xs[a] - xs[b]) + Math.abs(ys[a] - ys[b]);
      const [joined, least] = [new Set([3]), new Map(indices(699).map((k) => [k + 4, apart(3, k + 4)]))];
      let [total, expected] = [0, 0];
      spanningTree(xs, ys, 3, 703, (point, parent, length) => {
        assert.ok(joined.has(parent) && !joined.has(point) && length === apart(point, parent));
        joined.add(point);
        total += length;
      });
      while (least.size > 0) {
        const [point, length] = [...least].reduce((a, b) => (b[1] < a[1] ? b : a));
        least.delete(point);
        expected += length;
        for (const [other, own] of least) least.set(other, Math.min(own, apart(point, other)));
      }
      assert.deepEqual([joined.size, total], [700, expected]);
    }
  });
});
