import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtInLiberty } from '../../server/src/frontend/library/built-in-timing';
import { timingModelOf } from '../../server/src/physical/timing/block-model';
import { scratch, slicewright } from '../support/host';
import { openStaSlacks, widestGap } from '../support/opensta';
import { clockOf, closeText, counter, gatedShifters, slacksOf } from '../support/timing';
import { describeShared, publicNetlist, report, SHARED } from '../support/tools';

/** Lays a design out, and gives both timers the files that were written. */
function layOutAndTime(netlist: string, sdc: string, library: string[], folder = scratch()) {
  const out = (ending: string) => join(folder, `out.${ending}`);
  writeFileSync(join(folder, 'given.sdc'), sdc);
  const outputs = ['def', 'v', 'spef', 'sdf', 'sdc'].flatMap((ending) => ['-o', out(ending)]);
  const { timing } = report('layout', netlist, ...library, '--sdc', join(folder, 'given.sdc'), ...outputs);
  const timed = report('timing', out('v'), ...library, '--sdc', out('sdc'), '--spef', out('spef'));
  assert.ok(Math.abs(timed.timing.setupSlackNs - timing.setupSlackNs) < 0.001, JSON.stringify([timed.timing, timing]));
  return { folder, ...timed };
}

function builtIn(verilog: string) {
  const folder = scratch();
  writeFileSync(join(folder, 'given.v'), verilog);
  writeFileSync(join(folder, 'cells.lib'), builtInLiberty());
  return folder;
}

function agree({ folder, top, timing, endPoints }, liberty: string, annotate?: string) {
  const widest = widestGap(endPoints, openStaSlacks(folder, top, [liberty], annotate));
  assert.ok(widest.gap < 0.01 * timing.periodNs, JSON.stringify(widest));
}

describe('timing, beside OpenSTA', () => {
  it('agrees through a latch, a clock gate, exceptions and derates, by SPEF and by SDF', () => {
    const folder = builtIn(gatedShifters(12));
    const sdc = `${clockOf(3)}set_input_delay 1.9 -clock clk en; set_driving_cell -lib_cell sw_inv [all_inputs]; set_load 0.05 [all_outputs]
      set_timing_derate -late 1.05; set_timing_derate -early 0.95; set_clock_uncertainty 0.03 clk
      set_multicycle_path 2 -to a3/D; set_multicycle_path 1 -hold -to a3/D; set_false_path -from b4/CLK; set_max_delay 1 -from a7/CLK`;
    const result = layOutAndTime(join(folder, 'given.v'), sdc, [], folder);
    for (const annotate of [
      'read_spef out.spef',
      'read_sdf -analysis_type on_chip_variation -min_type sdf_min -max_type sdf_max out.sdf',
    ])
      agree(result, 'cells.lib', annotate);
    assert.throws(() => agree(result, 'cells.lib', 'set_load 0.5 [all_outputs]'));
  });

  it('rewrites logic into a netlist that Yosys proves equal', () => {
    const folder = builtIn(counter(8));
    const { status, stdout } = slicewright(['layout', 'given.v', '--period', 'min', '-o', 'out.v', '--json'], folder);
    assert.ok(status === 0 && JSON.parse(stdout).cellsAdded.logic > 0);
    const read = (file: string, name: string) => `read_verilog ${file}; rename counter ${name};`;
    const script = `read_liberty cells.lib; ${read('given.v', 'given')} ${read('out.v', 'built')} proc; flatten;
      miter -equiv -flatten -make_assert given built miter; sat -verify -prove-asserts -set-init-zero -seq 4 miter`;
    const proof = spawnSync('yosys', ['-q', '-p', script.replace(/\s+/g, ' ')], { cwd: folder, encoding: 'utf8' });
    assert.equal(proof.status, 0, proof.stderr);
  });

  it('models a block so that OpenSTA finds the slacks of its ports', async () => {
    const sdc = `${clockOf(4)}set_input_transition 0.1 [all_inputs]; set_load 0.03 [all_outputs]`;
    const { freshTimer } = await closeText(
      counter(4),
      `${sdc}; set_false_path -from [all_registers] -to [all_registers]`,
    );
    const [timer, folder] = [freshTimer(), scratch()];
    writeFileSync(join(folder, 'block.lib'), timingModelOf(timer));
    writeFileSync(
      join(folder, 'out.v'),
      'module top(clk, a, q); input clk; input [3:0] a; output [3:0] q; counter u (.clk(clk), .a(a), .q(q)); endmodule',
    );
    // An ideal clock would have no slew, where the block's own has that of its port.
    writeFileSync(
      join(folder, 'out.sdc'),
      `${sdc.replace('[all_inputs -no_clocks]', '{a[*]}')}; set_propagated_clock clk`,
    );
    const theirs = [...openStaSlacks(folder, 'top', ['block.lib'], '').values()];
    const ours = Object.entries(slacksOf(timer));
    for (const isOutput of [true, false]) {
      const own = Math.min(...ours.flatMap(([name, slack]) => (name.startsWith('q') === isOutput ? slack : [])));
      const other = Math.min(
        ...theirs.flatMap(({ name, setupSlackNs }) => (name.startsWith('q') === isOutput ? setupSlackNs! : [])),
      );
      assert.ok(Math.abs(own - other) < 0.02, `${own} and ${other}`);
    }
  });
});

describeShared('timing on real libraries, beside OpenSTA', () => {
  const designs = [
    { ...publicNetlist('nangate45/gcd_yosys'), period: 0.8 },
    { ...publicNetlist('sky130hd/spm_openroad'), path: join(SHARED, 'public/flow/gcd/logic.v'), period: 4.36 },
  ];
  for (const { path, library, period } of designs)
    it(`agrees at every end point of gcd at ${period} ns`, () => {
      const sdc = clockOf(period)
        .replace('0.3', String(period / 5))
        .replace('0.1', String(period / 5));
      agree(layOutAndTime(path, sdc, library), library.at(-1)!);
    });
});
