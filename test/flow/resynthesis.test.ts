import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { silent } from '../../server/src/base/progress';
import { analyse } from '../../server/src/flow/analyse';
import { layOut } from '../../server/src/flow/layout';
import { layOutSource } from '../../server/src/flow/resynthesis';
import { hostWith, NOWHERE, scratch, slicewright } from '../support/host';
import { censusOf } from '../support/rtl';

describe('a layout of RTL', () => {
  it('is synthesised again, with a faster adder, where a constraint that synthesis does not see is missed', async () => {
    const host = hostWith({
      'design.v':
        'module m (input clk, input [15:0] a, output reg [15:0] s); always @(posedge clk) s <= s + a; endmodule',
      'design.sdc': 'create_clock -name clk -period 4.8 [get_ports clk]\nset_timing_derate -late 1.35',
    });
    const timing = { sdc: [resolve(NOWHERE, 'design.sdc')], rewrite: false };
    const request = { files: [resolve(NOWHERE, 'design.v')], overrides: { timing } };
    const first = await analyse(request, host, silent);
    assert.ok(layOut(first, silent)!.timing!.figures.setupSlackNs! < 0);
    const { analysis, result } = await layOutSource(request, host, silent);
    assert.ok(result!.timing!.figures.setupSlackNs! >= 0 && !analysis.diagnostics.hasErrors);
    assert.ok(censusOf(analysis.design!).sw_fa < censusOf(first.design!).sw_fa);
  });
});

describe('the synth command', () => {
  it('writes a netlist that layout takes as it is, the same each time', () => {
    const [first, second] = ['a.v', 'b.v'].map((name) => join(scratch(), name));
    const [report] = [first, second].map((path) =>
      JSON.parse(slicewright(['synth', 'examples/filter.v', '--param', 'WIDTH=4', '-o', path, '--json']).stdout),
    );
    assert.equal(readFileSync(first, 'utf8'), readFileSync(second, 'utf8'));
    assert.equal(report.synthesis.registers, 2 + 4 * 4 + 4 * 4 + 2 * 10);
    const read = JSON.parse(slicewright(['extract', first, '--json']).stdout);
    assert.deepEqual([read.cellCount, read.synthesis], [report.cellCount, undefined]);
  });

  it('is a wrong call without a file', () => assert.equal(slicewright(['synth']).status, 2));
});
