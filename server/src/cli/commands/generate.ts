import { InvalidArgumentError } from 'commander';
import { DEFAULT_LIMITS, type Limits } from '../../tools/rsg/engine/limits';
import { number, repeated, type ToolCommand } from '../command';

interface Flags extends Partial<Limits> {
  params?: string;
  sample?: string;
  set?: [string, string][];
  read?: string[];
  top?: string;
  rules?: string;
}

function assignment(text: string): [string, string] {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('It must be NAME=VALUE.');
  return [text.slice(0, equals), text.slice(equals + 1)];
}

const limit = number(1, 2 ** 31 - 1, true);

export const command: ToolCommand<Flags> = {
  description: 'generate a regular layout from an RSG design file, its parameters and a sample layout',
  argument: '<design>',
  options: (command) =>
    command
      .option('--params <file>', "the parameter file (the .par file of the design's base name)")
      .option('--sample <file>', 'the sample layout, in CIF or GDSII (the .example_file of the parameters)')
      .option('--set <name=value>', "a parameter, in place of the file's; may repeat", repeated(assignment))
      .option('--read <value>', 'a value for (read), before those of standard input; may repeat', repeated())
      .option('--top <cell>', 'the cell to write (the last that the design makes)')
      .option('--rules <name-or-file>', "the process to extract in (the built-in one that has the sample's layers)")
      .option('--views <folder>', 'write all that layout and LibreLane take for a macro')
      .option('--max-steps <count>', `how many steps the design may take (${DEFAULT_LIMITS.maxSteps})`, limit)
      .option('--max-depth <count>', `how deep calls may nest (${DEFAULT_LIMITS.maxDepth})`, limit)
      .option('--max-instances <count>', `how many instances it may make (${DEFAULT_LIMITS.maxInstances})`, limit),
  overrides: ({ params, sample, set, read, top, rules, maxSteps, maxDepth, maxInstances }) => ({
    generate: {
      params,
      sample,
      set: set && Object.fromEntries(set),
      read,
      top,
      rules,
      maxSteps,
      maxDepth,
      maxInstances,
    },
  }),
};
