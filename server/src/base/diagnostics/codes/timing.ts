import { entry, type Entry } from './entry';

export const TIMING_CODES = {
  'sdc/invalid': entry(
    'error',
    'A command of the constraints is unknown, is not allowed, or has wrong arguments.',
    '`create_clock` without `-period`',
  ),
  'sdc/no-match': entry('warning', 'A name or pattern matches nothing in the design.', '`get_ports clck`'),
  'sdc/ignored': entry('warning', 'A command, or a part of it, has no effect.', '`set_max_area 0`'),
  'spef/syntax': entry('error', 'The SPEF cannot be read.', 'A file that is cut off'),
  'spef/mismatch': entry(
    'warning',
    'The SPEF names a net or pin that the design lacks, or lacks one that the design has.',
    'The SPEF of an earlier layout',
  ),
  'timing/unsupported': entry(
    'error',
    'The design cannot be timed: a cell has no delays, or there is no clock for an option that needs one.',
    '`--period 5` with LEF and no Liberty',
  ),
  'timing/estimate': entry(
    'information',
    'The technology LEF gives a metal no resistance or capacitance, so typical figures stand in.',
    'A LEF without `RESISTANCE RPERSQ`',
  ),
  'timing/unconstrained': entry(
    'warning',
    'No constraint reaches a register or a port, so its paths are not checked.',
    'An output without `set_output_delay`',
  ),
  'timing/loop': entry(
    'warning',
    'Gates form a loop, which is cut at one arc to be timed.',
    'Two cross-coupled NAND gates',
  ),
  'timing/setup': entry(
    'error',
    'A signal arrives too late for its clock edge.',
    'A period shorter than the logic allows',
  ),
  'timing/hold': entry('error', 'A signal changes too soon after a clock edge.', 'A shift register on a skewed clock'),
  'timing/pulse': entry('error', 'A clock pulse is shorter than a register needs.', 'A period of 0.3 ns on sky130'),
  'timing/limit': entry(
    'error',
    'A net is past a limit of slew, capacitance or fanout.',
    'A weak gate with `set_dont_touch` on a long net',
  ),
  'timing/not-equivalent': entry(
    'error',
    'The netlist as built could not be proved to equal the one given.',
    'Found by the proof of equivalence',
  ),
} satisfies Record<string, Entry>;
