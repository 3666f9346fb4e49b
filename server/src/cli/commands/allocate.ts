import type { ToolCommand } from '../command';

export const command: ToolCommand<object> = {
  description: 'not built yet',
  argument: '<file>',
  options: (command) => command,
  overrides: () => ({}),
};
