import { Option } from 'commander';
import { DEFAULT_MAP, GOALS, type MapOptions, TARGET_NAMES } from '../../tools/fpga/options';
import { ifOff, number, repeated, type ToolCommand } from '../command';
import { withWordLevelOptions, type WordLevelFlags, wordLevelOverrides } from './word-level';

export const command: ToolCommand<WordLevelFlags & Partial<MapOptions> & { fileList?: string[] }> = {
  description: 'map and place a Verilog design on an FPGA',
  argument: '[sources...]',
  options: (command) =>
    withWordLevelOptions(command)
      .option('-f, --file-list <file>', 'a list of sources, +incdir+ and +define+; may repeat', repeated())
      .addOption(new Option('--target <name>', `the architecture (${DEFAULT_MAP.target})`).choices(TARGET_NAMES))
      .addOption(new Option('--goal <goal>', `what to make least (${DEFAULT_MAP.goal})`).choices(GOALS))
      .option('--max-delay <ns>', 'find the least area that keeps within this delay', number(0.01, 1e9))
      .option(
        '--duplicate <operators>',
        `copy shared subtrees up to this size (${DEFAULT_MAP.duplicate})`,
        number(0, 64, true),
      )
      .option('--no-compound', 'give each operator a module of its own')
      .option('--no-rearrange', 'leave the modules in the order that the covering chose'),
  overrides: (flags) => {
    const { target, goal, maxDelay, duplicate } = flags;
    const [compound, rearrange] = [flags.compound, flags.rearrange].map(ifOff);
    return {
      ...wordLevelOverrides(flags),
      fileLists: flags.fileList,
      map: { target, goal, maxDelay, duplicate, compound, rearrange },
    };
  },
};
