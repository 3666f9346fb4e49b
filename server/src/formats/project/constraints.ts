import { quoted } from '../sdc/tcl/lists';

/** What LibreLane takes where neither the kit nor the project says otherwise. */
export const USUAL_FIGURES = {
  CLOCK_UNCERTAINTY_CONSTRAINT: 0.25,
  CLOCK_TRANSITION_CONSTRAINT: 0.15,
  TIME_DERATING_CONSTRAINT: 5,
  IO_DELAY_CONSTRAINT: 20,
};

export const FIGURE_KEYS = [
  ...Object.keys(USUAL_FIGURES),
  'OUTPUT_CAP_LOAD',
  'MAX_FANOUT_CONSTRAINT',
  'MAX_TRANSITION_CONSTRAINT',
  'MAX_CAPACITANCE_CONSTRAINT',
];
export const DRIVER_KEYS = ['SYNTH_DRIVING_CELL', 'SYNTH_CLK_DRIVING_CELL'];

/**
 * What LibreLane holds a design to when it has no SDC file, from its variables. It is one line, since its faults are told
 * at the start of the project's file.
 */
export function usualConstraints(env: Record<string, string | undefined>, clock: string | undefined): string {
  const name = quoted(clock ?? 'virtual');
  const port = clock ? `[get_ports ${name}]` : '';
  const inputs = '[all_inputs -no_clocks]';
  const figure = (key: string, scale = 1): number | undefined => (env[key] ? Number(env[key]) * scale : undefined);
  const command = (word: string, value: number | undefined, objects: string): string[] =>
    value === undefined ? [] : [`${word} ${value} ${objects}`];
  const driving = (written: string | undefined, ports: string): string[] => {
    const [cell, pin] = written?.split('/') ?? [];
    return cell && ports
      ? [`set_driving_cell -lib_cell ${quoted(cell)} ${pin ? `-pin ${quoted(pin)}` : ''} ${ports}`]
      : [];
  };
  const outside = `[expr {$::env(CLOCK_PERIOD) * ${figure('IO_DELAY_CONSTRAINT', 0.01)}}]`;
  const derate = figure('TIME_DERATING_CONSTRAINT', 0.01) ?? 0;
  return [
    `create_clock -name ${name} -period $::env(CLOCK_PERIOD) ${port}`,
    `set_input_delay ${outside} -clock ${name} ${inputs}`,
    `set_output_delay ${outside} -clock ${name} [all_outputs]`,
    ...driving(env.SYNTH_DRIVING_CELL, inputs),
    ...driving(env.SYNTH_CLK_DRIVING_CELL ?? env.SYNTH_DRIVING_CELL, port),
    ...command('set_load', figure('OUTPUT_CAP_LOAD', 0.001), '[all_outputs]'),
    ...command('set_clock_uncertainty', figure('CLOCK_UNCERTAINTY_CONSTRAINT'), '[all_clocks]'),
    ...command('set_clock_transition', figure('CLOCK_TRANSITION_CONSTRAINT'), '[all_clocks]'),
    ...command('set_max_fanout', figure('MAX_FANOUT_CONSTRAINT'), '[current_design]'),
    ...command('set_max_transition', figure('MAX_TRANSITION_CONSTRAINT'), '[current_design]'),
    ...command('set_max_capacitance', figure('MAX_CAPACITANCE_CONSTRAINT'), '[current_design]'),
    `set_timing_derate -early ${1 - derate}`,
    `set_timing_derate -late ${1 + derate}`,
  ].join('; ');
}
