import assert from 'node:assert/strict';
import fc from 'fast-check';
import { indices } from '../../../server/src/base/collections';
import { add, carryOut, FASTEST } from '../../../server/src/frontend/synthesis/adders';
import { Aig, inputLiteral } from '../../../server/src/frontend/synthesis/aig';
import { readAiger, writeAiger } from '../../../server/src/frontend/synthesis/aiger';
import { Simulation } from '../../../server/src/frontend/synthesis/simulation';
import { buildSum } from '../../../server/src/frontend/synthesis/sums';
import { trials } from '../../support/properties';

/** The number that each of the words holds, in each of 128 cases. */
function casesOf(aig: Aig, words) {
  const simulation = new Simulation(aig, 4);
  return indices(128).map((k) =>
    words.map(({ bits, isSigned }) => {
      const value = bits.reduceRight((all, bit) => 2n * all + BigInt((simulation.word(bit, k >> 5) >> k) & 1), 0n);
      return isSigned && bits.length > 0 ? BigInt.asIntN(bits.length, value) : value;
    }),
  );
}

function depthOf(aig: Aig, outputs: number[]) {
  const levels: number[] = [];
  for (const node of indices(aig.size))
    levels.push(aig.isAnd(node) ? 1 + Math.max(levels[aig.left[node] >> 1], levels[aig.right[node] >> 1]) : 0);
  return Math.max(...outputs.map((output) => levels[output >> 1]));
}

const word = (first: number, width: number) => indices(width).map((k) => inputLiteral(first + k));

describe('the arithmetic of synthesis', () => {
  it('has the property that any sum of operands and products, in any style, is what integers give', () => {
    const factor = fc.record({
      width: fc.integer({ min: 0, max: 19 }),
      isSigned: fc.boolean(),
      constant: fc.option(fc.nat(1 << 19), { freq: 2 }),
    });
    const term = fc.record({ factors: fc.array(factor, { minLength: 1, maxLength: 2 }), isNegative: fc.boolean() });
    const style = fc.record({ speed: fc.nat(FASTEST), isBooth: fc.boolean() });
    fc.assert(
      fc.property(
        fc.array(term, { minLength: 1, maxLength: 4 }),
        fc.integer({ min: 1, max: 42 }),
        style,
        (terms, width, how) => {
          const aig = new Aig(160);
          let next = 0;
          const addends = terms.map(({ factors, isNegative }) => ({
            isNegative,
            factors: factors.map(({ width: own, isSigned, constant }) => ({
              isSigned,
              bits:
                constant === null || constant % 3
                  ? word((next += own) - own, own)
                  : indices(own).map((k) => (constant >> k) & 1),
            })),
          }));
          const bits = buildSum(aig, addends, width, how);
          for (const [total, ...values] of casesOf(aig, [{ bits }, ...addends.flatMap(({ factors }) => factors)])) {
            const products = addends.map(({ factors, isNegative }) =>
              values.splice(0, factors.length).reduce((a, b) => a * b, isNegative ? -1n : 1n),
            );
            assert.equal(
              total,
              BigInt.asUintN(
                width,
                products.reduce((a, b) => a + b),
              ),
            );
          }
        },
      ),
      trials(400),
    );
  });

  it('makes each speed of adder shallower than the last, with the same sum and carry', () => {
    const depths = indices(FASTEST + 1).map((speed) => {
      const aig = new Aig(129);
      const [a, b, carry] = [word(0, 64), word(64, 64), inputLiteral(128)];
      const [sum, out] = [add(aig, a, b, carry, speed), carryOut(aig, a, b, carry, speed)];
      for (const [x, y, z, total, last] of casesOf(
        aig,
        [a, b, [carry], sum, [out]].map((bits) => ({ bits })),
      ))
        assert.deepEqual([total, last], [x + y + z, (x + y + z) >> 64n]);
      return depthOf(aig, sum);
    });
    assert.ok(
      depths.every((depth, k) => k === 0 || depth < depths[k - 1]),
      String(depths),
    );
  });

  it('writes a graph as AIGER and reads the same back', () => {
    const aig = new Aig(200);
    const outputs = add(aig, word(0, 100), word(100, 100), 1, 2);
    const read = readAiger(writeAiger({ aig, outputs }));
    assert.deepEqual([read.aig.left, read.aig.right, read.outputs], [aig.left, aig.right, outputs]);
  });
});
