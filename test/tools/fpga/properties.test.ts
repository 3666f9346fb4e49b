import assert from 'node:assert/strict';
import fc from 'fast-check';
import { silent } from '../../../server/src/base/progress';
import { tool as allocate } from '../../../server/src/tools/allocate/job/tool';
import { tool as map } from '../../../server/src/tools/fpga/job/tool';
import { example, hostWith } from '../../support/host';
import { mutated, trials } from '../../support/properties';
import { ODDITIES } from './oddities';
import { randomJumps } from './random-jumps';
import { graphOf, KERNELS, requestFor, simulate, stimulus } from './support';

const SAMPLES = [
  ...KERNELS.map(({ text }) => text.replace(/W = \d+/, 'W = 6')),
  ...Object.values(ODDITIES).filter((text) => !text.includes('299')),
];

function run(tool, text) {
  const request = requestFor({ allocate: { effort: 0, sweep: false } });
  return tool.run(request, { host: hostWith({ 'design.v': text }), progress: silent });
}

describe('word-level Verilog, as a property', () => {
  it('follows break, continue and return as JavaScript does', () =>
    fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat()), async (seed) => {
        const { verilog, run: expected } = randomJumps(seed);
        const graph = await graphOf(verilog);
        const vectors = stimulus(graph, 40);
        assert.deepEqual(
          simulate(graph, vectors).map(([y]) => Number.parseInt(y, 2)),
          vectors.map((values) => expected(Number(values.get('a')), Number(values.get('b')))),
          verilog,
        );
      }),
      trials(40),
    ));

  it('gives a result or an error for any mutation, from both tools', () =>
    fc.assert(
      fc.asyncProperty(fc.oneof(...SAMPLES.map(mutated)), async (text) => {
        for (const tool of [map, allocate]) {
          const { product, diagnostics } = await run(tool, text);
          assert.equal(product === undefined, diagnostics.hasErrors);
          if (product) assert.doesNotMatch(product.writers['.v']().replace(/\\\S+/g, ''), /\bundefined\b|\[NaN/);
          product?.scenes();
          product?.hovers();
        }
      }),
      trials(100),
    ));

  it('gives a few errors for a module that is cut off anywhere', () => {
    const text = example('map/tracker.v').trimEnd();
    return fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat(text.length - 1)), async (length) => {
        const { product, diagnostics } = await run(map, text.slice(0, length));
        assert.ok(!product && diagnostics.hasErrors && diagnostics.all.length <= 3);
      }),
      trials(40),
    );
  });
});
