import { type Command, InvalidArgumentError } from 'commander';
import type { Settings } from '../../formats/settings';
import { repeated } from '../command';
import { type Flags, overridesOf } from '../options';

export interface WordLevelFlags extends Pick<Flags, 'top' | 'include' | 'define'> {
  set?: [string, string][];
}

function setting(text: string): [string, string] {
  const match = /^([^=]+)=(.+)$/.exec(text);
  if (!match) throw new InvalidArgumentError('It must be NAME=VALUE.');
  return [match[1], match[2]];
}

/** The options of the commands that read a word-level module. */
export function withWordLevelOptions(command: Command): Command {
  return command
    .option('--top <module>', 'the module to read')
    .option('--set <name=value>', "a value for one of the module's parameters; may repeat", repeated(setting))
    .option('-I, --include <folder>', 'where to look for included files; may repeat', repeated())
    .option('-D, --define <name[=value]>', 'a Verilog macro; may repeat', repeated());
}

export function wordLevelOverrides({ top, include, define, set }: WordLevelFlags): Settings {
  const { includeDirs, defines } = overridesOf({ include, define });
  return { top, includeDirs, defines, parameters: set && Object.fromEntries(set) };
}
