import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { groupBy } from '../../../server/src/base/collections';
import { silent } from '../../../server/src/base/progress';
import { tool } from '../../../server/src/tools/fpga/job/tool';
import { fitsOneTile } from '../../../server/src/tools/fpga/place/cells';
import { analyse, arcsOf } from '../../../server/src/tools/fpga/place/timing';
import { example, hostWith, problems, scratch, slicewright } from '../../support/host';
import { trials } from '../../support/properties';
import { ODDITIES } from './oddities';
import { longModule, randomModule } from './random-verilog';
import {
  asPoweredUp,
  assertSameRows,
  graphOf,
  KERNELS,
  mapped,
  requestFor,
  simulate,
  simulateCells,
  stimulus,
} from './support';

const VARIANTS = [{}, { goal: 'area', duplicate: 5 }, { compound: false }, { target: 'xc4000' }, { target: 'garp' }];
const TRACKER = example('map/tracker.v');
const contextOf = (text) => ({ host: hostWith({ 'design.v': text }), progress: silent });
const run = (text, map = {}) => tool.run(requestFor({ map }), contextOf(text));

/** The cells compute what the graph does, read only what is placed, never share a place, and on Garp no path is longer than a cycle. */
async function check(text, parameters?) {
  const graph = await graphOf(text, parameters);
  const vectors = stimulus(graph, 16);
  for (const options of VARIANTS) {
    const mapping = mapped(graph, options);
    const { cells, netlist, target, pipeline } = mapping;
    const about = `${JSON.stringify(options)}\n${text}`;
    assertSameRows(simulateCells(mapping, vectors), simulate(asPoweredUp(mapping), vectors), about);
    assert.equal(new Set(cells.map(({ x, y, z }) => `${x} ${y} ${z}`)).size, cells.length, about);
    for (const tile of groupBy(cells, ({ x, y }) => `${x} ${y}`).values()) assert.ok(fitsOneTile(tile, target), about);
    const carries = netlist.gates.filter(({ kind }) => kind === 'carry' && target.device);
    assert.ok(
      carries.every(({ inputs: [a, b] }) => a !== b || a <= 1),
      `one net on both pins of a carry\n${about}`,
    );
    const isPlaced = (net) => mapping.cellOf[net] || /^(constant|input)$/.test(netlist.gates[net].kind);
    assert.ok(
      netlist.gates.every(({ inputs }, net) => !mapping.cellOf[net] || inputs.every(isPlaced)),
      about,
    );
    if (pipeline)
      assert.ok(
        pipeline.latency >= 1 && analyse(netlist, arcsOf(netlist, mapping, target), target, true).delay <= target.cycle,
        about,
      );
  }
}

describe('mapping', () => {
  for (const { name, text } of KERNELS) it(`keeps the behaviour of ${name}`, () => check(text, { W: 11 }));
  for (const [name, text] of Object.entries(ODDITIES)) it(`keeps the behaviour of ${name}`, () => check(text));

  it('has the property of keeping the behaviour of random modules', () =>
    fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat()), (seed) => check(randomModule(seed))),
      trials(10),
    ));

  it('is caught out by a wrong table', async () => {
    const graph = await graphOf(KERNELS[0].text);
    const mapping = mapped(graph);
    const vectors = stimulus(graph, 16);
    mapping.netlist.gates[mapping.netlist.flops.at(-2).data].table ^= 0xffff;
    assert.throws(() => assertSameRows(simulateCells(mapping, vectors), simulate(graph, vectors), ''));
  });

  it('stores a register inverted only if it has no initial value', async () => {
    const cellsWith = async (initial) =>
      mapped(
        await graphOf(`module m(input clk, input [7:0] p, q, output reg [7:0] y); reg [7:0] a ${initial}, b ${initial};
        always @(posedge clk) {a, b, y} <= {p, q, a - b}; endmodule`),
      ).cells.length;
    assert.deepEqual([await cellsWith(''), await cellsWith('= 0')], [24, 31]);
  });
});

describe('the map job', () => {
  it('offers a lens, and a hover on each operator', async () => {
    const { lenses, hovers } = (await tool.inspect(requestFor(), contextOf(TRACKER))).annotations;
    assert.deepEqual(
      lenses.map(({ range, target }) => [range.line, target.subject]),
      [[2, 'tracker']],
    );
    const textOf = ({ line, column, endColumn }) => TRACKER.split('\n')[line - 1].slice(column - 1, endColumn - 1);
    const at = (text) => hovers.find(({ range }) => textOf(range) === text);
    for (const text of ['x > level', 'x - level', 'level - x', 'gap > most', 'level + step', 'level - step'])
      assert.match(at(text).lines.join('\n'), /^Column \d+.*\nArrival [\d.]+ ns\nSlack [\d.]+ ns/, text);
    assert.match(at('level + step').title, /^Module \d+ \(level\): add \+ register$/);
    assert.match(at('level + step').lines[2], /critical/);
  });

  it('draws every cell with its source, and the critical path', async () => {
    const { product, report } = await run(TRACKER);
    const [{ objects }] = product.scenes();
    const cells = objects.filter(({ kind }) => kind === 'cell');
    assert.equal(cells.length, report.cells);
    assert.ok(cells.every(({ source }) => source.line > 1));
    assert.equal(objects.at(-1).lines[0].length / 2, cells.filter(({ critical }) => critical).length);
  });

  it('draws and tells of RAM and multiplier blocks, and says when the RAM blocks run out', async () => {
    const text = (words) => `module m(input clk, we, input [15:0] a, output reg [15:0] q, output [15:0] y);
      reg [15:0] w [0:${words - 1}];
      always @(posedge clk) if (we) w[a] <= a; else q <= w[a];
      assign y = q * a; endmodule`;
    const request = requestFor({ map: { target: 'up5k' } });
    const { hovers } = (await tool.inspect(request, contextOf(text(32)))).annotations;
    const drawn = (await tool.run(request, contextOf(text(32)))).product.scenes()[0].objects;
    const blocks = (all) => all.filter(([name]) => name.includes(' block')).sort();
    const expected = [
      ['Multiplier block', 4],
      ['RAM block (w)', 2],
    ];
    assert.deepEqual(blocks(hovers.map(({ title, range }) => [title, range.line])), expected);
    assert.deepEqual(blocks(drawn.map(({ name, source }) => [name, source?.line])), expected);
    const large = await run(text(16_384));
    assert.match(large.diagnostics.all[0].message, /needs 64 RAM blocks, and the HX8K has 32/);
    assert.doesNotMatch(large.product.writers['.v'](), /BEL/);
  });

  it('points out a register that wakes up as all ones', async () => {
    const told = async (initial) => {
      const { diagnostics } = await run(`module m(input clk, input [7:0] p, q, output reg [7:0] y);
        reg [7:0] a ${initial}, b ${initial}; always @(posedge clk) {a, b, y} <= {p, q, a - b}; endmodule`);
      return diagnostics.all.map(({ line, code }) => `${line} ${code}`);
    };
    assert.deepEqual([await told(''), await told('= 0')], [['2 fpga/starts-high'], []]);
  });

  it('says what cannot be met', async () => {
    assert.deepEqual(problems(await run(TRACKER, { maxDelay: 2 })), ['2 fpga/too-slow']);
    const twoClocks =
      'module m(input c, k, d, output reg p, q); always @(posedge c) p <= d; always @(negedge k) q <= p; endmodule';
    assert.deepEqual(
      [problems(await run(twoClocks)), problems(await run(twoClocks, { target: 'garp' }))],
      [[], ['1 fpga/clocks']],
    );
    const product = 'module m(input [1023:0] a, b, output [1023:0] y); assign y = a * b; endmodule';
    assert.deepEqual(problems(await run(product)), ['1 file/limit']);
    const large = await run(longModule(1600));
    assert.deepEqual(problems(large), ['1 fpga/too-large']);
    assert.doesNotMatch(large.product.writers['.v'](), /BEL/);
  });

  it('writes the same bytes from the command line each time, and nothing after an error', () => {
    const folder = scratch();
    const [first, second] = ['a.v', 'b.v'].map((name) => {
      const { stdout, status } = slicewright([
        'map',
        'examples/map/tracker.v',
        '--set',
        'W=9',
        '--json',
        '-o',
        join(folder, name),
      ]);
      assert.deepEqual([status, JSON.parse(stdout).flipFlops], [0, 36]);
      return readFileSync(join(folder, name), 'utf8');
    });
    assert.equal(first, second);
    for (const text of ['', TRACKER.slice(0, 300), '.subckt inv a y']) {
      writeFileSync(join(folder, 'bad.v'), text);
      const { status, stderr } = slicewright(['map', 'bad.v', '-o', 'out.v'], folder);
      assert.deepEqual([status, existsSync(join(folder, 'out.v'))], [1, false]);
      assert.match(stderr, /^bad\.v:\d+:\d+: error: /);
    }
  });
});
