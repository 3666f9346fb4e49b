import assert from 'node:assert/strict';
import fc from 'fast-check';
import { covered, pinched, polygonToRects, rect, slender, unionArea } from '../../server/src/base/geometry';

const coordinate = fc.integer({ min: 0, max: 8 });
const box = fc
  .tuple(coordinate, coordinate, coordinate, coordinate)
  .map((c) => rect(...c))
  .filter((r) => r.x0 < r.x1 && r.y0 < r.y1);
const squares = (rects) =>
  new Set(
    rects.flatMap((r) =>
      Array.from(
        { length: (r.x1 - r.x0) * (r.y1 - r.y0) },
        (_, k) => `${r.x0 + (k % (r.x1 - r.x0))} ${r.y0 + Math.floor(k / (r.x1 - r.x0))}`,
      ),
    ),
  );

describe('geometry', () => {
  it('agrees with counting squares on area and cover', () => {
    fc.assert(
      fc.property(box, fc.array(box, { maxLength: 8 }), (one, others) => {
        const all = squares(others);
        assert.equal(unionArea(others), all.size);
        assert.equal(
          covered(one, others),
          [...squares([one])].every((square) => all.has(square)),
        );
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('cuts a U into slabs', () => {
    const points = [
      [0, 0],
      [6, 0],
      [6, 4],
      [4, 4],
      [4, 2],
      [2, 2],
      [2, 4],
      [0, 4],
    ].map(([x, y]) => ({ x, y }));
    assert.deepEqual(polygonToRects(points), [rect(0, 0, 6, 2), rect(0, 2, 2, 4), rect(4, 2, 6, 4)]);
  });

  it('finds necks and slivers, unless other metal widens them', () => {
    const [a, b] = [rect(0, 0, 4, 4), rect(3, 3, 7, 7)];
    assert.ok(pinched(a, b, 3, () => []));
    assert.ok(!pinched(a, b, 3, () => [rect(0, 3, 4, 7)]));
    const sliver = rect(0, 4, 1, 7);
    assert.ok(slender(sliver, 3, () => [sliver, a]));
    assert.ok(!slender(sliver, 3, () => [sliver, rect(1, 4, 5, 7)]));
  });
});
