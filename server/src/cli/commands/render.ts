import { repeated, type ToolCommand } from '../command';

export const command: ToolCommand<{ lef?: string[]; top?: string }> = {
  description: 'draw a DEF, CIF or GDSII file, or convert it',
  argument: '<file>',
  options: (command) =>
    command
      .option('--lef <file>', 'a LEF file, for DEF; may repeat', repeated())
      .option('--top <cell>', 'the cell to take from CIF or GDSII; by default the top one'),
  overrides: ({ lef, top }) => ({ lef, top }),
};
