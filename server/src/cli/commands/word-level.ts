import { type Command, InvalidArgumentError } from 'commander';
import type { Settings } from '../../formats/settings/settings';
import { repeated } from '../command';
import { type VerilogFlags, verilogOverrides, withVerilogOptions } from '../options';

export interface WordLevelFlags extends VerilogFlags {
  set?: [string, string][];
}

function setting(text: string): [string, string] {
  const match = /^([^=]+)=(.+)$/.exec(text);
  if (!match) throw new InvalidArgumentError('It must be NAME=VALUE.');
  return [match[1], match[2]];
}

/** The options of the commands that read a word-level module. */
export function withWordLevelOptions(command: Command): Command {
  return withVerilogOptions(command).option(
    '--set <name=value>',
    "a value for one of the module's parameters; may repeat",
    repeated(setting),
  );
}

export function wordLevelOverrides(flags: WordLevelFlags): Settings {
  return { ...verilogOverrides(flags), parameters: flags.set && Object.fromEntries(flags.set) };
}
