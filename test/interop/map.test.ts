import assert from 'node:assert/strict';
import fc from 'fast-check';
import { writeIce40 } from '../../server/src/tools/fpga/write/ice40';
import { writeLuts } from '../../server/src/tools/fpga/write/luts';
import { geometricMean } from '../bench/measure';
import { trials } from '../support/properties';
import { icarus, ICE40_CELLS } from '../tools/fpga/icarus';
import { peer, route } from '../tools/fpga/nextpnr';
import { ODDITIES } from '../tools/fpga/oddities';
import { randomModule } from '../tools/fpga/random-verilog';
import { assertSameRows, graphOf, KERNELS, mapped, simulate, stimulus } from '../tools/fpga/support';

/** The source, its graph and each target's output all give the same outputs. */
async function check(text, parameters = {}) {
  const graph = await graphOf(text, parameters);
  const vectors = stimulus(graph, 40);
  const expected = icarus(text, graph, vectors, { parameters });
  assertSameRows(simulate(graph, vectors), expected, `the graph of\n${text}`);
  for (const target of ['ice40', 'xc4000', 'garp']) {
    const mapping = mapped(graph, { target });
    const [written, flags] = target === 'ice40' ? [writeIce40(mapping), ICE40_CELLS] : [writeLuts(mapping), []];
    assertSameRows(
      icarus(written, graph, vectors, { parameters, flags, latency: mapping.pipeline?.latency }),
      expected,
      `${target} for\n${text}`,
    );
  }
}

describe('mapped datapaths in Icarus Verilog', () => {
  KERNELS.forEach(({ name, text }, i) => {
    for (const W of i < 3 ? [8, 32] : [13])
      it(`${name} at ${W} bits behaves as its source does`, () => check(text, { W }));
  });
  for (const [name, text] of Object.entries(ODDITIES)) it(`${name} behave as their source does`, () => check(text));

  it('random modules have the property of behaving as their sources do', () =>
    fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat()), (seed) => check(randomModule(seed))),
      trials(12),
    ));
});

describe('mapped datapaths in nextpnr', () => {
  it('routes the kernels as placed, in no more cells than synth_ice40 and at least 5% faster', async () => {
    const pairs = [];
    for (const { name, text } of KERNELS.slice(0, 3))
      pairs.push([route(writeIce40(mapped(await graphOf(text, { W: 32 })))), peer(text, name, 32)]);
    const ratio = (figure) => geometricMean(pairs.map(([ours, theirs]) => ours[figure] / theirs[figure]));
    assert.ok(ratio('cells') <= 1 && ratio('megahertz') >= 1.05, `${ratio('cells')} ${ratio('megahertz')}`);
  });

  it('routes chains that start alike, and random modules with many control sets', async () => {
    // nextpnr 0.4 cannot write a port with negative indexes.
    const texts = [1, 2].map((seed) => randomModule(seed, { lowest: 0 }));
    for (const text of [ODDITIES['many chains that start alike'], ...texts])
      route(writeIce40(mapped(await graphOf(text))));
  });

  it('refuses two cells in one place', async () => {
    const written = writeIce40(mapped(await graphOf(KERNELS[0].text, { W: 8 })));
    assert.throws(() => route(written.replaceAll('lc1"', 'lc0"')), /ERROR/);
  });
});
