import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { silent } from '../../server/src/base/progress';
import { tool } from '../../server/src/tools/fpga/job/tool';
import { hostWith, scratch } from '../support/host';
import { lockstep } from '../tools/fpga/lockstep';
import { route } from '../tools/fpga/nextpnr';
import { WITH_BLOCKS } from '../tools/fpga/whole-designs';

const host = hostWith({});

async function mapped(text: string) {
  const source = join(scratch(), 'design.v');
  writeFileSync(source, text);
  const request = { files: [source], overrides: { map: { target: 'up5k' } } };
  const { report, product, diagnostics } = await tool.run(request, { host, progress: silent });
  assert.ok(product, JSON.stringify(diagnostics.all));
  return { report, written: product.writers['.v'](), judge: (written) => lockstep([source], 'm', written, 400) };
}

describe("RAM and multiplier blocks, on Yosys's models of them", () => {
  for (const [name, { text, rams = 0, multipliers = 0 }] of Object.entries(WITH_BLOCKS))
    it(`${name}: the cells behave as the source does`, async () => {
      const { report, written, judge } = await mapped(text);
      assert.deepEqual([report.ramBlocks, report.multiplierBlocks], [rams, multipliers]);
      const { wrong, knownShare } = judge(written);
      assert.deepEqual([wrong, knownShare > 0.9], [0, true]);
      const spoilt = written.replace(/WRITE_MODE\(\d\)|B_SIGNED\(1'b\d\)/, (old) =>
        old.replace(/\d\)/, (end) => (end === '0)' ? '1)' : '0)')),
      );
      if (!name.includes('ROM') && !name.includes('more products'))
        assert.ok(judge(spoilt).wrong > 0, 'a wrong mode goes unseen');
    });

  it('stay where they were placed on the UP5K', async () => {
    const { written } = await mapped(`module m(input clk, we, input [7:0] a, d, output reg [15:0] y);
      reg [7:0] words [0:255]; reg [7:0] q;
      always @(posedge clk) begin if (we) words[a] <= d; else q <= words[a]; y <= y + q * d; end endmodule`);
    const { rams, multipliers } = route(written, 1, 'up5k');
    assert.deepEqual([rams, multipliers], [1, 1]);
  });
});
