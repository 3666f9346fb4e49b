import assert from 'node:assert/strict';
import fc from 'fast-check';
import { indices, minBy } from '../../../server/src/base/collections';
import { rect } from '../../../server/src/base/geometry';
import { Random } from '../../../server/src/base/random';
import { Graph } from '../../../server/src/physical/route/graph';
import { gapBetween, TreeNodes } from '../../../server/src/physical/route/nearest';
import { trials } from '../../support/properties';

describe("a tree's nodes", () => {
  it('property: the buckets give the node that a scan would', () => {
    fc.assert(
      fc.property(fc.nat(), fc.constantFrom(0.5, 1, 1.25), fc.constantFrom(20, 900), (seed, aspect, spread) => {
        const random = new Random(seed);
        const grid = Object.assign(new Graph(1000, 900, 2), { aspect });
        const nodes = indices(3000).map(() => grid.node(random.below(2), random.below(spread), random.below(spread)));
        const extra = (node) => node % 3;
        const tree = new TreeNodes(grid, extra);
        for (const node of nodes) tree.add(node);
        for (let k = 0; k < 10; k++) {
          const [x, y] = [random.below(990), random.below(890)];
          const box = rect(x, y, x + random.below(9), y + random.below(9));
          assert.equal(
            tree.nearest(box),
            minBy(nodes, (node) => gapBetween(box, grid.spot(node), aspect) + extra(node)),
          );
        }
      }),
      trials(20),
    );
  });
});
