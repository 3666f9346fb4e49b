import { type Command, InvalidArgumentError } from 'commander';
import { append } from '../../base/collections';
import type { Settings } from '../../formats/settings/settings';
import { number, repeated, type ToolCommand } from '../command';
import {
  type LibraryFlags,
  libraryOverrides,
  type VerilogFlags,
  verilogOverrides,
  withLibraryOptions,
  withVerilogOptions,
} from '../options';

type TimingSettings = NonNullable<Settings['timing']>;

export interface TimingFlags extends Pick<TimingSettings, 'sdc' | 'clock' | 'period' | 'spef' | 'paths'> {
  corner?: [string, string][];
  dontUse?: string[];
}

export const command: ToolCommand<TimingFlags & VerilogFlags & LibraryFlags> = {
  description: 'report the timing of a DEF or a netlist',
  argument: '<files...>',
  options: (command) =>
    withLibraryOptions(withConstraintOptions(withVerilogOptions(command)))
      .option('--spef <file>', 'parasitics to use in place of those from the wires')
      .option(
        '--paths <count>',
        'how many of the worst paths to show, for setup and for hold (1)',
        number(0, 10_000, true),
      ),
  overrides: (flags) => ({
    ...verilogOverrides(flags),
    ...libraryOverrides(flags),
    timing: timingOverrides(flags),
  }),
};

function period(text: string): TimingSettings['period'] {
  if (text === 'min') return text;
  if (Number(text) >= 0.001 && Number(text) <= 1e9) return Number(text);
  throw new InvalidArgumentError('It must be a number of nanoseconds from 0.001, or min.');
}

function corner(text: string): [string, string] {
  const [, name, file] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (name) return [name, file];
  throw new InvalidArgumentError('It must be NAME=FILE.');
}

export function withConstraintOptions(command: Command): Command {
  return command
    .option('--sdc <file>', 'timing constraints; may repeat', repeated())
    .option('--clock <port>', 'the port of the clock, where no SDC defines one')
    .option('--period <ns|min>', 'the period of the first clock, or the shortest that can be met', period)
    .option('--corner <name=file>', 'a Liberty file of a further corner; may repeat', repeated(corner));
}

export function timingOverrides({ sdc, clock, period, spef, paths, corner, dontUse }: TimingFlags): TimingSettings {
  const corners = new Map<string, string[]>();
  for (const [name, file] of corner ?? []) append(corners, name, file);
  const env = process.env as Record<string, string>;
  return { sdc, clock, period, spef, paths, dontUse, env, corners: corner && Object.fromEntries(corners) };
}
