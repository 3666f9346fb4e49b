import type { LibrarySettings } from '../../formats/settings/library';
import { number, repeated, type ToolCommand } from '../command';

type Flags = Omit<LibrarySettings, 'subckts'> & { subckt?: string[] };

export const command: ToolCommand<Flags> = {
  description: 'turn SPICE subcircuits into a library of standard cells',
  argument: '<netlist>',
  options: (command) =>
    command
      .option('--rules <name-or-file>', 'scmos (the default), coarse, sky130, or a rule file')
      .option('--pitch <microns>', 'the height of a row; by default ten sites', number(0.01, 1000))
      .option(
        '--subckt <pattern>',
        "a subcircuit to take, with * for any text; by default all the file's own; may repeat",
        repeated(),
      )
      .option('--views <folder>', 'write the masks, LEF, Liberty, Verilog and SPICE there, for layout --library'),
  overrides: ({ rules, pitch, subckt }) => ({ library: { rules, pitch, subckts: subckt } }),
};
