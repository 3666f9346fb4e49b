import assert from 'node:assert/strict';
import { extractReport } from '../../server/src/flow/report';
import { irregularity } from '../../server/src/regularity/metric';
import { analyseCorpus, corpusText, SLICED, SYNTHESISED, truthOf } from '../support/corpus';
import { adderBody, pipeline, repeat, shuffled } from '../support/generate';
import { analyseText, checkMarked, example, problems } from '../support/host';

const shapes = ({ datapaths }) => datapaths.map(({ slices, stages }) => `${slices}x${stages.length}`);
const bus = (name, bit) => `${name}[${bit}]`;
const ADDER = `module m (input [7:0] a, b, input cin, output [7:0] s, output cout);\n${shuffled(adderBody(8, bus))}\nendmodule`;

/** Every cell is in the slice that its name ends in, and like names share a stage. */
function assertByName({ cells, cellCount }) {
  assert.equal(Object.keys(cells).length, cellCount);
  const stages = new Map();
  for (const [name, { slice, stage }] of Object.entries<{ slice: number; stage: number }>(cells)) {
    const [, stem, bit] = /^(.*\D)(\d+)$/.exec(name)!;
    assert.equal(slice, Number(bit), name);
    assert.equal(stage, stages.get(stem) ?? stages.set(stem, stage).get(stem), name);
  }
}

describe('finding slices', () => {
  it("computes Nijssen's metric", () => {
    assert.equal(irregularity([2, 2, 2], 3), 0);
    assert.equal(irregularity([1, 1, 1], 4), (1 * (3 * 0.25 ** 3 + 0.75 ** 3)) / 4);
    assert.equal(irregularity([1, 3], 2), 2);
  });

  for (const name of SLICED) {
    it(`recovers every stage of ${name}, flat and from its hierarchy, without a warning`, async () => {
      const analysis = await analyseCorpus(corpusText(name));
      const { cells, datapaths } = extractReport(analysis);
      const matches = new Set(
        Object.entries(truthOf(name)).map(
          ([cell, [slice, stage]]) => `${stage} ${cells[cell].stage} ${cells[cell].slice - slice}`,
        ),
      );
      assert.equal(matches.size, datapaths![0].stages.length);
      assert.deepEqual(problems(analysis), []);
      const hierarchical = await analyseCorpus(corpusText(name, '.hier.v'), { extract: { method: 'hierarchy' } });
      assert.deepEqual(shapes(extractReport(hierarchical)), shapes({ datapaths }).slice(0, 1));
      assert.deepEqual(problems(hierarchical), []);
    });
  }

  it('is quiet on synthesised designs, and labels little of random logic', async () => {
    for (const name of SYNTHESISED) {
      const analysis = await analyseCorpus(corpusText(name));
      const { labelledCount, cellCount } = extractReport(analysis);
      assert.deepEqual(problems(analysis), [], name);
      assert.ok(name === 'noise' ? labelledCount! <= cellCount! / 4 : labelledCount! > cellCount! / 2, name);
    }
  });

  it('tells controls from chains, and groups the slices by type', async () => {
    const { controls, chains, datapaths } = extractReport(await analyseText(example('accumulator.v')));
    assert.deepEqual(controls.sort(), ['clk', 'load', 'sub']);
    assert.equal(chains.length, 15);
    assert.deepEqual(
      datapaths![0].sliceTypes.map(({ length }) => length),
      [15, 1],
    );
  });

  for (const [form, net] of Object.entries({
    a_3: (name, k) => `${name}_${k}`,
    '\\a[3] ': (name, k) => `\\${name}[${k}] `,
    'nothing but the carry chain': (name, k) => `${name}${'qwertyui'[k]}`,
  })) {
    it(`numbers the bits from ${form}`, async () => {
      const ports = (name) => repeat(8, (k) => net(name, (3 * k) % 8)).replaceAll('\n', ', ');
      const mask = repeat(8, (k) => `and m${k} (${net('a', k)}, ${net('x', k)}, on);`);
      const text = `module m (input ${ports('x')}, ${ports('b')}, cin, on, output ${ports('s')}, cout);\n${shuffled(`${mask}\n${adderBody(8, net)}`)}\nendmodule`;
      assertByName(extractReport(await checkMarked(text)));
    });
  }

  it('keeps datapaths of different widths apart', async () => {
    const text = `module m (input [11:0] a, b, input [4:0] na, nb, input cin, output [11:0] s, output [4:0] ns, output cout, ncout);
      ${shuffled(`${adderBody(12, bus)}\n${adderBody(5, (name, k) => bus(`n${name}`, k), 'n')}`)} endmodule`;
    const report = extractReport(await checkMarked(text));
    assert.deepEqual(shapes(report), ['12x5', '5x5']);
    assertByName(report);
  });

  it('sees through drive strengths, swapped symmetric pins and buffer trees', async () => {
    const body = repeat(16, (k) => {
      const [first, second] = k % 3 ? 'AB' : 'BA';
      return `AND2X${1 + (k % 2)} x${k} (.${first}(a[${k}]), .${second}(e${k >> 2}w), .Y(p${k}w));
        AND2X1 y${k} (.${first}(a[${k}]), .${second}(f), .Y(q${k}w));
        XOR2X1 z${k} (.${second}(p${k}w), .${first}(q${k}w), .Y(s[${k}]));`;
    });
    const tree = repeat(4, (k) => `BUFX2 tree${k} (.A(e), .Y(e${k}w));`);
    const analysis = await analyseCorpus(
      `module m (input [15:0] a, input e, f, output [15:0] s);\n${shuffled(`${body}\n${tree}`)}\nendmodule`,
    );
    assertByName({ ...extractReport(analysis), cellCount: 48 });
    assert.deepEqual(problems(analysis), []);
  });

  it('gives restructured logic the slice of its neighbours', async () => {
    const kinds = ['nand', 'nor', 'xor', 'and'];
    const body = repeat(
      8,
      (k) =>
        `sw_dff r${k} (p${k}w, a[${k}], clk); ${kinds[k % 4]} odd${k} (q${k}w, p${k}w, a[${k}]); sw_dff t${k} (s[${k}], q${k}w, clk);`,
    );
    const { cells } = extractReport(
      await checkMarked(`module m (input [7:0] a, input clk, output [7:0] s);\n${body}\nendmodule`),
    );
    for (let k = 0; k < 8; k++) assert.equal(cells[`odd${k}`].slice, k);
  });

  it('leaves a block with very many pins out of the slices', async () => {
    const text = `module m (input [3:0] a, output [3:0] y); wire [1199:0] w; block b [3:0] (a, w); not g [3:0] (y, a); endmodule
      module block (input a, output [299:0] w); endmodule`;
    assert.deepEqual(
      Object.keys(extractReport(await analyseText(text)).cells).filter((name) => name[0] === 'b'),
      [],
    );
  });

  it('obeys both thresholds and a named seed', async () => {
    const found = async (extract) =>
      extractReport(await analyseText(example('accumulator.v'), { extract: { method: 'wave', ...extract } }));
    assert.deepEqual(shapes(await found({})), ['16x8']);
    assert.deepEqual(shapes(await found({ minSlices: 17 })), []);
    assert.equal(shapes(await found({ maxIrregularity: 0 }))[0], '16x5');
    assert.equal((await found({ seeds: ['q'] })).datapaths![0].name, 'q');
    assert.match((await found({ seeds: ['nowhere'] })).diagnostics[0].message, /seed nowhere is no bus/);
  });

  it("traces Ogawa's groups from ports and registers, and counts them by bit", async () => {
    const traced = async (text, minShare = 0.6) =>
      extractReport(await analyseText(text, { extract: { method: 'trace', minShare } }));
    const { groups, ...report } = await traced(ADDER);
    assertByName(report);
    assert.equal(groups![0].cellsByBit[3], 6);
    const largest = async (share) => (await traced(example('accumulator.v'), share)).groups![0].cellsByBit;
    assert.ok((await largest(0.6))[7] > (await largest(0.6))[15], 'the top slice has no carry');
    assert.ok((await largest(1))[7] < (await largest(0.6))[7], 'a TH of 1 stops where the top slice differs');
  });

  it('orders hierarchical slices by their chain, and does not take words for slices', async () => {
    const chained = `module m (input i, clk, output o); stage c (n2, clk, o); stage a (i, clk, n1); stage b (n1, clk, n2); endmodule
      module stage (input d, clk, output q); sw_dff f (q, d, clk); endmodule`;
    const { cells } = extractReport(await checkMarked(chained, { extract: { method: 'hierarchy' } }));
    assert.deepEqual(
      ['a/f', 'b/f', 'c/f'].map((name) => cells[name].slice),
      [0, 1, 2],
    );
    const words = `module m (input [7:0] d, input clk, output [7:0] q); wire [7:0] u, v; word a (d, clk, u), b (u, clk, v), c (v, clk, q); endmodule
      module word (input [7:0] d, input clk, output [7:0] q); sw_dff f [7:0] (q, d, clk); endmodule`;
    assert.deepEqual(shapes(extractReport(await checkMarked(words))), ['8x3']);
  });

  for (const [bits, words] of [
    [16, 4],
    [8, 8],
    [4, 12],
  ]) {
    const [word, each] = [`[${bits - 1}:0]`, `[${words - 1}:0]`];
    const register = `module register (input clk, write, read, input ${word} d, output ${word} y); wire ${word} n, q;
      sw_mux2 m ${word} (n, q, d, write); sw_dff f ${word} (q, n, clk); sw_bufif1 t ${word} (y, q, read); endmodule`;
    const bitOf = (name) => Number(/\[(\d+)\]$/.exec(name)![1]);

    it(`slices ${words} registers of ${bits} bits by bit, though each takes one bit of the enables`, async () => {
      const file = `module m (input clk, input ${each} write, read, input ${word} d, output ${word} y);
        register r ${each} (clk, write, read, d, y); endmodule ${register}`;
      for (const method of ['auto', 'wave']) {
        const report = extractReport(await checkMarked(file, { extract: { method } }));
        assert.deepEqual(shapes(report), [`${bits}x${3 * words}`]);
        for (const [name, { slice }] of Object.entries(report.cells)) assert.equal(slice, bitOf(name), name);
      }
    });
  }

  it('slices a pipeline by bit, however many stages it has', async () => {
    for (const stages of [4, 20])
      assert.deepEqual(shapes(extractReport(await checkMarked(pipeline(8, stages)))), [`8x${4 * stages}`]);
  });

  it('keeps lanes that share no word', async () => {
    const lanes = `module m (input clk, input [3:0] en, input [15:0] d, output [15:0] q); lane l [3:0] (clk, en, d, q); endmodule
      module lane (input clk, en, input [3:0] d, output [3:0] q); wire [3:0] n;
        sw_mux2 m [3:0] (n, q, d, en); sw_dff f [3:0] (q, n, clk); endmodule`;
    assert.deepEqual(shapes(extractReport(await checkMarked(lanes))), ['4x8']);
  });

  it('keeps slices of several bits that pass a carry', async () => {
    const nibbles = `module m (input [15:0] a, b, input cin, output [15:0] s, output cout); wire [4:0] c;
        assign c[0] = cin, cout = c[4]; nibble n [3:0] (a, b, c[3:0], s, c[4:1]); endmodule
      module nibble (input [3:0] a, b, input cin, output [3:0] s, output cout); wire [2:0] c;
        sw_fa f [3:0] (s, {cout, c}, a, b, {c, cin}); endmodule`;
    assert.deepEqual(shapes(extractReport(await checkMarked(nibbles))), ['4x4']);
  });
});
