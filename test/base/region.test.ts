import assert from 'node:assert/strict';
import { indices, sum } from '../../server/src/base/collections';
import { covered, polygonArea, type Rect, rect, unionArea } from '../../server/src/base/geometry';
import { mix } from '../../server/src/base/random';
import { holesOf, maximalRects, measuresOf, regionOf, ringsOf } from '../../server/src/base/region';

const SIDE = 9;

function someRects(seed: number): Rect[] {
  const at = (k: number): number => (mix(seed, k) >>> 8) % SIDE;
  return indices(1 + (seed % 9)).map((k) => rect(at(4 * k), at(4 * k + 1), at(4 * k + 2), at(4 * k + 3)));
}

describe('a region', () => {
  const squares = indices(SIDE).flatMap((x) => indices(SIDE).map((y) => [x, y]));

  it('has the area and the perimeter that counting squares gives, and rings as long as that', () => {
    for (const rects of indices(300).map(someRects)) {
      const has = (x: number, y: number): boolean => covered(rect(x, y, x + 1, y + 1), rects);
      const open = (x: number, y: number): number =>
        sum([has(x - 1, y), has(x + 1, y), has(x, y - 1), has(x, y + 1)], (is) => +!is);
      const perimeter = sum(squares, ([x, y]) => (has(x, y) ? open(x, y) : 0));
      assert.deepEqual(measuresOf(regionOf(rects)), { area: unionArea(rects), perimeter });
      const edges = ringsOf(regionOf(rects)).flatMap((ring) =>
        ring.map((a, k) => Math.hypot(a.x - ring.at(k - 1)!.x, a.y - ring.at(k - 1)!.y)),
      );
      assert.equal(sum(edges, Number), perimeter);
    }
  });

  it('has the maximal rectangles that trying all of them gives', () => {
    const all = squares.flatMap(([x0, y0]) =>
      squares.flatMap(([x1, y1]) => (x0 < x1 && y0 < y1 ? rect(x0, y0, x1, y1) : [])),
    );
    const sorted = (boxes: Rect[]): string[] => boxes.map((box) => JSON.stringify(box)).sort();
    for (const rects of indices(60).map(someRects)) {
      const inside = all.filter((box) => covered(box, rects));
      const maximal = inside.filter((box) => !inside.some((other) => other !== box && covered(box, [other])));
      assert.deepEqual(sorted(maximalRects(regionOf(rects))), sorted(maximal));
    }
  });

  it('has a hole inside a loop, whatever its shape, and none in a bay', () => {
    const bay = [rect(0, 0, 9, 1), rect(0, 0, 1, 9), rect(8, 0, 9, 9), rect(0, 0, 3, 3)];
    assert.deepEqual(holesOf(regionOf(bay)), []);
    assert.deepEqual(holesOf(regionOf([...bay, rect(0, 8, 9, 9)])).map(polygonArea), [45]);
    const cross = [rect(0, 0, 3, 3), rect(6, 0, 9, 3), rect(0, 6, 3, 9), rect(6, 6, 9, 9)];
    assert.deepEqual(holesOf(regionOf([...bay, rect(0, 8, 9, 9), ...cross])).map(polygonArea), [33]);
  });
});
