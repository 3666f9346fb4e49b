import assert from 'node:assert/strict';
import { shape } from '../../../server/src/base/geometry';
import { LayerRules } from '../../../server/src/db/rules';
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

  it('fills a small hole, unless another net could lie in it', () => {
    const rules = new LayerRules([['MINENCLOSEDAREA', '100']], 1);
    const around = (side: number): ReturnType<typeof mendLayer> => {
      const loop = [
        shape(0, -3, -3, side, 0),
        shape(0, -3, 0, 0, side + 3),
        shape(0, 0, side, side + 3, side + 3),
        shape(0, side, -3, side + 3, side),
      ];
      return mendLayer(loop, { kind: 'routing', width: 3, spacing: 3, rules });
    };
    assert.deepEqual(around(8), { patches: [shape(0, 0, 0, 8, 8)], flaws: [] });
    assert.deepEqual(around(9), { patches: [], flaws: [shape(0, 0, 0, 9, 9)] });
    assert.deepEqual(around(10), { patches: [], flaws: [] });
  });

  it('passes a corner that a third shape turns into a bend', () => {
    assert.deepEqual(mended([0, 0, 4, 4], [4, 4, 8, 8], [4, 0, 8, 4]).flaws, []);
  });
});
