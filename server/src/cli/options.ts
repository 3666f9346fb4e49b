import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Settings } from '../formats/settings/settings';
import { DEFAULT_EXTRACT, METHODS } from '../regularity/options';
import { ifOff, number, repeated } from './command';

/** The options of every command that reads Verilog, as commander hands them over. */
export interface VerilogFlags {
  top?: string;
  include?: string[];
  define?: [string, string][];
  param?: [string, string][];
}

export interface LibraryFlags extends Pick<Settings, 'lef' | 'lib' | 'pdk'> {
  macro?: string[];
  library?: string[];
}

export interface NetlistFlags extends VerilogFlags, LibraryFlags, Omit<NonNullable<Settings['extract']>, 'seeds'> {
  from?: string[];
  fileList?: string[];
  latches?: boolean;
  clockGates?: boolean;
}

function definition(text: string): [string, string] {
  const at = text.indexOf('=');
  return at < 0 ? [text, '1'] : [text.slice(0, at), text.slice(at + 1)];
}

export function parameter(text: string): [string, string] {
  const match = /^([^=]+)=(.+)$/.exec(text);
  if (!match) throw new InvalidArgumentError('It must be NAME=VALUE.');
  return [match[1], match[2]];
}

export function withVerilogOptions(command: Command): Command {
  return command
    .option('--top <module>', 'the top module')
    .option('-I, --include <folder>', 'where to look for included files; may repeat', repeated())
    .option('-D, --define <name[=value]>', 'a Verilog macro; may repeat', repeated(definition))
    .option('--param <name=value>', "a value for one of the top module's parameters; may repeat", repeated(parameter));
}

export function verilogOverrides({ top, include, define, param }: VerilogFlags): Settings {
  return {
    top,
    includeDirs: include,
    defines: define && Object.fromEntries(define),
    parameters: param && Object.fromEntries(param),
  };
}

export function withLibraryOptions(command: Command): Command {
  return command
    .option('--pdk <name|folder>', 'a process kit, such as sky130A or ihp-sg13g2')
    .option('--lef <file>', 'a LEF file; may repeat', repeated())
    .option('--lib <file>', 'a Liberty file; may repeat', repeated())
    .option('--library <folder>', 'the views that library or cell wrote; may repeat', repeated())
    .option('--macro <lef|folder>', 'a hard macro, with its other views beside its LEF; may repeat', repeated());
}

export function libraryOverrides({ pdk, lef, lib, library, macro }: LibraryFlags): Settings {
  return { pdk, lef, lib, libraries: library, macros: macro };
}

export function withNetlistOptions(command: Command): Command {
  return withLibraryOptions(withVerilogOptions(command))
    .option('-f, --file-list <file>', 'a list of sources, +incdir+ and +define+; may repeat', repeated())
    .option('--latches', 'hold the words of arrays in latches')
    .option('--no-clock-gates', 'give no register a gated clock')
    .addOption(new Option('--method <method>', 'how slices are found').choices(METHODS))
    .option('--from <name>', 'a bus or register to start the search from; may repeat', repeated())
    .option(
      '--max-irregularity <value>',
      `the upper limit on the regularity metric (${DEFAULT_EXTRACT.maxIrregularity})`,
      number(0, 1e9),
    )
    .option('--min-slices <count>', `the fewest slices in a stage (${DEFAULT_EXTRACT.minSlices})`, number(2, 1e6, true))
    .option(
      '--min-share <share>',
      `the share of the stage before it that a stage must span (${DEFAULT_EXTRACT.minShare})`,
      number(0, 1),
    );
}

export function netlistOverrides(flags: NetlistFlags): Settings {
  const { method, from, maxIrregularity, minSlices, minShare } = flags;
  return {
    ...verilogOverrides(flags),
    ...libraryOverrides(flags),
    fileLists: flags.fileList,
    synthesis: { latches: flags.latches, clockGates: ifOff(flags.clockGates) },
    // Constraints and file lists may name the environment's variables.
    timing: { env: process.env as Record<string, string> },
    extract: { method, seeds: from, maxIrregularity, minSlices, minShare },
  };
}
