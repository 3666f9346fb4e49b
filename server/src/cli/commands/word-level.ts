import type { Command } from 'commander';
import type { Settings } from '../../formats/settings/settings';
import { repeated } from '../command';
import { parameter, type VerilogFlags, verilogOverrides, withVerilogOptions } from '../options';

export interface WordLevelFlags extends VerilogFlags {
  set?: [string, string][];
}

/** The options of the commands that read a word-level module. */
export function withWordLevelOptions(command: Command): Command {
  return withVerilogOptions(command).option('--set <name=value>', 'the same as --param', repeated(parameter));
}

export function wordLevelOverrides(flags: WordLevelFlags): Settings {
  return verilogOverrides({ ...flags, param: flags.set ? [...(flags.param ?? []), ...flags.set] : flags.param });
}
