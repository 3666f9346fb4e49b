import assert from 'node:assert/strict';
import { coolingSteps, geometric, linear } from '../../server/src/base/annealing';
import { Cancelled } from '../../server/src/base/progress';

describe('the annealing schedule', () => {
  const temperatures = (steps, cooling) => [...coolingSteps({ steps, cooling, moves: 1 })].map((s) => s.temperature);

  it('runs from the first temperature to the last', () => {
    assert.deepEqual(temperatures(3, geometric(16, 1)), [16, 4, 1]);
    assert.deepEqual(temperatures(3, linear(16, 2)), [16, 9, 2]);
    assert.deepEqual(temperatures(1, linear(16, 2)), [2]);
  });

  it('leaves no step without a move', () => {
    const shares = (moves) => [...coolingSteps({ steps: 2, cooling: linear(1, 0), moves })].map((step) => step.moves);
    assert.deepEqual([1, 10, 11].flatMap(shares), [1, 1, 5, 5, 6, 6]);
  });

  it('stops before the step whose report throws', () => {
    const seen = [];
    const report = (fraction) => {
      if (fraction >= 0.5) throw new Cancelled();
    };
    assert.throws(() => {
      for (const { index } of coolingSteps({ steps: 5, cooling: linear(1, 0), moves: 5 }, report)) seen.push(index);
    }, Cancelled);
    assert.deepEqual(seen, [0, 1]);
  });
});
