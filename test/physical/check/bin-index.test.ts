import assert from 'node:assert/strict';
import fc from 'fast-check';
import { boxIndex } from '../../../server/src/base/box-index';
import { BinIndex } from '../../../server/src/physical/check/bin-index';
import { trials } from '../../support/properties';

describe("the checker's index", () => {
  it('property: finds just the boxes that a tree does, each once', () => {
    const [place, side] = [fc.integer({ min: -300, max: 300 }), fc.oneof(fc.nat(6), fc.nat(500))];
    const box = fc.tuple(place, place, side, side).map(([x0, y0, w, h]) => ({ x0, y0, x1: x0 + w, y1: y0 + h }));
    const inOrder = (places) => places.sort((a, b) => a - b);
    fc.assert(
      fc.property(
        fc.array(box, { maxLength: 300, size: 'max' }),
        box,
        fc.integer({ min: -9, max: 40 }),
        (all, other, by) => {
          const [bins, tree] = [new BinIndex(all), boxIndex(all)];
          for (const one of [other, ...all.slice(0, 20)])
            assert.deepEqual(inOrder(bins.near(one, by)), inOrder(tree(one, by)));
        },
      ),
      trials(200),
    );
  });
});
