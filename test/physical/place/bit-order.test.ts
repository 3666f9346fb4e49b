import assert from 'node:assert/strict';
import { indices } from '../../../server/src/base/collections';
import { datapathsOf, logicCells } from '../../../server/src/db/queries';
import { bitOrderOf, slicedShareOf } from '../../../server/src/physical/place/bit-order';
import { layOutText } from '../../support/host';

const pipeline = (name: string, width: number) => `
  wire [${width - 1}:0] ${name}_q [0:6]; assign ${name}_q[0] = ${name}_in, ${name}_out = ${name}_q[6];
  for (genvar s = 0; s < 6; s = s + 1) begin : ${name}_stage
    for (genvar k = 0; k < ${width}; k = k + 1) begin : bits
      wire d;
      sw_mux2 m (.A(${name}_q[s + 1][k]), .B(${name}_q[s][k]), .S(${name}_en[s]), .Y(d));
      sw_dff r (.D(d), .CLK(clk), .Q(${name}_q[s + 1][k]));
    end
  end`;
const TEXT = `module m (input clk, input [5:0] a_en, b_en, input [15:0] a_in, input [11:0] b_in, output [15:0] a_out, output [11:0] b_out);
  ${pipeline('a', 16)} ${pipeline('b', 12)}
endmodule`;

describe('datapaths of several widths in one placement', () => {
  it('each start in the order of their bits, over the same stretch', async () => {
    const { db } = (await layOutText(TEXT, { route: false })).result!;
    const cells = logicCells(db);
    const heights = bitOrderOf(datapathsOf(db, cells), cells.length);
    const heightOf = (name: string) => heights[cells.findIndex((cell) => cell.name === name)];
    for (const [name, width] of Object.entries({ a: 16, b: 12 })) {
      const word = indices(width).map((k) => heightOf(`${name}_stage[2].bits[${k}].r`));
      assert.ok(
        word.every((height, k) => k === 0 || height > word[k - 1]) && word[0] < -0.1 && word.at(-1)! > 0.1,
        String(word),
      );
    }
  });

  it('count as placed in slices, until their cells are shuffled', async () => {
    const { db } = (await layOutText(TEXT)).result!;
    assert.ok(slicedShareOf(db) > 0.8, String(slicedShareOf(db)));
    const cells = logicCells(db);
    cells.forEach(({ id }, k) => {
      const { x, y, orientation } = cells[(k * 101) % cells.length];
      db.place(id, { x, y, orientation });
    });
    assert.ok(slicedShareOf(db) < 0.2, String(slicedShareOf(db)));
  });
});
