import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { example, ROOT, scratch } from '../support/host';
import { describeShared, OSU, report, SHARED } from '../support/tools';
import { runBench, runDatapath } from '../tools/allocate/icarus';
import { allocated, allocatedAtRandom, corpus, randomGraph } from '../tools/allocate/support';
import { icarus } from '../tools/fpga/icarus';
import { randomModule } from '../tools/fpga/random-verilog';
import { assertSameRows, graphOf, stimulus } from '../tools/fpga/support';

/** Both forms against the source, all three in Icarus Verilog. The gates are slow, and get a share of the iterations. */
async function compare(source: string, { verilog, gates, report: figures }, iterations: number) {
  const graph = await graphOf(source);
  const vectors = stimulus(graph, iterations);
  const expected = icarus(source, graph, vectors);
  assertSameRows(runDatapath(verilog, figures, graph, vectors), expected, source);
  const few = Math.max(8, iterations / 20);
  assertSameRows(runDatapath(gates, figures, graph, vectors.slice(0, few)), expected.slice(0, few), source);
}

describe('allocated datapaths in Icarus Verilog', () => {
  for (const [name, settings] of [
    ['ewf', { steps: 19, effort: 1 }],
    ['ewf', { steps: 19, effort: 1, pipelined: true }],
    ['diffeq', {}],
    ['diffeq', { period: 4 }],
    ['diffeq', { steps: 8, pipelined: true }],
  ]) {
    it(`compute ${name} with ${JSON.stringify(settings)}`, async () => {
      const source = corpus(`dataflow/${name}`);
      await compare(source, await allocated(source, settings), 500);
    });
  }

  it("have about the area in OSU's cells that was estimated", () => {
    const [written, library] = [join(scratch(), 'x.v'), OSU.slice(2)];
    const estimate = report(
      'allocate',
      'examples/allocate/diffeq.v',
      ...library,
      '--steps',
      '13',
      '--effort',
      '0.1',
      '-o',
      written,
    );
    const ratio = estimate.cellArea / report('synth', written, ...library).cellArea;
    assert.ok(ratio > 0.8 && ratio < 1.25, String(ratio));
  });

  it('compute the other kernels', async () => {
    const names = [
      'dataflow/caps',
      'dataflow/hash',
      'dataflow/sad',
      ...['alu', 'barrel', 'clamp', 'gcd', 'timer'].map((name) => `kernels/${name}`),
    ];
    for (const [seed, name] of names.entries())
      await compare(corpus(name), await allocatedAtRandom(corpus(name), seed), 60);
  });

  it('compute seeded random graphs and modules (long)', async () => {
    for (let seed = 1; seed <= 10; seed++) {
      for (const source of [randomGraph(seed, { operations: 3 * seed }), randomModule(seed, { outputs: 4, depth: 2 })])
        await compare(source, await allocatedAtRandom(source, seed), 60);
    }
  });

  it('fail the comparison with a select on the wrong step', async () => {
    const source = corpus('dataflow/diffeq');
    const result = await allocated(source);
    const verilog = result.verilog.replace(/(assign control\d+ = )step1\b/, '$1step3');
    await assert.rejects(compare(source, { ...result, verilog }, 10), /should be/);
  });

  it('compute what a DOT graph draws', async () => {
    const source = `module butterfly(input [15:0] ar, ai, br, bi, wr, wi, output [15:0] pr, pi, qr, qi);
      wire [15:0] tr = wr * br - wi * bi, ti = wr * bi + wi * br;
      assign pr = ar + tr, pi = ai + ti, qr = ar - tr, qi = ai - ti; endmodule`;
    await compare(source, await allocated(example('allocate/butterfly.dot'), { steps: 7 }), 50);
  });

  it('load and store through a memory port', async () => {
    const graph = `digraph bump { at [label=input]; five [label=5]; old [label=load]; sum [label=add]; put [label=store]; again [label=load];
      at -> old; {old five} -> sum; {at sum} -> put; {at put} -> again }`;
    const { verilog, gates } = await allocated(graph, { width: 8 });
    const bench = `module bench; reg clk = 0, reset = 1, start = 0; reg [7:0] words [0:255];
      wire [7:0] address, data, again; wire write;
      bump_datapath dut(.clk(clk), .reset(reset), .start(start), .at(8'd7), .again(again), .memory1_address(address),
        .memory1_read_data(words[address]), .memory1_write_data(data), .memory1_write(write));
      always #1 clk = !clk;
      always @(posedge clk) if (write) words[address] <= data;
      initial begin words[7] = 30; #2 reset = 0; start = 1; #20 $display("%0d %0d", words[7], again); $finish; end endmodule`;
    for (const text of [verilog, gates]) assert.deepEqual(runBench(bench, text), ['40 40']);
  });
});

describe('from formula to layout', () => {
  it('takes two commands for diffeq', () => {
    const gates = join(scratch(), 'diffeq.gates.v');
    report('allocate', join(ROOT, 'test/corpus/dataflow/diffeq.v'), '-o', gates);
    const { faults, routed, diagnostics, datapaths } = report('layout', gates);
    assert.deepEqual([faults, routed, datapaths[0].slices], [0, true, 16]);
    assert.deepEqual(
      diagnostics.filter(({ severity }) => severity === 'warning'),
      [],
    );
  });
});

describeShared('the ExPRESS graphs', () => {
  it('all allocate, with every operation, as Verilog that compiles', async () => {
    const folder = join(SHARED, 'public/dfg');
    for (const name of readdirSync(folder)) {
      const text = readFileSync(join(folder, name), 'utf8');
      const { report: figures, verilog } = await allocated(text);
      assert.equal(figures.operations.length, text.match(/label = (?!imp|exp)/g).length, name);
      assert.deepEqual(runBench('module bench; initial $display("read"); endmodule', verilog), ['read']);
    }
  });
});
