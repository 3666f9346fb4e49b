import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { repeat } from '../support/generate';
import { scratch } from '../support/host';
import {
  describeSignOff,
  installedKits,
  signOffFaults,
  SKY_LIBERTY,
  tileTemplate,
  timingVerdict,
} from '../support/signoff';
import { report } from '../support/tools';
import { accumulator, writeFiles } from '../support/toy-kit';

const sky = (cell: string) => `sky130_fd_sc_hd__${cell}`;
const ACCUMULATOR = accumulator('acc', 8, {
  add: sky('fa_1'),
  sum: 'SUM',
  carryIn: 'CIN',
  carryOut: 'COUT',
  flop: sky('dfxtp_1'),
});
const PERIOD = 6;
const SDC = `create_clock -name clk -period ${PERIOD} [get_ports clk]
set_input_delay 1 -clock clk [get_ports {a* ui_in*}]
set_output_delay 1 -clock clk [all_outputs]
`;

const TILE = `module tt_um_acc(input [7:0] ui_in, output [7:0] uo_out, input [7:0] uio_in, output [7:0] uio_out, uio_oe, input ena, clk, rst_n);
  acc sum(.clk(clk), .a(ui_in), .q(uo_out));
  assign uio_out = uio_in, uio_oe = 8'h0f;
endmodule
${ACCUMULATOR}`;

const TWO = `module two(input clk, input [7:0] a, output [7:0] y);
  wire [7:0] p, x;
  acc u0(.clk(clk), .a(a), .q(p));
  acc u1(.clk(clk), .a(x), .q(y));
${repeat(8, (k) => `  ${sky('xor2_1')} g${k}(.A(p[${k}]), .B(a[${k}]), .X(x[${k}]));`)}
endmodule`;

describeSignOff('sign-off on sky130', () => {
  const folder = writeFiles(scratch(), {
    'tile.v': TILE,
    'acc.v': ACCUMULATOR,
    'two.v': TWO,
    'tile.sdc': SDC.replace('a* ', ''),
    'c.sdc': SDC.replace(' ui_in*', ''),
  });
  const at = (name: string) => join(folder, name);
  const layOut = (name: string, ...args: string[]) =>
    report('layout', at(`${name}.v`), '--pdk', join(installedKits(), 'sky130A'), '--views', at(name), ...args);

  it('passes a Tiny Tapeout tile in Magic, netgen and OpenSTA, and fails it with a wrong netlist', () => {
    const template = tileTemplate('1x1');
    layOut('tile', '--sdc', at('tile.sdc'), '--tile', '1x1', '--tile-templates', join(template, '..'));
    const [masks, netlist] = [at('tile/tt_um_acc.gds'), at('tile/tt_um_acc.pnl.v')];
    assert.deepEqual(signOffFaults(masks, netlist, '--template', template), {});
    assert.equal(timingVerdict(at('tile/tt_um_acc.def'), at('tile.sdc')).isMet, true);
    writeFileSync(netlist, readFileSync(netlist, 'utf8').replace(/\.D\([^)]*\)/, '.D(ena)'));
    assert.deepEqual(Object.keys(signOffFaults(masks, netlist)), ['not the netlist']);
  });

  it('passes a design of two of our macros, whose timing model agrees with their netlists', () => {
    layOut('acc', '--sdc', at('c.sdc'));
    layOut('two', '--sdc', at('c.sdc'), '--macro', at('acc'));
    assert.deepEqual(signOffFaults(at('two/two.gds'), at('two/two.spice'), at('acc/acc.spice')), {});
    const [modelled, flattened] = [true, false].map((byModel) => worstSetupSlack(folder, byModel));
    assert.ok(Math.abs(modelled - flattened) < 0.05 * PERIOD, `${modelled} and ${flattened}`);
  });
});

function worstSetupSlack(folder: string, byModel: boolean) {
  const script = `read_liberty ${SKY_LIBERTY}
    ${byModel ? 'read_liberty acc/acc.lib' : 'read_verilog acc/acc.nl.v'}
    read_verilog two/two.nl.v; link_design two; read_sdc c.sdc; set_propagated_clock clk
    read_spef two/two.spef
    ${byModel ? '' : 'read_spef -path u0 acc/acc.spef; read_spef -path u1 acc/acc.spef'}
    report_worst_slack -digits 4; exit`;
  writeFileSync(join(folder, 'slack.tcl'), script);
  const { stdout } = spawnSync('sta', ['-no_splash', 'slack.tcl'], { cwd: folder, encoding: 'utf8' });
  return Number(/worst slack (\S+)/.exec(stdout)?.[1]);
}
