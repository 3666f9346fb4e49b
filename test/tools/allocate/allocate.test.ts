import assert from 'node:assert/strict';
import fc from 'fast-check';
import { minCutOrder } from '../../../server/src/tools/allocate/engine/min-cut';
import { analyseText, example, layOutText, problems } from '../../support/host';
import { trials } from '../../support/properties';
import { randomModule } from '../fpga/random-verilog';
import { graphOf, simulate, stimulus } from '../fpga/support';
import { figuresOf, recount } from './recount';
import { simulateGates } from './simulate';
import { allocated, allocatedAtRandom, corpus, randomGraph, run } from './support';

const ewf = corpus('dataflow/ewf');
const diffeq = corpus('dataflow/diffeq');

describe('allocation', () => {
  for (const [pipelined, multiplier, muxInputs, wires] of [
    [false, 2, 22, 32],
    [true, 1, 18, 29],
  ]) {
    it(`matches the paper's table 2 on the wave filter${pipelined ? ', pipelined' : ''}, as counted in the Verilog`, async () => {
      const { report, verilog } = await allocated(ewf, { steps: 19, pipelined, effort: 1 });
      const counted = recount(verilog);
      assert.deepEqual(counted, figuresOf(report));
      assert.deepEqual(counted.units, { adder: 2, multiplier });
      assert.ok(
        counted.registers <= 11 && counted.muxInputs <= muxInputs && counted.wires <= wires,
        JSON.stringify(counted),
      );
    });
  }

  it('is recounted by a count that sees one more wire', async () => {
    const { verilog } = await allocated(diffeq);
    const planted = recount(verilog.replace(/(assign r\d_in = \w+);/, '$1 | in_x;'));
    assert.deepEqual([planted.muxInputs - 2, planted.wires - 1], [recount(verilog).muxInputs, recount(verilog).wires]);
  });

  it('reports what it writes, and keeps to its units and registers, on random graphs', async () => {
    for (let seed = 1; seed <= 15; seed++) {
      const { report, verilog } = await allocatedAtRandom(randomGraph(seed, { operations: 2 * seed }), seed);
      assert.deepEqual(recount(verilog), figuresOf(report), `seed ${seed}`);
      const booked = report.lifetimes.flatMap(({ register, step, lastStep }) =>
        Array.from({ length: lastStep - step + 1 }, (_, k) => `${register} ${step + k}`),
      );
      assert.equal(new Set(booked).size, booked.length);
      assert.ok(report.operations.every(({ step, lastStep }) => step >= 1 && lastStep <= report.steps));
    }
  });

  it('needs the fewest units known for the wave filter', async () => {
    for (const [steps, adder, multiplier] of [
      [17, 3, 3],
      [18, 2, 2],
      [21, 2, 1],
      [28, 1, 1],
    ])
      assert.deepEqual(
        (await allocated(ewf, { steps, effort: 0 })).report.units,
        { adder, multiplier },
        `${steps} steps`,
      );
  });

  it('improves on the first binding, and heeds the weights of the floorplan', async () => {
    const figures = async (effort, tracks, longestWire) =>
      (await allocated(ewf, { steps: 19, effort, weights: { tracks, longestWire } })).report;
    const [first, plain, heavy] = [await figures(0, 0, 0), await figures(0.2, 0, 0), await figures(0.2, 10, 10)];
    assert.ok(plain.muxInputs < 0.7 * first.muxInputs);
    assert.ok(heavy.tracks + heavy.longestWire < plain.tracks + plain.longestWire);
  });

  it('measures wires by the sizes, and shortens the critical ones first', async () => {
    const text = 'module m(input [7:0] a, b, output [7:0] y); assign y = a * b; endmodule';
    assert.equal(
      (await allocated(text, { units: { multiplier: { size: 6 } }, registerSize: 2 })).report.longestWire,
      4,
    );
    const farthestFromMultipliers = async (critical) => {
      const { floorplan, operations } = (await allocated(ewf, { steps: 19, effort: 0.1, weights: { critical } }))
        .report;
      const spans = operations
        .filter(({ operator }) => operator === '*')
        .flatMap(({ unit, registers }) =>
          registers.map((name) => Math.abs(floorplan.indexOf(name) - floorplan.indexOf(unit))),
        );
      return Math.max(...spans);
    };
    assert.ok((await farthestFromMultipliers(10)) < (await farthestFromMultipliers(1)));
  });

  it('keeps to a limit on registers, or says what it needs', async () => {
    assert.equal((await allocated(ewf, { steps: 19, registers: 9 })).report.registers, 9);
    assert.deepEqual(problems(await run(ewf, { steps: 19, registers: 6 })), ['3 allocate/registers']);
  });

  it('gives the same bytes for the same seed', async () => {
    const [a, b, other] = await Promise.all([1, 1, 2].map((seed) => allocated(ewf, {}, { seed })));
    assert.equal(a.gates, b.gates);
    assert.notEqual(a.gates, other.gates);
  });

  it('finds the order of a chain by min-cut', () => {
    const chain = [3, 6, 0, 5, 2, 7, 1, 4];
    const order = minCutOrder(
      chain.slice(1).map((block, k) => [chain[k], block]),
      [0, 1, 2, 3, 4, 5, 6, 7],
    );
    assert.deepEqual(order[0] === 3 ? order : order.reverse(), chain);
  });
});

describe('the gate-level datapath', () => {
  async function check(text, seed) {
    const { gates, report } = await allocatedAtRandom(text, seed);
    const graph = await graphOf(text);
    const vectors = stimulus(graph, 10, seed);
    assert.deepEqual(await simulateGates(gates, report, graph, vectors), simulate(graph, vectors), text);
  }

  it('has the property of computing what random modules do', () =>
    fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat()), async (seed) => {
        await check(randomModule(seed, { outputs: 3, depth: 2, widest: 7 }), seed);
        await check(randomGraph(seed, { operations: 10, width: 6 }), seed);
      }),
      trials(6),
    ));

  it('carries state that is swapped, shifted, shared, constant or a plain input', async () => {
    await check(
      `module m(input clk, input [3:0] x, output reg [3:0] a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7, output [9:0] y);
        assign y = {x, 2'b10, a};
        always @(posedge clk) begin a <= b; b <= a; c <= {c[2:0], x[3]}; d <= x; e <= x; f <= 9; g <= g; end
      endmodule`,
      3,
    );
    await check(
      'module m(input clk, a, b, output reg q = 1, output y); assign y = a * b + q; always @(posedge clk) q <= q ^ (a < b); endmodule',
      1,
    );
  });

  it('gives way to ports that have its own names', async () => {
    const text = `module \\a.b (input clock, start, clk, input [3:0] r1, control1, \\x+y , __proto__, output [3:0] done, slice0, output reg [3:0] adder1_carry = 1);
      assign done = start ? r1 + control1 : \\x+y ; assign slice0 = __proto__ - clk;
      always @(negedge clock) adder1_carry <= adder1_carry + done; endmodule`;
    assert.deepEqual((await allocated(text)).report.handshake, {
      clock: 'clock',
      reset: 'reset',
      start: 'start_',
      ready: 'ready',
      done: 'done_',
    });
    await check(text, 3);
  });

  it('has slices that extraction finds, bit by bit', async () => {
    const analysis = await analyseText((await allocated(diffeq)).gates.replace(/.*allow irregular.*/, ''));
    const { netlist, regularity } = analysis.design;
    const inSlices = netlist.cellNames.flatMap((name, cell) =>
      /^slice\d/.test(name) ? [[Number.parseInt(name.slice(5)), regularity.cellSlices[cell]]] : [],
    );
    assert.ok(inSlices.length > 300 && inSlices.every(([bit, slice]) => bit === slice));
    assert.deepEqual(problems(analysis), []);
  });

  it('allows irregular slices only where something makes them differ', async () => {
    const firstLine = async (value) =>
      (await allocated(`module m(input [7:0] a, b, c, output [7:0] y); assign y = ${value}; endmodule`)).gates.split(
        '\n',
      )[0];
    assert.doesNotMatch(await firstLine('(a + b) ^ c'), /irregular/);
    assert.match(
      await firstLine("a * b + (c >> 1) + 8'd5"),
      /allow irregular \(constants, moved bits and multipliers /,
    );
  });

  it('is laid out with no fault and no warning', async () => {
    const { gates } = await allocated(example('allocate/biquad.v'), { steps: 9 }, { parameters: { W: 6 } });
    const { analysis, result } = await layOutText(gates);
    assert.ok(result);
    assert.deepEqual(problems(analysis), []);
  });
});
