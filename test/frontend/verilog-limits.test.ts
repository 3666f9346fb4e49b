import assert from 'node:assert/strict';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../server/src/base/source';
import { readVerilog } from '../../server/src/frontend/verilog/read';
import { repeat } from '../support/generate';
import { analyseText, hostWith } from '../support/host';

const inModule = (body) => `module m (input a, output y);\n${body}\nendmodule\n`;
const WIDE = 'wire [999999:0] w, v;';
const tree = (body) => `${inModule('t #(60) u (a);')}module t #(parameter N = 1) (input a); ${body} endmodule`;

describe('the limits on Verilog', () => {
  const refused = {
    'a hierarchy that doubles': [
      repeat(60, (k) => `module e${k} (input a); e${k + 1} u (a), v (a); endmodule`),
      /2,000,000 instances/,
    ],
    'recursion that doubles': [tree('if (N > 0) t #(N - 1) u (a), v (a);'), /2,000,000 instances/],
    'arrays of arrays': [tree('not g [999999:0] (y, a);').replace('u (a)', 'u [9:0] (a)'), /2,000,000 instances/],
    'wide gates': [inModule(`${WIDE} assign v = w${' ^ w'.repeat(9)};`), /2,000,000 instances/],
    'wide assigns': [inModule(WIDE + 'assign v = w;'.repeat(1000)), /30,000,000 connections/],
    'a huge memory': [inModule('wire [999999:0] w [0:999999];'), /10,000,000 net bits/],
    'a loop that runs away': [inModule('for (genvar i = 0; i >= 0; i++) not (y, a);'), /1,000,000 turns/],
    'replications of replications': [inModule('assign y = {1000000{{1000000{a}}}};'), /1,048,576 bits/],
    'a constant that squares itself': [
      inModule(`localparam A0 = 3; ${repeat(30, (k) => `localparam A${k + 1} = {A${k}, A${k}};`)}`),
      /1,048,576 bits/,
    ],
    'a long chain of modules': [repeat(20_000, (k) => `module e${k}; e${k + 1} u (); endmodule`), /200 levels/],
    'a long chain of operators': [inModule(`assign y = a${' | a'.repeat(2000)};`), /1,600 operators/],
    'chains within chains': [inModule(`assign y = ${'('.repeat(9)}a${`${'|a'.repeat(700)})`.repeat(9)};`), /1,600/],
    'deep blocks': [inModule('begin '.repeat(20_000) + 'end '.repeat(20_000)), /200 deep/],
    'a long dotted name': [inModule(`localparam integer P = a${'.b'.repeat(20_000)};`), /200 deep/],
    'a long row of indexes': [inModule(`localparam integer P = a${'[0]'.repeat(500)};`), /200 deep/],
    'a macro that multiplies its argument': [
      `\`define A(x) ${'x '.repeat(100_000)}\n\`A(${'q'.repeat(100_000)})`,
      /100,000,000 characters/,
    ],
  } as const;
  for (const [name, [text, message]] of Object.entries(refused)) {
    it(`refuse ${name}`, async () => {
      const [first] = (await analyseText(text)).diagnostics.all;
      assert.equal(first.code, 'file/limit');
      assert.match(first.message, message);
    });
  }

  it('take the longest chain of operators', async () => {
    const { design } = await analyseText(inModule(`assign y = a${' | a'.repeat(1600)};`));
    assert.equal(design!.netlist.cellCount, 1600);
    const table = await analyseText(inModule(`assign y = ${'a ? y : '.repeat(790)}a;`));
    assert.equal(table.design!.netlist.cellCount, 790);
  });

  it('do not take many assertions for deep blocks', async () => {
    const text = inModule(`${'assert property (@(posedge a) y); '.repeat(500)} not (y, a);`);
    assert.deepEqual((await analyseText(text)).diagnostics.all, []);
  });

  it('call recursion by its name, though its parameters never repeat', async () => {
    const { diagnostics } = await analyseText(tree('t #(N + 1) u (a), v (a);'));
    assert.deepEqual([...new Set(diagnostics.all.map(({ code }) => code))], ['netlist/recursion']);
  });

  it("keep a flat module's cells from the grammar, though it has a parameter", async () => {
    const real = await hostWith({}).parser('systemverilog');
    const given: string[] = [];
    const parser = async () => ({ parse: (text, ...rest) => given.push(text) && real.parse(text, ...rest) });
    const text = inModule(`wire n; sw_inv g (.A(a), .Y(n));\nparameter integer P = 1;\nnot (y, n);`);
    await readVerilog([new SourceFile('', text)], { defines: {}, include: () => '', parser }, new Diagnostics());
    assert.equal(given.join().replace(/\s+/g, ' '), 'module m(p); parameter integer P = 1; endmodule');
  });
});
