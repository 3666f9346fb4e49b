import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { silent } from '../../server/src/base/progress';
import { buildDatabase } from '../../server/src/flow/build-database';
import { layOut } from '../../server/src/flow/layout';
import { setUpTiming } from '../../server/src/flow/timing-setup';
import { LATE } from '../../server/src/formats/liberty/timing';
import { reportedSlack } from '../../server/src/physical/timing/checks';
import { LayoutParasitics } from '../../server/src/physical/timing/parasitics';
import { nameOf } from '../../server/src/physical/timing/path-report';
import { Timer } from '../../server/src/physical/timing/timer';
import { repeat } from './generate';
import { analyseText, NOWHERE } from './host';

const arc = (from: string, delay: number, more = '') =>
  `timing () { related_pin : ${from}; ${more} cell_rise (scalar) { values ("${delay}"); } cell_fall (scalar) { values ("${delay}"); } }`;
const check = (type: string, time: number) =>
  `timing () { related_pin : CK; timing_type : ${type};
    rise_constraint (scalar) { values ("${time}"); } fall_constraint (scalar) { values ("${time}"); } }`;

/** Its delays are round and do not depend on load, so that a test can add them up. */
export const ROUND_LIBERTY = `library (round) {
  cell (BUF) { pin (A) { direction : input; } pin (Y) { direction : output; function : "A"; ${arc('A', 1)} } }
  cell (INV) { pin (A) { direction : input; } pin (Y) { direction : output; function : "!A"; ${arc('A', 1)} } }
  cell (AND) { pin (A, B) { direction : input; } pin (Y) { direction : output; function : "A B"; ${arc('A', 1)} ${arc('B', 2)} } }
  cell (FF) { ff (IQ, IQN) { clocked_on : CK; next_state : D; clear : "!R"; } pin (CK) { direction : input; min_pulse_width_high : 0.4; }
    pin (D) { direction : input; ${check('setup_rising', 0.25)} ${check('hold_rising', 0.125)} }
    pin (R) { direction : input; ${check('recovery_rising', 0.75)} ${check('removal_rising', 0.5)} }
    pin (Q) { direction : output; function : IQ; ${arc('CK', 0.5, 'timing_type : rising_edge;')} } }
  cell (LATCH) { latch (IQ, IQN) { enable : CK; data_in : D; } pin (CK) { direction : input; }
    pin (D) { direction : input; ${check('setup_falling', 0.25)} ${check('hold_falling', 0.125)} }
    pin (Q) { direction : output; function : IQ; ${arc('CK', 0.5, 'timing_type : rising_edge;')} ${arc('D', 0.5, 'timing_sense : positive_unate;')} } }
}`;

function analysed(
  verilog: string,
  sdc: string,
  others: Record<string, string>,
  { timing = {}, ...more }: Record<string, object> = {},
) {
  const own = { sdc: sdc ? [resolve(NOWHERE, 'design.sdc')] : undefined, ...timing };
  return analyseText(verilog, { timing: own, ...more }, { 'design.sdc': sdc, ...others });
}

/** A netlist with its constraints read. There is no timer if they have errors. */
export async function timeText(
  verilog: string,
  sdc: string,
  others: Record<string, string> = { 'round.lib': ROUND_LIBERTY },
  timing = {},
) {
  const analysis = await analysed(verilog, sdc, others, { timing });
  assert.ok(!analysis.diagnostics.hasErrors, analysis.diagnostics.all.map(({ message }) => message).join('\n'));
  const db = buildDatabase(analysis.design!);
  const setup = setUpTiming(db, analysis.project, analysis.host, analysis)!;
  const timer = setup && new Timer(db, setup.corners[0].library, setup.constraints, { of: () => undefined });
  return { db, setup, timer, diagnostics: analysis.diagnostics };
}

/** The worst slack at each end point. */
export function slacksOf(timer: Timer, bound: number = LATE) {
  const slacks: Record<string, number> = {};
  for (const end of timer.ends.filter(({ capture }) => capture.bound === bound)) {
    const name = nameOf(timer, end.sink);
    slacks[name] = Math.min(slacks[name] ?? Infinity, Number(reportedSlack(end).toFixed(6)));
  }
  return slacks;
}

/** A design of the built-in cells, laid out against constraints. */
export async function closeText(verilog: string, sdc: string, settings = {}, others = {}) {
  const analysis = await analysed(verilog, sdc, others, settings);
  const result = layOut(analysis, silent)!;
  const errors = analysis.diagnostics.all.filter(({ severity }) => severity === 'error');
  const freshTimer = () => {
    const [{ library, constraints }] = result.timing!.timers;
    return new Timer(result.db, library, constraints, new LayoutParasitics(result.db));
  };
  return { ...result, ...result?.timing, errors, freshTimer };
}

/** A register that adds its input up, with a carry that ripples through plain gates. */
export const counter = (bits: number) => `module counter(input clk, input [${bits - 1}:0] a, output [${bits - 1}:0] q);
  wire [${bits}:0] c; wire [${bits - 1}:0] p, g, t, s; assign c[0] = 0;
  ${repeat(
    bits,
    (k) => `xor (p[${k}], a[${k}], q[${k}]); and (g[${k}], a[${k}], q[${k}]); and (t[${k}], p[${k}], c[${k}]);
    or (c[${k + 1}], g[${k}], t[${k}]); xor (s[${k}], p[${k}], c[${k}]); sw_dff r${k} (.D(s[${k}]), .CLK(clk), .Q(q[${k}]));`,
  )}
endmodule`;

/** Two shift registers, the second on a gated clock. */
export const gatedShifters = (length: number) => `module shifters(input clk, d, en, output y, z);
  wire [${length}:0] a, b; wire low, held, gated; assign a[0] = d, b[0] = a[${length}], y = a[${length}], z = b[${length}];
  not (low, clk); sw_latch keep (.D(en), .G(low), .Q(held)); and (gated, clk, held);
  ${repeat(length, (k) => `sw_dff a${k} (.D(a[${k}]), .CLK(clk), .Q(a[${k + 1}])); sw_dff b${k} (.D(b[${k}]), .CLK(gated), .Q(b[${k + 1}]));`)}
endmodule`;

export const clockOf = (period: number) => `create_clock -period ${period} [get_ports clk]
set_input_delay 0.3 -clock clk [all_inputs -no_clocks]
set_output_delay 0.1 -clock clk [all_outputs]
`;
