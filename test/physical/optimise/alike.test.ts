import assert from 'node:assert/strict';
import { groupBy } from '../../../server/src/base/collections';
import { logicCells } from '../../../server/src/db/queries';
import { repeat } from '../../support/generate';
import { clockOf, closeText } from '../../support/timing';

/** One inverter of the stage drives more than the others, and so would be stronger. */
const design = (loads: number) => `module m(input clk, input [7:0] a, output [7:0] q, output [${loads - 1}:0] y);
  wire [7:0] r, n;
  ${repeat(8, (k) => `sw_dff f${k} (.D(a[${k}]), .CLK(clk), .Q(r[${k}])); sw_inv i${k} (.A(r[${k}]), .Y(n[${k}])); sw_dff g${k} (.D(n[${k}]), .CLK(clk), .Q(q[${k}]));`)}
  ${repeat(loads, (k) => `sw_nand2 l${k} (.A(n[3]), .B(a[${k % 8}]), .Y(y[${k}]));`)} endmodule`;

describe('the sizes of a stage', () => {
  it('are one where that costs nothing, and differ where a limit needs it', async () => {
    const sizes = async (sdc) => {
      const { db, errors } = await closeText(design(14), sdc, { layout: { route: false } });
      assert.deepEqual(errors, []);
      const inverters = logicCells(db).filter(({ name }) => /^i\d$/.test(name));
      return groupBy(inverters, ({ macro }) => macro.name).size;
    };
    assert.equal(await sizes(clockOf(5)), 1);
    assert.equal(await sizes(`${clockOf(5)}set_max_transition 0.3 [current_design]; set_dont_touch {n[3]}`), 2);
  });
});
