import assert from 'node:assert/strict';
import { cellRange } from '../../server/src/frontend/netlist';
import { analyseText } from '../support/host';

describe('the places of synthesised RTL', () => {
  const CELLS = [
    'sw_inv g (.A(clk), .Y(z[0]));',
    'sw_buf h (.A(clk), .Y(z[1]));',
    'sw_nand2 i (.A(clk), .B(a[0]), .Y(z[2]));',
  ];

  for (const count of [0, 1, 3])
    it(`are on their own lines, with ${count} of the library's cells named`, async () => {
      const text = `module m (input clk,
  input [3:0] a,
  output reg [3:0] q, output [2:0] z);
  always @(posedge clk)
    q <= q + a;
  ${CELLS.slice(0, count).join(' ')}
endmodule`;
      const { netlist } = (await analyseText(text)).design!;
      const written = ({ line, column, endColumn }) => text.split('\n')[line - 1].slice(column - 1, endColumn - 1);
      for (const { base, span } of netlist.ports) assert.equal(written(netlist.sources.range(span)), base);
      assert.ok(netlist.cellNames.some((_, cell) => written(cellRange(netlist, cell)) === 'q + a'));
    });
});
