import assert from 'node:assert/strict';
import { relative, resolve } from 'node:path';
import fc from 'fast-check';
import { silent } from '../../server/src/base/progress';
import { endOf, SourceFile } from '../../server/src/base/source';
import { answer } from '../../server/src/language/guides/guide';
import { inspect } from '../../server/src/language/inspect';
import { Inspections } from '../../server/src/language/inspections';
import { loadTool } from '../../server/src/runtime/tools';
import { example, hostWith, NOWHERE, problems } from '../support/host';
import { trials } from '../support/properties';

const VERILOG = {
  'top.v': `\`timescale 1ns / 1ps
\`define WIDTH 4
(* top = 1, src = "top.v:1" *)
module top (clk, a, \\b+[0] , y);
  \`include "sizes.vh"
  (* keep *) input wire clk;
  input signed [\`WIDTH-1:0] a;
  input \\b+[0] ;
  output [LAST:0] y;
  wire [LAST:0] n, m = ~a;
  supply0 low;
  genvar i;
  generate for (i = 0; i <= LAST; i = i + 1) begin : bits
    wire n;
    and #1 g (n, m[i], \\b+[0] ), h (loose, n, low);
    if (i == 0) begin : first buf (y[i], loose); end
    else xor #(1, 2) (y[i], loose, bits[i - 1].n);
  end endgenerate
  leaf #(.W(\`WIDTH)) u (.clk(clk), .a(a), .y(n)), v (clk, n, );
  leaf w (.clk(clk), .a(a[1:0]), .y());
  defparam w.W = 2;
endmodule : top
`,
  'leaf.v': `module leaf #(parameter W = 1, parameter integer V = W - 1) (input clk, input [V:0] a, output [V:0] y);
  sw_dff r [V:0] (.D(a), .CLK(clk), .Q(y));
\`ifdef NEVER
  wire spare = a[0];
\`endif
  specify (clk => y) = 1; endspecify
endmodule
`,
  'sizes.vh': 'localparam LAST = `WIDTH - 1;\n',
  'slicewright.json': '{ "sources": ["top.v", "leaf.v"] }',
};
const RSG = Object.fromEntries(['ram.rsg', 'ram.par', 'ram.cif'].map((name) => [name, example(`rsg/${name}`)]));

const requestFor = (files) => ({ files: [resolve(NOWHERE, Object.keys(files)[0])], overrides: {} });
const contextFor = (files) => ({ host: hostWith(files), progress: silent });

/** The circuit, without its names. */
async function circuitOf(files) {
  const findings = await inspect(requestFor(files), contextFor(files));
  const { cellTypes, pinNets } = findings.analysis.design.netlist;
  return { problems: problems(findings), cellTypes, pinNets };
}

/** The masks, without the names of their cells. */
async function masksOf(files) {
  const outcome = await (await loadTool('generate')).run(requestFor(files), contextFor(files));
  return { problems: problems(outcome), masks: outcome.product?.writers['.cif']().replace(/^9 .*/gm, '') };
}

describe('property: a renaming that is not refused', () => {
  for (const [title, files, meaningOf, newNames] of [
    ['leaves a circuit as it is', VERILOG, circuitOf, ['x[1]', 'wire', 'logic']],
    ["leaves an RSG design's masks as they are", RSG, masksOf, ['true', 'cond', 'array', 'c']],
  ] as const) {
    it(title, async () => {
      const [file] = requestFor(files).files;
      const shelf = new Inspections();
      shelf.keep(file, await inspect(requestFor(files), contextFor(files)));
      const meaning = await meaningOf(files);
      const words = Object.entries(files)
        .slice(0, 2)
        .flatMap(([name, text]) => {
          const source = new SourceFile(resolve(NOWHERE, name), text);
          const code = text.replace(/^;.*/gm, (comment) => ' '.repeat(comment.length));
          return Array.from(code.matchAll(/[a-z_]\w*/gi), ({ 0: word, index }) => ({
            word,
            ...source.range(index, index),
          }));
        });
      const names = fc.oneof(fc.constant('fresh'), fc.constantFrom(...newNames, ...words.map(({ word }) => word)));
      let renamings = 0;
      await fc.assert(
        fc.asyncProperty(fc.noBias(fc.constantFrom(...words)), names, async (place, name) => {
          const [{ ranges = [], text } = {}] = answer(shelf.guides(file), { topic: 'rename', about: [place, name] });
          if (ranges.length === 0) return;
          const renamed = { ...files };
          for (const range of ranges.toSorted((a, b) => b.line - a.line || b.column - a.column)) {
            const path = relative(NOWHERE, range.file);
            const source = new SourceFile(path, renamed[path]);
            renamed[path] =
              source.text.slice(0, source.offset(range)) + text + source.text.slice(source.offset(endOf(range)));
          }
          renamings++;
          assert.deepEqual(await meaningOf(renamed), meaning);
        }),
        trials(60),
      );
      assert.ok(renamings >= 10, `${renamings} renamings`);
    });
  }
});
