import { InvalidArgumentError } from 'commander';
import { ALLOCATION_LIMITS } from '../../base/limits';
import type { Settings } from '../../formats/settings/settings';
import { UNIT_KINDS } from '../../formats/settings/unit-kinds';
import { DEFAULT_WEIGHTS } from '../../tools/allocate/engine/options';
import { ifOff, number, repeated, type ToolCommand } from '../command';
import { type LibraryFlags, libraryOverrides, withLibraryOptions } from '../options';
import { withWordLevelOptions, type WordLevelFlags, wordLevelOverrides } from './word-level';

type Section = NonNullable<Settings['allocate']>;
type Pair = [string, number];

interface Flags
  extends
    WordLevelFlags,
    LibraryFlags,
    Pick<Section, 'steps' | 'period' | 'pipelined' | 'width' | 'registers' | 'effort' | 'sweep'> {
  delay?: Pair[];
  size?: Pair[];
  weight?: Pair[];
}

function pairs(
  names: readonly string[],
  parserFor: (name: string) => (text: string) => number,
): (text: string, earlier?: Pair[]) => Pair[] {
  return repeated((text): Pair => {
    const [name, value, ...rest] = text.split('=');
    if (names.includes(name) && value !== undefined && rest.length === 0) return [name, parserFor(name)(value)];
    throw new InvalidArgumentError(`It must be NAME=NUMBER, with a name of ${names.join(', ')}.`);
  });
}

export const command: ToolCommand<Flags> = {
  description: 'schedule and bind a word-level module or a DOT graph as a bit-sliced datapath',
  argument: '<file>',
  options: (command) =>
    withLibraryOptions(withWordLevelOptions(command))
      .option(
        '--steps <count>',
        'the control steps of one iteration (as many as the critical path needs)',
        number(1, ALLOCATION_LIMITS.steps, true),
      )
      .option(
        '--period <ns>',
        'give each kind of unit the steps that it needs at this clock period',
        number(0.001, 1e6),
      )
      .option('--pipelined', 'let units of several steps take new operands in every step')
      .option(
        '--delay <kind=steps>',
        "a kind of unit's steps (multiplier=2, others 1); may repeat",
        pairs(UNIT_KINDS, () => number(1, ALLOCATION_LIMITS.delay, true)),
      )
      .option(
        '--size <kind=length>',
        'the length of a kind of unit, or of a register, along the stack (1); may repeat',
        pairs([...UNIT_KINDS, 'register'], () => number(0.001, 1e6)),
      )
      .option(
        '--weight <cost=number>',
        `a weight (${Object.entries(DEFAULT_WEIGHTS)
          .map((weight) => weight.join('='))
          .join(', ')}); may repeat`,
        pairs(Object.keys(DEFAULT_WEIGHTS), (name) => number(name === 'critical' ? 1 : 0, 1000)),
      )
      .option('--registers <count>', 'the most registers', number(1, 1e6, true))
      .option('--width <bits>', 'the width of a word of a DOT graph (16)', number(1, ALLOCATION_LIMITS.width, true))
      .option('--effort <factor>', 'a multiple of the usual number of annealing moves (1)', number(0, 100))
      .option('--no-sweep', 'leave the plots of area and of the weights out of SVG'),
  overrides(flags) {
    const { steps, period, pipelined, width, registers, effort } = flags;
    const [delays, sizes, weights] = [flags.delay, flags.size, flags.weight].map((given) =>
      Object.fromEntries(given ?? []),
    );
    const units = Object.fromEntries(UNIT_KINDS.map((kind) => [kind, { delay: delays[kind], size: sizes[kind] }]));
    const sweep = ifOff(flags.sweep);
    return {
      ...wordLevelOverrides(flags),
      ...libraryOverrides(flags),
      allocate: {
        steps,
        period,
        pipelined,
        width,
        registers,
        effort,
        sweep,
        units,
        weights,
        registerSize: sizes.register,
      },
    };
  },
};
