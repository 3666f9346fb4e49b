import type { ToolCommand } from '../command';
import { type Flags, overridesOf, withLayoutOptions, withNetlistOptions } from '../options';

export const command: ToolCommand<Flags> = {
  description: 'place and route a netlist',
  argument: '<netlists...>',
  options: (command) => withLayoutOptions(withNetlistOptions(command)),
  overrides: overridesOf,
};
