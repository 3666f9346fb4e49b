import assert from 'node:assert/strict';
import { shape } from '../../../server/src/base/geometry';
import { mendLayer } from '../../../server/src/physical/route/mend';

const mended = (...boxes) =>
  mendLayer(
    boxes.map((box) => shape(0, ...box)),
    { kind: 'routing', width: 3, spacing: 3 },
  );

describe("mending a net's shapes", () => {
  it('fills a notch', () => {
    assert.deepEqual(mended([0, 0, 4, 4], [6, 0, 10, 4]), { patches: [shape(0, 4, 0, 6, 4)], flaws: [] });
  });

  it('finds shapes that meet only at a corner, whatever else ends there', () => {
    assert.ok(mended([0, 0, 4, 4], [4, 4, 8, 8]).flaws.length > 0);
    assert.ok(mended([0, 0, 4, 4], [-9, 1, 4, 4], [4, 4, 8, 8]).flaws.length > 0);
  });

  it('passes a corner that a third shape turns into a bend', () => {
    assert.deepEqual(mended([0, 0, 4, 4], [4, 4, 8, 8], [4, 0, 8, 4]).flaws, []);
  });
});
