import assert from 'node:assert/strict';
import { writeLef } from '../../server/src/formats/lef/write';
import { builtInProcess } from '../../server/src/frontend/library/built-in';
import { analyseCorpus, corpusText } from '../support/corpus';
import { analyseText, cellsOf, checkMarked } from '../support/host';

const cells = async (text, overrides = {}, others = {}) => cellsOf(await checkMarked(text, overrides, others));

describe('reading Verilog', () => {
  it('flattens named, positional and empty connections', async () => {
    assert.deepEqual(
      await cells(`module top (a, y); input [1:0] a; output [0:1] y;
          half u (a[01], y[0], ); half v (.logic(a[0]), .y(y[1]));
        endmodule
        module half (logic, y, spare); input logic; output y, spare; not g (y, spare, logic); endmodule`),
      [
        'u/g sw_inv Y=y[0] A=a[1]',
        'u/g$1 sw_inv Y=u/spare A=a[1]',
        'v/g sw_inv Y=y[1] A=a[0]',
        'v/g$1 sw_inv Y=v/spare A=a[0]',
      ],
    );
  });

  it('ends escaped names at any white space, and keeps a bracketed scalar apart from a bus bit', async () => {
    const analysis = await checkMarked(
      'module m (a, \\a[0] , \\y//* );\ninput [1:0] a; input \\a[0]\t; output \\y//*\n; nand \\g`1 (\\y//* , a[0], \\a[0]\r\n, a[1]); endmodule',
    );
    assert.deepEqual(cellsOf(analysis), ['g`1 sw_nand3 Y=y//* A=a[0] B=a[0] C=a[1]']);
    assert.equal(new Set(analysis.design!.netlist.pinNets).size, 4);
  });

  it('joins concatenations and part-selects on the left, ascending ranges, constants and cyclic assigns', async () => {
    assert.deepEqual(
      await cells(`module m (input [0:3] a, output [3:0] y); wire [3:0] w; wire p, q; supply1 high;
          assign {w[1:0], w[3 -: 2]} = {a[0:1], 1'b0, p}, p = q, q = p; assign q = high;
          (* keep, src = "x *) y" *) sw_buf #(.SIZE(2)) b [3:0] (.A(w), .Y(y), .VPWR(), .vdd(high));
        endmodule`),
      [
        'b[0] sw_buf Y=y[0] A=a[1]',
        'b[1] sw_buf Y=y[1] A=a[0]',
        "b[2] sw_buf Y=y[2] A=1'b1",
        "b[3] sw_buf Y=y[3] A=1'b0",
      ],
    );
  });

  it('turns bitwise assigns into gates', async () => {
    const all = await cells(`module m (input [1:0] a, input s, output [1:0] y, output z, t);
      assign y = s ? ~a : a & {2{~s}}, z = ~^a, t = s ? a[0] : 1'bz; endmodule`);
    assert.deepEqual(all.map((cell) => cell.split(' ')[1]).sort(), [
      'sw_and2',
      'sw_and2',
      'sw_bufif1',
      'sw_inv',
      'sw_inv',
      'sw_inv',
      'sw_mux2',
      'sw_mux2',
      'sw_xnor2',
    ]);
    assert.match(
      all.find((cell) => cell.includes('Y=y[1]'))!,
      /A=and\S+ B=not\S+ S=s$/,
    );
  });

  it('expands parameters, generate blocks, net arrays and finite recursion', async () => {
    assert.deepEqual(
      await cells(`module top #(parameter N = 2) (input [3:0] a, output [N-1:0] y, output all);
          localparam LAST = $clog2(2 ** N) - 1; wire [1:0] s [0:1]; assign {s[1], s[0]} = a;
          for (genvar i = 0; i <= LAST; i++) begin : row
            wire t;
            if (i == 0) begin : first assign t = s[i][1]; end else assign t = row[i-1].t;
            case (i) 0: begin : g nand n (y[i], t, s[i][0]); end default: begin : g nor n (y[i], t, s[i][0]); end endcase
          end
          tree t (a, all); defparam t.W = 4;
        endmodule
        module tree #(parameter W = 8) (input [W-1:0] a, output y);
          if (W == 2) begin : leaf and g (y, a[0], a[1]); end
          else begin : fork_ wire l, h; tree #(W / 2) low (a[0 +: W/2], l), high (a[W-1 : W/2], h); and g (y, l, h); end
        endmodule`),
      [
        't/fork_.low/leaf.g sw_and2 Y=t/fork_.l A=a[0] B=a[1]',
        't/fork_.high/leaf.g sw_and2 Y=t/fork_.h A=a[2] B=a[3]',
        't/fork_.g sw_and2 Y=all A=t/fork_.l B=t/fork_.h',
        'row[0].g.n sw_nand2 Y=y[0] A=a[1] B=a[0]',
        'row[1].g.n sw_nor2 Y=y[1] A=a[1] B=a[2]',
      ],
    );
  });

  it('follows macros, conditionals and includes, and reports on the line that was written', async () => {
    const text = `\`timescale 1ns/1ps
      \`include "gates.vh"
      module m (input [\`TOP:0] a, output y);
      \`ifdef FAST \`GATE(nand, y) \`elsif SLOW nonsense \`else \`GATE(nor, y) \`endif
      not bad (x, a[2]); //! netlist/index
      endmodule`;
    const others = { 'gates.vh': '`define TOP 1 // bits\n`define GATE(kind, out) kind g (out, \\\n a[0], a[`TOP]);\n' };
    assert.equal((await cells(text, {}, others))[0], 'g sw_nor2 Y=y A=a[0] B=a[1]');
    assert.equal((await cells(text, { defines: { FAST: '' } }, others))[0], 'g sw_nand2 Y=y A=a[0] B=a[1]');
  });

  it('reads macros with defaults, comments and strings, whatever ends their lines', async () => {
    const text = [
      '`define IN /* the',
      ' input */ a // of the gate',
      '`define GATE(out, in = `IN) sw_inv #("http://x, )", `__LINE__) g \\',
      ' (out, in);',
      'module m #(parameter P = 1) (input a, output \\y,z ); // one gate',
      '`GATE(\\y,z )',
      'endmodule',
    ];
    for (const ending of ['\n', '\r\n', '\r']) assert.deepEqual(await cells(text.join(ending)), ['g sw_inv Y=y,z A=a']);
  });

  it('takes what simulation models and SystemVerilog tools write around their gates', async () => {
    assert.deepEqual(
      await cells(`timeunit 1ns; import p::*;
        module automatic m (input var logic [1:0][1:0] a, signed [1:0] b, output logic unsigned y, z);
          specparam t = 1; trireg (small) c; wire w [2];
          not (strong0, weak1) #((1 + 2), 3:4:5) g (w[1], a[1][0]); and #1ns h (y, w[1], b[1]);
          latch (z, y); //! netlist/unknown-cell
        endmodule : m
        primitive latch (q, d); output q; input d; table 0 : 0; endtable endprimitive`),
      ['g sw_inv Y=w[1] A=a[1][0]', 'h sw_and2 Y=y A=w[1] B=b[1]', 'latch$1 latch p1=z p2=y'],
    );
  });

  it('takes ports that are expressions, whichever reader the module needs', async () => {
    for (const more of ['', 'genvar i;']) {
      const text = `module m (input [1:0] a, output y); pair u (.d(a), .y(y)); endmodule
        module pair (.d({\\d[1] , \\d[0] }), y); input \\d[1] , \\d[0] ; output y; ${more} or g (y, \\d[1] , \\d[0] ); endmodule`;
      assert.deepEqual(await cells(text), ['u/g sw_or2 Y=y A=a[1] B=a[0]']);
    }
  });

  it('passes parameters that look like the delays of a primitive', async () => {
    const sub = 'module sub (y, a); parameter W = 1; output y; input a; if (W == 2) not g (y, a); endmodule';
    for (const use of ['sub #2 u (y, a[0]);', 'if (1) sub #(2) u (y, a[0]);', 'if (1) sub #2 u (y, (a[0]));'])
      assert.equal((await cells(`module m (input [0:0] a, output y); ${use} endmodule ${sub}`)).length, 1, use);
  });

  it('keeps a turn of a loop apart from an escaped net of its name', async () => {
    const text =
      'module m (input a, output \\b[0] ); for (genvar i = 0; i < 1; i++) begin : b not g (\\b[0] , a); end endmodule';
    assert.deepEqual(await cells(text), ['b[0].g sw_inv Y=b[0] A=a']);
  });

  it('widens and signs values as Verilog does', async () => {
    const bits = async (body) => {
      const { design } = await analyseText(`module m (input signed [1:0] s, output [3:0] y); ${body} endmodule`);
      const { ports, netName } = design!.netlist;
      return ports
        .slice(2)
        .map(({ net }) => ['0', '1'][net] ?? netName(net))
        .reverse()
        .join('');
    };
    const expected = {
      "assign y = ~1'b0;": '1111',
      "assign y = 2'sb10;": '1110',
      'assign y = s;': 's[1]s[1]s[1]s[0]',
      'assign y = s[1:0];': '00s[1]s[0]',
      'parameter signed [3:0] P = -1; assign y = P < 0;': '0001',
      "localparam [1:0] A = 3; assign y = {A + 2'd1, 2'd1};": '0001',
      "localparam [4:7] P = 4'b1100; assign y = {P[4], P[7], P[5:6]};": '1010',
      'localparam [63:0] P = 1 << 40; assign y = P[41:38];': '0100',
      "localparam [7:0] Q = 8'h3c; localparam integer P = Q[6:3]; assign y = P;": '0111',
      'parameter K = "inv"; assign y = K == "inv" ? 5 : 6;': '0101',
    };
    for (const [body, value] of Object.entries(expected)) assert.equal(await bits(body), value, body);
  });

  it('gives all bits of an unknown port one direction', async () => {
    const { design } = await analyseText(
      'module m (input [1:0] a, output y); wire [2:0] w; ram r (.d(a), .k(w)); not (y, w[0]); endmodule',
    );
    const directions = design!.netlist.types[0].pins.map(({ direction }) => direction);
    assert.deepEqual(directions, ['input', 'input', 'output', 'output', 'output']);
  });

  it('reads the sources that slicewright.json lists', async () => {
    const others = {
      'slicewright.json': '{ "sources": ["top.v", "design.v"], /* both */ }',
      'top.v': 'module top (input a, output y); leaf u (a, y); endmodule',
    };
    assert.deepEqual(await cells('module leaf (input a, output y); not g (y, a); endmodule', {}, others), [
      'u/g sw_inv Y=y A=a',
    ]);
  });

  it('gives a behavioural module one note and no errors, where no Liberty file tells what the cells compute', async () => {
    const { technology } = builtInProcess();
    const lef = { 'cells.lef': writeLef(technology, [...technology.macros.values()]) };
    for (const body of ['always @(posedge a[0]) y <= a;', 'assign y = a + 1;', 'assign y = a[a];']) {
      const text = `module m (input [1:0] a, output reg [1:0] y); ${body} endmodule`;
      const { diagnostics } = await checkMarked(text, {}, lef);
      assert.deepEqual(
        diagnostics.all.map(({ code }) => code),
        ['verilog/behavioural'],
      );
      assert.match(diagnostics.all[0].message, /Give one with --lib/);
    }
  });

  const faults = {
    'syntax errors, and goes on after each': `module m (input a, output y);
      sw_inv g (.A(a) .Y(y)); //! verilog/syntax
      wire [3] w; //! verilog/syntax
      not h (y, a) //! verilog/syntax
      endmodule`,
    'a cut-off module': 'module m (input a); //! verilog/syntax\n not g (y, a);',
    'a syntax error among generate blocks':
      'module m #(parameter W = 1) (input a);\n wire b;\n assign b = = a; //! verilog/syntax\n endmodule',
    'an open comment': 'module m; endmodule\n/* //! verilog/syntax',
    'an empty file': '//! netlist/no-module',
    'bad directives':
      '`include "none.vh" //! verilog/directive\nmodule m; `NOPE lost u (); endmodule //! verilog/directive\n`ifdef X //! verilog/directive',
    'a macro that holds itself': '`define LOOP `LOOP `LOOP\nmodule m; endmodule\n`LOOP //! verilog/directive',
    'encrypted text':
      'module m (output y);\n`pragma protect begin_protected //! verilog/unsupported\nab+/1==\n`pragma protect end_protected\nendmodule',
    'a cut-off primitive': 'module m; endmodule\nprimitive p (y, a); //! verilog/syntax\n table 0 : 1;',
    'a plain name in another script': 'module m;\n wire größe; //! verilog/syntax\nendmodule',
    'a defparam with no instance': 'module m;\n defparam u.W = 1; //! netlist/undeclared\nendmodule',
    'a cell with no name': 'module m (input a);\n sw_inv (y, a); //! verilog/syntax\nendmodule',
    'a real number where an integer is needed': `module m; sub #(.W(1.5)) u (); endmodule
      module sub #(parameter W = 1) (); wire [W:0] w; not (x, 0); endmodule //! verilog/not-constant`,
    "Buddi's user errors": `module m (a, , b); //! netlist/empty-port netlist/port-direction
      input a, c; //! netlist/not-a-port
      wire n; wire n; //! netlist/duplicate
      m inner (a); //! netlist/recursion
      endmodule`,
    'wrong connections': `module m (input [1:0] a, output y, z, w);
      sw_inv g (.IN(a[0]), .Y(y)); //! netlist/unknown-pin
      sw_inv h (.A(a), .Y(z)); //! netlist/width
      sw_inv i (w, a[0], 1, 0, 0); //! netlist/port-count
      sw_inv i (.A(bus[3])); //! netlist/duplicate
      sw_inv j (.A(bus[3])); //! netlist/undeclared
      assign v = a[0:1]; //! netlist/index
      tran t (y, z); //! verilog/unsupported
      endmodule`,
    'implicit nets where they are forbidden':
      '`default_nettype none\nmodule m (input a);\n not g (y, a); //! netlist/undeclared\nendmodule',
    'several tops':
      'module a (input i, output o); not g (o, i); endmodule //! netlist/several-tops\nmodule b (input i, output o); assign o = i; endmodule',
    'limits and endless loops': `module m (input a);
      wire [99999999:0] w; //! file/limit
      wire [a:0] v; //! verilog/not-constant
      genvar i; for (i = 0; i < 2; i = i) begin : b end //! verilog/not-constant
      endmodule`,
    'deep nesting': `module m (input a, output y);\n assign y = ${'('.repeat(50_000)}a; //! file/limit\n endmodule`,
  };
  for (const [name, text] of Object.entries(faults)) it(`reports ${name}`, () => checkMarked(text));

  it('gives plain instances the same cells, nets and places by the short way as by the long', async () => {
    const text = corpusText('cordic');
    const [short, long] = await Promise.all(
      [' ( .', '/**/(.'].map((opening) => analyseCorpus(text.replaceAll(' (\n    .', opening.padStart(8)))),
    );
    assert.deepEqual(cellsOf(short), cellsOf(long));
    const spans = ({ design: { netlist } }) => [netlist.cellSpans, netlist.pinSpans];
    assert.deepEqual(spans(short), spans(long));
  });
});
