import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { Cancelled, silent } from '../../server/src/base/progress';
import { findSlices } from '../../server/src/flow/find-slices';
import { layOut } from '../../server/src/flow/layout';
import { DEFAULT_EXTRACT } from '../../server/src/regularity/options';
import { analyseText, layOutText, problems, ROOT } from '../support/host';

/** `slice(i, j)` writes bit i, which takes something from bit j. Each cell's name ends in its bit. */
function rotated(width, by, slice) {
  const bits = Array.from({ length: width }, (_, i) => slice(i, (i + by) % width));
  return `module t(input clk, input [${width - 1}:0] a, b, c, output [${width - 1}:0] q);
    wire [${width - 1}:0] n, x;\n${bits.join('\n')}\nendmodule`;
}

const bit = (i, first, second, third) => `sw_nand2 n${i}(.A(${first}), .B(${second}), .Y(n[${i}]));
  sw_xor2 x${i}(.A(${third}), .B(c[${i}]), .Y(x[${i}])); sw_dff f${i}(.D(x[${i}]), .CLK(clk), .Q(q[${i}]));`;

describe('a rotation', () => {
  const places = {
    'in a loop': (i, j) => bit(i, `a[${i}]`, `q[${j}]`, `n[${i}]`),
    'between two stages': (i, j) => bit(i, `a[${i}]`, `b[${i}]`, `n[${j}]`),
    'at the first input': (i, j) => bit(i, `a[${j}]`, `b[${i}]`, `n[${i}]`),
  };
  for (const [place, slice] of Object.entries(places))
    it(`${place} leaves every cell in the slice of its bit, with no warning`, async () => {
      for (const width of [3, 4, 8, 13])
        for (let by = 1; by < width; by++) {
          const analysis = await analyseText(rotated(width, by, slice));
          const { netlist, regularity } = analysis.design!;
          const wrong = netlist.cellNames.filter(
            (name, cell) => regularity.cellStages[cell] < 0 || regularity.cellSlices[cell] !== Number(name.slice(1)),
          );
          assert.deepEqual([wrong, problems(analysis)], [[], []], `by ${by} of ${width}`);
        }
    });

  it('is laid out', async () => {
    const { result } = await layOutText(readFileSync(join(ROOT, 'test/corpus/faults/rotate-crash/in.v'), 'utf8'));
    assert.deepEqual(result!.faults, []);
  });
});

describe('a fault in finding slices', () => {
  const text = rotated(4, 0, (i) => bit(i, `a[${i}]`, `b[${i}]`, `n[${i}]`));

  it('is a warning, and the design is still laid out', async () => {
    const analysis = await analyseText(text);
    const broken = () => assert.fail('planted');
    const found = findSlices(analysis.design!.netlist, DEFAULT_EXTRACT, silent, analysis.diagnostics, broken);
    const result = layOut({ ...analysis, design: { ...analysis.design!, ...found } }, silent);
    assert.deepEqual([problems(analysis), result!.faults, result!.strategy], [['1 internal/failure'], [], 'general']);
  });

  it('is not mistaken for a cancellation', async () => {
    const { netlist } = (await analyseText(text)).design!;
    const report = () => {
      throw new Cancelled();
    };
    assert.throws(() => findSlices(netlist, DEFAULT_EXTRACT, { report }, new Diagnostics()), Cancelled);
  });
});

describe('the inputs of an AOI22', () => {
  const design = (odd) =>
    rotated(8, 0, (i) => {
      const [p, r, s, t] = (i === 4 ? odd : [0, 1, 2, 3]).map((k) => [`a[${i}]`, `b[${i}]`, `c[${i}]`, 'clk'][k]);
      return `sw_aoi22 n${i}(.A(${p}), .B(${r}), .C(${s}), .D(${t}), .Y(n[${i}])); sw_dff f${i}(.D(n[${i}]), .CLK(clk), .Q(q[${i}]));`;
    });

  it('get a warning in just those orders that change the function', async () => {
    const orders = [0, 1, 2, 3].reduce(
      (all, k) => all.flatMap((order) => [...order, k].map((_, at) => order.toSpliced(at, 0, k))),
      [[]],
    );
    for (const order of orders) {
      const isSame = order[0] >> 1 === order[1] >> 1;
      assert.deepEqual(
        problems(await analyseText(design(order))),
        isSame ? [] : ['7 regularity/pairing'],
        String(order),
      );
    }
  });

  it('are named in the warning', async () => {
    const [{ message }] = (await analyseText(design([0, 2, 1, 3]))).diagnostics.all;
    assert.match(message, /Pin B of n4 in slice 4 is connected to c\[4\].*exchanged with b\[4\]/);
  });
});
