import { ifOff, repeated, type ToolCommand } from '../command';
import { type NetlistFlags, netlistOverrides, withNetlistOptions } from '../options';
import { type TimingFlags, timingOverrides, withConstraintOptions } from './timing';

export const command: ToolCommand<NetlistFlags & TimingFlags & { regularity?: boolean }> = {
  description: 'synthesise RTL, and write the netlist for another flow',
  argument: '[sources...]',
  options: (command) =>
    withConstraintOptions(withNetlistOptions(command))
      .option('--dont-use <pattern>', 'cells that may not be used; may repeat', repeated())
      .option('--no-regularity', 'synthesise the design as random logic'),
  overrides: (flags) => ({
    ...netlistOverrides(flags),
    layout: { regularity: ifOff(flags.regularity) },
    timing: timingOverrides(flags),
  }),
};
