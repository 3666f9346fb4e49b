import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../server/src/base/source';
import { forEachPlain, HEAD } from '../../server/src/frontend/verilog/plain-run';
import { readVerilog } from '../../server/src/frontend/verilog/read';
import { treeModule } from '../../server/src/frontend/verilog/tree-reader';
import { METHODS } from '../../server/src/regularity/options';
import { analyseText, cellsOf, example, hostWith, problems } from '../support/host';
import { mutated, trials } from '../support/properties';
import { mixedModule, structuralModule } from './random-structure';

const grammar = () => hostWith({}).parser('systemverilog');
const plain = (value) =>
  JSON.parse(JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? String(part) : part)));

async function assertAsTheGrammar(text, parser) {
  const mistakes = [];
  const parsed = treeModule(await grammar(), text, 0, mistakes);
  // The grammar takes some values of parameters, such as `a[3:1] & b`, for types.
  fc.pre(mistakes.length === 0 || !/param/.test(text));
  const diagnostics = new Diagnostics();
  const { modules } = await readVerilog(
    [new SourceFile('', text)],
    { defines: {}, include: () => '', parser },
    diagnostics,
  );
  assert.deepEqual(diagnostics.all, []);
  const read = modules.get('m')!;
  const items = read.items.flatMap((item) => {
    if (item.kind !== 'plain') return [item];
    const instances = [];
    forEachPlain(item, (at) => instances.push(item.instanceAt(item.records.data[at + HEAD.start])));
    return instances;
  });
  assert.deepEqual(plain({ ...read, items }), plain(parsed));
}

const SAMPLE = `\`timescale 1ns/1ps
\`define GATE(kind, out, in = a[0]) kind (out, in, clk);
module top #(parameter N = 4, parameter [7:0] MASK = 8'h5a) (input [N-1:0] a, input clk, output [N-1:0] y, output z);
  localparam LAST = $clog2(2 ** N) - 1;
  wire [N:0] c; wire signed [1:0] s [0:1]; supply0 low;
  assign c[0] = low, {s[1], s[0]} = a[0 +: 4] ^ {2{~clk, MASK[1]}};
  for (genvar i = 0; i <= LAST; i = i + 1) begin : row
    if (MASK[i]) slice #(.W(1)) u (.a(a[i]), .ci(c[i]), .clk, .y(y[i]), .co(c[i + 1]));
    else begin : other sw_ha h (y[i], c[i + 1], a[i], c[i]); end
  end
\`ifdef NEVER nonsense \`else \`GATE(nand, t) \`endif
  mystery m [1:0] (.A(s[1]), .B(t), .Y(), .Q(z)); /* no library has it */
  counter k (clk); defparam k.W = 3;
endmodule
module slice (a, ci, clk, y, co); parameter W = 2; input a, ci, clk; output y, co;
  (* keep *) sw_dff \\r[0] (.D(d), .CLK(clk), .Q(y)); xor (d, a, ci); assign co = a ? ci : 1'b0;
endmodule
module counter #(parameter W = 1) (input clk); reg [W:0] n; always @(posedge clk) n <= n + 1; endmodule
`;

describe('a property of the Verilog readers:', () => {
  it('the streaming reader builds the syntax that the grammar does', () =>
    fc.assert(
      fc.asyncProperty(structuralModule, (text) => assertAsTheGrammar(text, () => assert.fail('needs the grammar'))),
      trials(150),
    ));

  it('so do the two together, each reading its share of a module', () =>
    fc.assert(
      fc.asyncProperty(mixedModule, (text) => assertAsTheGrammar(text, grammar)),
      trials(150),
    ));

  it('line ends, tabs and comments change no cell', async () => {
    const cells = cellsOf(await analyseText(SAMPLE));
    assert.equal(cells.length, 17);
    const gaps = fc.infiniteStream(fc.constantFrom(' ', ' ', '\t', ' /* ; ` " */ ', '\u00a0'));
    await fc.assert(
      fc.asyncProperty(gaps, fc.constantFrom('\n', '\r\n', '\r', ' // "endmodule`\r'), async (stream, ending) => {
        const text = SAMPLE.replace(/(?<=[,;)]) /g, () => stream.next().value).replaceAll('\n', ending);
        assert.deepEqual(cellsOf(await analyseText(text)), cells);
      }),
      trials(20),
    );
  });

  it('a file that is cut off within a module gets one error, and no warning', async () => {
    const text = SAMPLE.replace(/`ifdef.*/, '').replace('mystery', '// ');
    const inside = (length) => /\bmodule\b(?![^]*endmodule)/.test(text.slice(0, length));
    await fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat(text.length)).filter(inside), async (length) => {
        const { diagnostics } = await analyseText(text.slice(0, length));
        assert.equal(problems({ diagnostics }).length, 1);
        assert.match(diagnostics.all[0].message, /may be cut off/);
      }),
      trials(100),
    );
  });

  it('mutated text gives a design or an error', () =>
    fc.assert(
      fc.asyncProperty(
        fc.oneof(
          ...[SAMPLE, SAMPLE, example('shifter.v'), example('accumulator.v')].map(mutated),
          mixedModule.chain(mutated),
        ),
        fc.constantFrom(...METHODS),
        async (text, method) => {
          const { diagnostics, design } = await analyseText(text, { extract: { method } });
          assert.ok(design ?? diagnostics.hasErrors);
        },
      ),
      trials(150),
    ));
});
