import assert from 'node:assert/strict';
import { LinearProgram } from '../../server/src/base/linear-program';
import { Random } from '../../server/src/base/random';
import { hostWith } from '../support/host';

describe('linear programs', () => {
  let highs;
  before(async () => (highs = await hostWith({}).solver()));

  it('solves with and without whole numbers, and adds up repeated terms', () => {
    for (const [integer, expected] of [
      [false, 3.5],
      [true, 4],
    ] as const) {
      const program = new LinearProgram();
      const x = program.variable({ cost: 1, integer });
      program.atLeast(
        [
          [x, 1],
          [x, 1],
        ],
        7,
      );
      const { status, values, bound } = program.solve(highs);
      assert.deepEqual([status, values![x], bound], ['optimal', expected, expected]);
    }
  });

  it('tells a program with no solution from one with no least', () => {
    const program = new LinearProgram();
    assert.equal(program.solve(highs).status, 'optimal');
    const x = program.variable({ cost: -1 });
    assert.equal(program.solve(highs).status, 'unbounded');
    program.atMost([[x, 1]], -1);
    assert.equal(program.solve(highs).status, 'infeasible');
  });

  it('keeps its start and gives a bound when the node limit stops it', () => {
    const random = new Random(1);
    const program = new LinearProgram();
    const items = Array.from({ length: 40 }, () => program.binary(-100 - random.below(100)));
    for (let row = 0; row < 10; row++)
      program.atMost(
        items.map((item) => [item, 50 + random.below(100)]),
        2000,
      );
    const start = new Map(items.map((item) => [item, 0]));
    const { status, values, objective, bound } = program.solve(highs, { nodeLimit: 1, start, lean: true });
    assert.equal(status, 'stopped');
    assert.ok(values && bound < objective && objective <= 0);
  });
});
