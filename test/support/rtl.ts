import assert from 'node:assert/strict';
import { builtInLiberty } from '../../server/src/frontend/library/built-in-timing';
import { analyseText } from './host';

const CLOCK_GATE = `cell (toy_gate) { area : 60; clock_gating_integrated_cell : latch_posedge;
    latch (IQ, IQN) { enable : "!CLK"; data_in : "EN"; }
    pin (CLK) { direction : input; capacitance : 0.004; }
    pin (EN) { direction : input; capacitance : 0.004;
      timing () { related_pin : CLK; timing_type : setup_rising; rise_constraint (scalar) { values ("0.1"); } } }
    pin (GCLK) { direction : output; function : "CLK & IQ";
      timing () { related_pin : CLK; cell_rise (scalar) { values ("0.2"); } rise_transition (scalar) { values ("0.1"); } } }
  }`;

/** The built-in cells, and a clock gate. */
export const GATED_LIBRARY = { 'cells.lib': builtInLiberty().replace(/\}\n$/, `${CLOCK_GATE}\n}\n`) };

/** The analysed design of RTL that has no errors, on the library with a clock gate. */
export async function synthesised(text: string, settings = {}, others = {}) {
  const synthesis = { clockGates: true, ...settings['synthesis'] };
  const { design, diagnostics } = await analyseText(text, { ...settings, synthesis }, { ...GATED_LIBRARY, ...others });
  const told = diagnostics.all.map(({ line, message }) => `${line}: ${message}`).join('\n');
  assert.ok(design?.synthesis && !diagnostics.hasErrors, `${told}\n${text}`);
  return design;
}

/** How many cells there are of each type. */
export function censusOf({ netlist }): Record<string, number> {
  const counts = {};
  for (const type of netlist.cellTypes) counts[netlist.types[type].name] = (counts[netlist.types[type].name] ?? 0) + 1;
  return counts;
}

/** Verilog models of the netlist's cells. Registers start at zero, as in the outside judge. */
export function modelsOf({ netlist, catalogue }) {
  const models = netlist.types.map(({ name, pins }) => {
    const { state, pins: logic } = catalogue.logicCells().find((cell) => cell.name === name);
    const store = !state
      ? ''
      : state.kind === 'latch'
        ? `reg IQ = 0; always @* if (${state.enable}) IQ ${name === 'toy_gate' ? '=' : '<='} ${state.data_in};`
        : state.clear
          ? 'reg IQ = 0; always @(posedge CLK or negedge RN) if (!RN) IQ <= 0; else IQ <= D;'
          : 'reg IQ = 0; always @(posedge CLK) IQ <= D;';
    const outputs = logic
      .filter((pin) => pin.function)
      .map((pin) => `assign ${pin.name} = ${pin.threeState ? `${pin.threeState} ? 1'bz : ` : ''}${pin.function};`);
    return `module ${name} (${pins.map((pin) => `${pin.direction} ${pin.name}`)}); ${store} ${outputs.join(' ')} endmodule`;
  });
  return models.join('\n');
}
