import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SLICED } from '../support/corpus';
import { ROOT, scratch, slicewright } from '../support/host';
import { onSg13g2 } from '../support/other-libraries';
import { installedKits } from '../support/signoff';
import { describeShared, judge, NANGATE, report, SHARED } from '../support/tools';

const SG13G2 = ['tech', 'stdcell'].flatMap((name) => ['--lef', join(SHARED, `public/libs/sg13g2/sg13g2_${name}.lef`)]);

describeShared('the rules of real processes', () => {
  const layOut = (text: string): void => {
    const [source, built, def] = ['source.v', 'built.v', 'out.def'].map((name) => join(folder, name));
    writeFileSync(source, text);
    report('layout', source, ...SG13G2, '-o', def, '-o', built);
    report('check', def, ...SG13G2);
    assert.deepEqual(judge('check-layout', built, def, ...SG13G2).examples, {});
  };
  let folder: string;
  beforeEach(() => (folder = scratch()));

  it("finds no fault in OpenROAD's routed gcd, and finds a wire that is moved in it", () => {
    const def = join(SHARED, 'public/netlists/nangate45/gcd_yosys.routed.def');
    assert.deepEqual(report('check', def, ...NANGATE).diagnostics, []);
    const moved = readFileSync(def, 'utf8').replace(
      /(\+ ROUTED metal2 \( )(\d+)(?= \d+ \) \( \*)/,
      (_, head: string, x: string) => `${head}${+x + 1}`,
    );
    writeFileSync(join(folder, 'moved.def'), moved);
    assert.match(slicewright(['check', join(folder, 'moved.def'), ...NANGATE]).stderr, /layout\/grid/);
  });

  it('reaches pins of SG13G2 that lie side by side', () =>
    layOut(readFileSync(join(ROOT, 'test/corpus/faults/ihp-spacing/in.v'), 'utf8')));

  it("lays out a sliced design in IHP's tile, with straps on its own metal", () => {
    const [source, built, def] = ['source.v', 'built.v', 'out.def'].map((name) => join(folder, name));
    const top = `module tt_um_sum(input [7:0] ui_in, uio_in, output [7:0] uo_out, uio_out, uio_oe, input ena, clk, rst_n);
      wire [31:0] s; assign uo_out = s[31:24], uio_out = s[7:0], uio_oe = 0;
      addacc sum(.a({4{ui_in}}), .b({4{uio_in}}), .sel(ena), .clk(clk), .cin(rst_n), .s(s), .cout()); endmodule\n`;
    writeFileSync(source, top + onSg13g2('addacc'));
    const kit = ['--pdk', join(installedKits(), 'ihp-sg13g2')];
    const { attempts, timing } = report(
      'layout',
      source,
      ...kit,
      '--period',
      '40',
      '--tile',
      '1x1',
      '--tile-templates',
      join(SHARED, 'public/tiles'),
      '-o',
      def,
      '-o',
      built,
    );
    assert.deepEqual([attempts, timing.fanoutViolations], [1, 0]);
    assert.deepEqual(judge('check-layout', built, def, ...SG13G2).examples, {});
    assert.match(readFileSync(def, 'utf8'), /- VPWR \+ NET VPWR[^;]*LAYER TopMetal1/);
  });

  for (const design of SLICED.slice(0, 3)) it(`lays out ${design} on SG13G2`, () => layOut(onSg13g2(design)));
});
