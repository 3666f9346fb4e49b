import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { operatorCount } from '../../../server/src/frontend/dataflow/dataflow';
import { inspectDataflows, loadDataflow } from '../../../server/src/tools/job/word-level';
import { hostWith, problems, ROOT } from '../../support/host';
import { ODDITIES } from './oddities';
import { Simulation } from './simulation';
import { graphOf, KERNELS, requestFor } from './support';

const load = (text, overrides = {}, others = {}) =>
  loadDataflow(requestFor(overrides), hostWith({ 'design.v': text, ...others }));
const inspect = (text) => inspectDataflows(requestFor(), hostWith({ 'design.v': text }));

/** Each line that should get an error ends in `//! code`, and no other may get one. */
async function check(text: string) {
  const marked = text.split('\n').flatMap(
    (line, k) =>
      /\/\/! (.*)/
        .exec(line)
        ?.slice(1)
        .map((code) => `${k + 1} ${code}`) ?? [],
  );
  const loaded = await load(text);
  assert.deepEqual(problems(loaded), marked);
  assert.equal(loaded.graph, undefined);
}

const moduleWith = (body) => `module m(input [7:0] a, b, output logic [7:0] y);\n${body}\nendmodule`;

async function valueOf(body: string, a = 0n, b = 0n) {
  return new Simulation(await graphOf(moduleWith(body))).settle(new Map(Object.entries({ a, b }))).get('y');
}

describe('word-level Verilog', () => {
  it("follows the standard's width and sign rules", async () => {
    // With a = 4'b1100 and s = 4'sb1100, into 8 bits.
    const expected = {
      'a + a': 24n,
      '{a + a}': 8n,
      's + s': 248n,
      's + a': 24n,
      's >>> 1': 254n,
      "(s >>> 1) + 1'b0": 6n,
      's[3:0] >>> 1': 6n,
      '~a': 243n,
      '&a[3:2] + 1': 2n,
      's < 0': 1n,
      "s < 4'd0": 0n,
      '$signed(a) * 3': 244n,
      "a[0] ? 4'd1 : s": 12n,
      "-4'd1 == 15": 0n,
      "'1": 255n,
      'a / 4 + a % 8 + a ** 2': 151n,
    };
    for (const [expression, value] of Object.entries(expected)) {
      const graph = await graphOf(
        `module m(input [3:0] a, input signed [3:0] s, output [7:0] y); assign y = ${expression}; endmodule`,
      );
      assert.equal(
        new Simulation(graph).settle(new Map(Object.entries({ a: 12n, s: 12n }))).get('y'),
        value,
        expression,
      );
    }
  });

  it('keeps one node for each operator, no wider than needed, with its place and name', async () => {
    const { nodes } = await graphOf(readFileSync(join(ROOT, 'test/corpus/dataflow/diffeq.v'), 'utf8'));
    assert.equal(nodes.filter(({ operator }) => operator === 'multiply').length, 6);
    const { name, source } = nodes.find(({ operator }) => operator === 'less');
    assert.deepEqual([name, source.line, source.column, source.endColumn], ['more', 6, 17, 27]);
    const narrow = await graphOf(KERNELS[0].text, { W: 8 });
    assert.equal(Math.max(...narrow.nodes.map(({ width }) => width)), 8);
  });

  it('finds clocks, enables, resets and initial values', async () => {
    const { registers, nodes } = await graphOf(`
      module m(input clk, rst_n, clear, en, input [3:0] d, output reg [3:0] p = 5, q);
        always @(negedge clk or negedge rst_n) if (!rst_n) p <= 9; else if (en) p <= d;
        always @(posedge clk) if (clear) q <= 3; else q <= d;
      endmodule`);
    const facts = registers.map(({ name, edge, enable, reset, initial, next }) => [
      name,
      edge,
      nodes[enable]?.name,
      reset.value,
      reset.asynchronous,
      initial,
      nodes[next].name,
    ]);
    assert.deepEqual(facts, [
      ['p', 'falling', 'en', 9n, true, 5n, 'd'],
      ['q', 'rising', undefined, 3n, false, undefined, 'd'],
    ]);
  });

  it('reports each construct outside the subset on its line', () =>
    check(`module m(input clk, input [7:0] a, b, output reg [7:0] y, output [7:0] p, q, r);
      assign p = a / b; //! dataflow/unsupported
      assign q = a[0] ? b : 8'bz; //! dataflow/unsupported
      assign r = a[8]; //! netlist/index
      other u(.a(a)); //! dataflow/unsupported
      other v(.a(b));
      localparam ANY = 2'b1x;
      always @* casex (a) ANY: y = 1; endcase //! dataflow/unsupported
      word_t w; //! dataflow/unsupported
      real gain; //! dataflow/unsupported
      always #5 y = 0; //! dataflow/unsupported
      always @(posedge clk)
        while (a) y <= 1; //! dataflow/unsupported
      always @(posedge clk)
        for (y = 0; y < a; y = y + 1); //! dataflow/unsupported
      always @(posedge clk) begin
        y <= $random; //! dataflow/unsupported
      end
    endmodule`));

  it('reports latches, loops, and missing or double drivers', async () => {
    const around = (body) => `module m(input en, input [3:0] a, output reg [3:0] y);\n${body}\nendmodule`;
    await check(around('always @* if (en) y = a; //! dataflow/latch'));
    await check(around('always @* case (a[1:0]) 0, 1: y = 1; 2: y = 2; endcase //! dataflow/latch'));
    await check(around('wire [3:0] w = w + a; always @* y = w; //! dataflow/loop'));
    await check(around('wire [3:0] w; always @* y = w; //! netlist/undriven'));
    await check(around('always @* y = a;\nalways @* y[0] = en; //! netlist/multiple-drivers'));
    await check(around('always @* y = missing; //! netlist/undeclared'));
  });

  it('stops endless loops and recursion', async () => {
    await check(
      'module m(output reg y); integer i;\nalways @* for (i = 0; i < 1; i = i) y = 0; //! file/limit\nendmodule',
    );
    await check(
      'module m(input a, output y);\nfunction f(input x); f = f(x); endfunction //! dataflow/unsupported\nassign y = f(a); endmodule',
    );
  });

  it('takes parameters from the request and from slicewright.json', async () => {
    const [{ text }] = KERNELS;
    const stored = { 'slicewright.json': '{"parameters": {"W": "4\'d12", "OTHER": 1}}' };
    assert.deepEqual((await load(text, {}, stored)).graph.parameters, [{ name: 'W', value: 12n }]);
    assert.deepEqual(problems(await load(text, { parameters: { WIDTH: '8' } })), ['2 dataflow/parameter']);
    assert.deepEqual(problems(await load(text, { parameters: { W: 'wide' } })), ['1 dataflow/parameter']);
  });

  it('gives ordinary RTL only hints, and test benches nothing', async () => {
    const { graphs, diagnostics } =
      await inspect(`module good(input [3:0] a, output [3:0] y); assign y = a + 1; endmodule
      module rtl(input [3:0] a, b, output [3:0] y); assign y = a / b; endmodule
      module bench; reg clk = 0; always #5 clk = ~clk; endmodule`);
    assert.deepEqual(
      graphs.map(({ name }) => name),
      ['good'],
    );
    assert.deepEqual(
      diagnostics.all.map(({ line, severity }) => `${line} ${severity}`),
      ['2 hint'],
    );
  });

  it('reads a file once for two tools, and again when it changes', async () => {
    const first = await inspect(KERNELS[0].text);
    assert.equal(await inspect(KERNELS[0].text), first);
    assert.equal((await inspect(KERNELS[1].text)).graphs[0].name, 'hash');
  });

  it('takes a case as complete only at the width of its labels', async () => {
    const body = (subject) =>
      `always @* begin y = 9; case (${subject}) 0: y = 1; 1: y = 2; 2: y = 3; 3: y = 4; endcase end`;
    const values = [];
    for (const subject of ['a[1:0] + b[1:0]', '~a[1:0]', 'a[1:0] & b[1:0]'])
      values.push(await valueOf(body(subject), 3n, 3n));
    assert.deepEqual(values, [9n, 9n, 4n]);
  });

  it('reads casts, parameters without a keyword, and automatic variables', async () => {
    assert.equal(await valueOf("localparam W = 4; assign y = {W'(a + b), 2'(a)} + int'(b);", 9n, 9n), 18n);
    assert.equal(await valueOf("localparam W = 2; assign y = (W + 1)'($signed(a));", 6n), 254n);
    assert.equal(await valueOf("assign y = 'shFFFF_FFFF < 0;"), 1n);
    assert.equal(
      await valueOf(
        'function automatic [7:0] \\f+ (input [7:0] x); int n = 3; return x + n; endfunction assign y = \\f+ (a);',
        4n,
      ),
      7n,
    );
    const { parameters } = await graphOf(
      'module m #(W = 2, parameter int A = -1, bit B = 3, localparam C = 4, int D = 5) (input a, output y); assign y = a + D; endmodule',
    );
    assert.deepEqual(
      parameters.map(({ name, value }) => `${name}=${value}`),
      ['W=2', 'A=-1', 'B=1'],
    );
  });

  it("keeps each generate branch's functions, and a block's own registers", async () => {
    const branch = (sign) => `begin function [7:0] f(input [7:0] x); f = x ${sign} 1; endfunction assign y = f(a); end`;
    assert.equal(await valueOf(`if (1) ${branch('+')} else ${branch('-')}`, 5n), 6n);
    const { registers } = await graphOf(ODDITIES['asynchronous resets in other forms']);
    assert.deepEqual(registers.map(({ name, reset }) => `${name}=${reset?.value}`).sort(), [
      'n=3',
      'p=0',
      'q=2',
      'r=9',
      's=undefined',
    ]);
  });

  it('gives a port of any type its initial value', async () => {
    const { registers } = await graphOf(
      'module m(input clk, output integer y = 3); always @(posedge clk) y <= y + 1; endmodule',
    );
    assert.equal(registers[0].initial, 3n);
  });

  it('takes the width of an arm that a constant rules out', async () => {
    const three = 'function integer f(input integer n); f = n + 2; endfunction';
    assert.equal(await valueOf(`${three} assign y = {1'b1, 0 ? a[f(1):0] : b[0]};`), 16n);
  });

  it('refuses what it would get wrong', async () => {
    for (const [code, body] of [
      [
        'dataflow/unsupported',
        'reg n; function f(input x); begin n = x; f = x; end endfunction always @* y = a ? f(b) : n;',
      ],
      ['dataflow/unsupported', "localparam [7:0] T [0:1] = {8'd3, 8'd4}; assign y = T[a];"],
      ['dataflow/unsupported', 'function f(input x, z); f = x; endfunction assign y = f(.z(a), .x(b));'],
      ['dataflow/unsupported', 'always @(posedge a or negedge b) if (b) y <= 0; else y <= y + 1;'],
      ['dataflow/latch', 'function f(input x); if (x) f = 1; endfunction assign y = f(a);'],
      ['netlist/duplicate', 'localparam N = 1, N = 2; assign y = a + N;'],
      ['verilog/syntax', 'always @* begin y = a; break; end'],
    ])
      await check(moduleWith(`${body} //! ${code}`));
    await check(
      'module m(a, y); input [7:0] a; output [7:0] y;\nreg [3:0] y; //! netlist/duplicate\nalways @* y = a; endmodule',
    );
  });

  it('makes one operator or two for each arm of a long chain, a wide loop or a decoder', async () => {
    const each = (line) => Array.from({ length: 300 }, (_, i) => line(i)).join(' ');
    for (const [most, body] of [
      [600, `always @* ${each((i) => `if ({a, b} == ${i}) y = b; else`)} y = a;`],
      [
        301,
        'reg [299:0] w; integer i; always @* begin w = 0; for (i = 0; i < 300; i++) if (a[i % 8]) w[i] = b; y = ^w; end',
      ],
      [
        301,
        `reg ${each((i) => `r${i},`)} r; always @(posedge a) case ({a, b}) ${each((i) => `${i}: r${i} <= b;`)} endcase assign y = ^{${each((i) => `r${i},`)} a};`,
      ],
    ])
      assert.ok(operatorCount(await graphOf(moduleWith(body))) <= most, body.slice(0, 60));
  });

  it('refuses deep recursion and too many bits', async () => {
    for (const body of [`f = ${'a['.repeat(60)}f(x)${']'.repeat(60)};`, 'reg [f(x):0] r; f = 1;'])
      await check(moduleWith(`function f(input x); ${body} endfunction assign y = f(a); //! dataflow/unsupported`));
    const nested = `${'~('.repeat(40)}f(x)${')'.repeat(40)}`;
    await check(
      moduleWith(`function f(input x); f = ${nested}; endfunction assign y = f(a); //! dataflow/unsupported`),
    );
    await check(
      'module m(input [4095:0] a, output reg [4095:0] y); //! file/limit\nalways @* begin y = a; repeat (3000) y = y + a; end endmodule',
    );
  });
});
