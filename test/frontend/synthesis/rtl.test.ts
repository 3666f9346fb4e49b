import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { Cancelled, silent } from '../../../server/src/base/progress';
import { analyse } from '../../../server/src/flow/analyse';
import { answer } from '../../../server/src/language/guides/guide';
import { inspect } from '../../../server/src/language/inspect';
import { Inspections } from '../../../server/src/language/inspections';
import { analyseText, checkMarked, example, hostWith, NOWHERE, problems } from '../../support/host';
import { censusOf, synthesised } from '../../support/rtl';
import { Simulation } from '../../tools/fpga/simulation';
import { graphOf } from '../../tools/fpga/support';

const around = (body: string) =>
  `module m (input clk, en, input [7:0] a, b, output logic [7:0] y);\n${body}\nendmodule`;
const CLOCKED = 'always @(posedge clk) y <= ';
const path = (name: string) => resolve(NOWHERE, name);

describe('reading RTL', () => {
  const faults = {
    'an inferred latch': 'always @* if (en) y = a; //! rtl/latch',
    'an initial value': `reg [7:0] count = 1; //! rtl/initial-value\n always @(posedge clk) count <= count + a; assign y = count;`,
    'a net that nothing drives': `wire [7:0] w; //! netlist/undriven\n ${CLOCKED} a + w;`,
    'two processes on one register': `reg [7:0] r; //! netlist/multiple-drivers\n always @(posedge clk) r <= a;\n always @(posedge clk) r <= b; assign y = r;`,
    'two constants on one net': `wire w; //! netlist/multiple-drivers\n assign w = 0; assign w = 1; ${CLOCKED} a + w;`,
    'a loop of gates': `wire w = a[0] | w & en; //! rtl/loop\n ${CLOCKED} w;`,
    'a name that is not declared': `${CLOCKED} a;\n assign typo = en; //! rtl/warning`,
    'a module that is nowhere': `${CLOCKED} a;\n other u (.a(a)); //! rtl/missing-module`,
    'a loop without a constant bound': `integer k;\n always @* begin y = 0;\n for (k = 0; k < a; k = k + 1) y = y + 1; //! rtl/error\n end`,
    'a port of another width': `part u (a[2:0], y); //! rtl/warning\nendmodule\nmodule part (input [7:0] a, output [7:0] y); assign y = -a;`,
    'a name that Yosys would change': `wire \\größe = en; //! rtl/unsupported\n ${CLOCKED} a;`,
    'a syntax error': `always @(posedge clk)\n y <= a + * b; //! verilog/syntax`,
    'an error that the source raises': `${CLOCKED} a;\n if (1) $error("no"); //! rtl/error`,
    'contents that are not there': `reg [7:0] rom [0:3]; ${CLOCKED} rom[a];\n initial $readmemh("absent.hex", rom); //! rtl/error`,
  };
  for (const [title, body] of Object.entries(faults))
    it(`tells of ${title}, on its line`, () => checkMarked(around(body)));

  it('does not take a shared loop counter, an always_latch or a chain through one word for a fault', () =>
    checkMarked(
      around(`integer k; logic [7:0] r, s, held; wire [8:0] carry = {a & b | (a ^ b) & carry[7:0], en};
        always @(posedge clk) for (k = 0; k < 8; k = k + 1) r[k] <= a[7 - k];
        always @(posedge clk) for (k = 0; k < 8; k = k + 1) s[k] <= b[7 - k];
        always_latch if (en) held = r + s;
        assign y = held ^ carry[8:1];`),
    ));

  it('says nothing of an initial value that a reset gives too', () =>
    checkMarked(around(`reg [7:0] count = 1; always @(posedge clk) count <= en ? 1 : count + a; assign y = count;`)));

  it('drives an inout through three-state buffers, and warns of an output that is always z', async () => {
    const { design } = await checkMarked(`module m (input clk, en, inout [1:0] bus, output reg [1:0] q,
      output open); //! rtl/warning
      assign bus = en ? q : 2'bz, open = 1'bz; always @(posedge clk) q <= bus + 1; endmodule`);
    assert.equal(design!.synthesis!.verilog.match(/sw_\w+if\d .*\.Y\(bus\[\d\]\)/g)!.length, 2);
  });

  it('refuses an undeclared name under default_nettype none', () =>
    checkMarked(`\`default_nettype none\n${around(`${CLOCKED} a;\n assign typo = en; //! netlist/undeclared`)}`));

  it('names the construct that Yosys does not read, which is only a warning where nothing is laid out', async () => {
    const text = around(`${CLOCKED} a inside {1, 2}; //! rtl/unsupported`);
    assert.match((await checkMarked(text)).diagnostics.all[0].message, /^The inside operator/);
    const { diagnostics } = await inspect(
      { files: [path('a.v')], overrides: {} },
      { host: hostWith({ 'a.v': text }), progress: silent },
    );
    assert.equal(diagnostics.hasErrors, false);
  });

  it('keeps places through includes, macros, Windows line ends and letters beyond ASCII', async () => {
    const text = `\`include "defs.vh"\r\n// größe\r\n${around('/* µ */ `LATCH //! rtl/latch').replaceAll('\n', '\r\n')}`;
    await checkMarked(text, {}, { 'defs.vh': '`define LATCH always @* \\\n if (en) y = a;\n' });
  });

  it('takes packages, imports, enumerations and structures, and passes over a test bench', async () => {
    const design = await synthesised(`package p;
        localparam W = 4;
        typedef enum logic [1:0] { IDLE, RUN = 2'd2, DONE } state_t;
        typedef struct packed { logic [W-1:0] high, low; } pair_t;
        function automatic [3:0] twice(input [3:0] x); twice = x << 1; endfunction
      endpackage
      module m import p::*; (input clk, go, input pair_t d, output logic [W-1:0] q);
        state_t state;
        always_ff @(posedge clk) begin state <= go ? RUN : state == RUN ? DONE : IDLE; if (state == DONE) q <= twice(d.low) + d.high; end
      endmodule
      module bench; reg clk; initial forever #5 @(clk) clk = !clk; m dut (.clk(clk)); endmodule`);
    assert.deepEqual([design.netlist.name, censusOf(design).sw_dff], ['m', 6]);
  });

  it('connects ports of a named type by their position, and keeps them in order at the top', async () => {
    const { synthesis } = await synthesised(`typedef logic bit_t;
      module pass #(N = 1) (input bit_t first, input second, unused, output x, y); assign x = first, y = second; endmodule
      module m (input bit_t a, input b, output [1:0] p, q); pass #(2) u (a, b, , p[0], p[1]), v ({b}, a, 1'b0, q[0], q[1]); endmodule`);
    assert.match(
      synthesis!.verilog,
      /^module m \(a, b, p, q\);[^]*p\[0\] = a;\s+assign p\[1\] = b;\s+assign q\[0\] = b;/,
    );
  });

  it('sets parameters, and refuses one that the top lacks', async () => {
    const text =
      'module m #(W = 4, parameter STEP = 1) (input clk, output reg [W-1:0] q); always @(posedge clk) q <= q + STEP; endmodule';
    assert.equal(censusOf(await synthesised(text, { parameters: { W: '7', STEP: '-3' } })).sw_dff, 7);
    const { diagnostics } = await analyseText(text, { parameters: { STEPS: '1', W: '1; shell' } });
    assert.deepEqual(
      diagnostics.all.map(({ code }) => code),
      ['rtl/parameter', 'rtl/parameter'],
    );
  });

  it('makes a table of a file of contents', async () => {
    const text = around(
      'reg [7:0] rom [0:3]; initial $readmemh("data/rom.hex", rom); assign y = rom[a[1:0]]; always @* ;',
    );
    const { synthesis } = await synthesised(text, {}, { 'data/rom.hex': '80 81 82 83' });
    assert.match(synthesis!.verilog, /assign y\[0\] = a\[0\];[^]*assign y\[7\] = 1'b1;/);
  });

  it('reads a file list, with its folders, macros and inner lists', async () => {
    const host = hostWith({
      'all.f': '// the design\n+incdir+inc +define+WIDTH=5\n-f rtl/inner.f\n',
      'rtl/inner.f': 'top.v',
      inc: '',
      'inc/step.vh': '`define STEP 1',
      'rtl/top.v':
        '`include "step.vh"\nmodule top (input clk, output reg [`WIDTH-1:0] q); always @(posedge clk) q <= q + `STEP; endmodule',
      'bad.f': 'rtl/top.v\nabsent.v\n-y cells',
    });
    const read = (name: string) =>
      analyse({ files: [path(name)], overrides: { fileLists: [path(name)] } }, host, silent);
    assert.equal(censusOf((await read('all.f')).design!).sw_dff, 5);
    assert.deepEqual([...new Set(problems(await read('bad.f')))], ['2 file/unreadable', '3 file/unreadable']);
  });

  it('can be cancelled in an elaboration that does not end, and works again after', async () => {
    const endless = around(
      'function integer f(input integer n); for (f = 0; n > 0; f = f ^ 1) n = n; endfunction\n always @* y = f(1);',
    );
    let asked = 0;
    const progress = {
      report(step) {
        if (step === 'Elaborating' && ++asked > 8) throw new Cancelled();
      },
    };
    await assert.rejects(
      analyse({ files: [path('a.v')], overrides: {} }, hostWith({ 'a.v': endless }), progress),
      Cancelled,
    );
    await checkMarked(around(`${CLOCKED} a;`));
  });
});

describe('one bit of RTL that differs', () => {
  const lanes = (line: (k: number) => string) => [0, 1, 2, 3, 4, 5, 6, 7].map(line).join('\n');
  const bits = (odd: string) =>
    `wire [7:0] t;\n${lanes((k) => `assign t[${k}] = ${k === 4 ? odd : `a[${k}] & b[${k}] | en`};`)}\n${CLOCKED} t;`;
  const warned = async (body: string) =>
    (await analyseText(around(body))).diagnostics.all
      .filter(({ severity }) => severity !== 'information')
      .map(({ code, message }) => `${code}: ${message}`);

  it('is told by what it reads, or by its function', async () => {
    assert.deepEqual(await warned(bits('a[4] & b[3] | en')), [
      'regularity/bus-bit: t[4] reads b[3], where its neighbours would have it read b[4].',
    ]);
    assert.match(String(await warned(bits('a[4] & b[4] | clk'))), /^regularity\/control: t\[4\] reads clk/);
    assert.match(
      String(await warned(bits('a[4] ^ b[4] | en'))),
      /^regularity\/cell-type: t\[4\] computes another function/,
    );
    assert.match(
      String(await warned(`${CLOCKED} {a[0], a[1], a[2], a[4], a[3], a[5], a[6], a[7]};`)),
      /^regularity\/bus-bit: y\[3\] reads a\[3\]/,
    );
  });

  it('is told on the line of its lane', () =>
    checkMarked(`module lane (input clk, input [1:0] d, output reg [1:0] q); always @(posedge clk) q <= d; endmodule
      module m (input clk, input [15:0] a, output [15:0] y);
      ${lanes((k) => `lane u${k} (clk, a[${k === 5 ? 8 : 2 * k} +: 2], y[${2 * k} +: 2]);${k === 5 ? ' //! regularity/bus-bit' : ''}`)}
      endmodule`));

  it('is not told where only the writing, an end or a constant differs', async () => {
    for (const body of [
      `${CLOCKED} {6'b0, a[5], 1'b0};`,
      bits('en | b[4] & a[4]'),
      bits('!(!en && ~(a[4] & b[4]))'),
      `${CLOCKED} en ? 8'h10 : {a[5:0], b[1:0]} ^ 8'h08;`,
      `${CLOCKED} {a[3:0], a[7:4]};`,
    ])
      assert.deepEqual(await warned(body), [], body);
  });
});

describe('RTL in the editor', () => {
  it('gives the slices, area and slack of a signal and of an operator', async () => {
    const text = example('filter.v');
    const host = hostWith({ 'a.v': text, 'slicewright.json': '{ "timing": { "period": 12 } }' });
    const shelf = new Inspections();
    shelf.keep(path('a.v'), await inspect({ files: [path('a.v')], overrides: {} }, { host, progress: silent }));
    const hoverOn = (part: string) => {
      const lines = text.slice(0, text.indexOf(part)).split('\n');
      const place = { file: path('a.v'), line: lines.length, column: lines.at(-1)!.length + 1 };
      return answer(shelf.guides(path('a.v'))!, { topic: 'hover', about: [place] })
        .map((hover) => [hover['title'], ...hover['lines']].join('; '))
        .join('\n');
    };
    assert.match(
      hoverOn('history[0] <='),
      /signal history; \d+ cells, [\d,]+ µm²; In slices 0 to 7, stages .*; Slack \d+\.\d\d ns/,
    );
    assert.match(hoverOn('+ history[tap]'), /14-bit adder; \d+ cells, [\d,]+ µm²; .*Slack/);
  });
});

describe('the words of RTL that has hierarchy', () => {
  it('become a graph for map and allocate, with enumerations and parameters', async () => {
    const graph = await graphOf(
      `typedef enum logic { PLUS, MINUS } op_t;
      module unit #(parameter W = 1) (input op_t op, input signed [W-1:0] a, b, output [W-1:0] y); assign y = op == MINUS ? a - b : (a + b) >>> 1; endmodule
      module top #(parameter W = 4) (input clk, sub, input [W-1:0] a, b, output reg [W-1:0] q = 3, output [W-1:0] y);
        unit #(W) u (sub, a, b, y);
        always @(posedge clk) if (sub) q <= y;
      endmodule`,
      { W: 8 },
    );
    const simulation = new Simulation(graph);
    const step = (sub: bigint, a: bigint, b: bigint) => {
      const values = simulation.settle(new Map(Object.entries({ sub, a, b })));
      simulation.tick();
      return [values.get('y'), values.get('q')];
    };
    assert.deepEqual(
      [graph.name, step(0n, 200n, 20n), step(1n, 9n, 2n), step(0n, 0n, 0n)],
      ['top', [238n, 3n], [7n, 3n], [0n, 7n]],
    );
    assert.ok(
      graph.registers[0].enable !== undefined &&
        graph.nodes.some(({ operator, width }) => operator === 'subtract' && width === 8),
    );
  });
});
