import assert from 'node:assert/strict';
import { PoissonSolver, quickCount } from '../../../server/src/physical/place/poisson';

describe('the potential of charges', () => {
  it('is a wave of the same shape for a wave of charge, at any count of bins', () => {
    for (const [columns, rows] of [
      [8, 40],
      [24, 33],
      [40, 50],
      [224, 31],
    ]) {
      const [width, height] = [3 * columns, 2 * rows];
      const wave = (k) =>
        Math.cos((3 * Math.PI * (Math.floor(k / rows) + 0.5)) / columns) *
        Math.cos((Math.PI * ((k % rows) + 0.5)) / rows);
      const values = new Float64Array(columns * rows).map((_, k) => 0.7 + wave(k));
      new PoissonSolver(columns, rows, 3, 2).solve(values);
      const gain = 1 / (((3 * Math.PI) / width) ** 2 + (Math.PI / height) ** 2);
      assert.ok(values.every((value, k) => Math.abs(value / gain - wave(k)) < 2e-3));
    }
  });

  it('has a quick count near any that is wanted', () => {
    for (let wanted = 4; wanted < 3000; wanted *= 1.07) assert.ok(Math.abs(quickCount(wanted) / wanted - 1) < 0.25);
  });
});
