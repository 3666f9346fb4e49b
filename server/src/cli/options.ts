import { type Command, InvalidArgumentError, Option } from 'commander';
import { DEFAULT_EXTRACT, METHODS } from '../extract/options';
import type { Settings } from '../formats/settings';
import { type Side, SIDES } from '../model/layout';
import { number, repeated } from './command';

type LayoutSettings = NonNullable<Settings['layout']>;

/** The options of all netlist commands, as commander hands them over. */
export interface Flags
  extends
    Pick<Settings, 'top' | 'lef' | 'lib' | 'gds'>,
    Omit<NonNullable<Settings['extract']>, 'seeds'>,
    Omit<LayoutSettings, 'ports'>,
    Pick<NonNullable<LayoutSettings['channels']>, 'merge' | 'widthFactor' | 'window' | 'minDensity' | 'feedCell'> {
  include?: string[];
  define?: string[];
  from?: string[];
  port?: [string, Side | { side: Side; at: number }][];
  priority?: string[];
  related?: string[];
}

function portWish(text: string): [string, Side | { side: Side; at: number }] {
  const match = new RegExp(`^(.+)=(${SIDES.join('|')})(?::(\\d+\\.?\\d*))?$`).exec(text);
  if (!match)
    throw new InvalidArgumentError(`It must be NAME=SIDE or NAME=SIDE:MICRONS, with a side of ${SIDES.join(', ')}.`);
  const side = match[2] as Side;
  return [match[1], match.at(3) === undefined ? side : { side, at: Number(match[3]) }];
}

export function withNetlistOptions(command: Command): Command {
  return command
    .option('--top <module>', 'the top module')
    .option('--lef <file>', 'a LEF file; may repeat', repeated())
    .option('--lib <file>', 'a Liberty file; may repeat', repeated())
    .option('-I, --include <folder>', 'where to look for included files; may repeat', repeated())
    .option('-D, --define <name[=value]>', 'a Verilog macro; may repeat', repeated())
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

export function withLayoutOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--style <style>', 'abutting rows, or rows with channels between them').choices(['rows', 'channels']),
    )
    .option('--layers <count>', 'how many metals to use', number(2, 64, true))
    .option('--aspect <ratio>', 'core width over height', number(0.02, 50))
    .option('--utilisation <share>', 'the share of the core that cells take at most', number(0.05, 1))
    .option(
      '--port <name=side[:microns]>',
      'the side of a port or bus, or the place of one bit; may repeat',
      repeated(portWish),
    )
    .option('--gds <file>', "the cells' masks, merged into GDSII output; may repeat", repeated())
    .option('--no-route', 'stop after placement')
    .option('--no-regularity', 'place the design as random logic')
    .optionsGroup('Channels style:')
    .option('--no-merge', 'do not merge short rows')
    .option(
      '--width-factor <factor>',
      "how wide a merged row may be, as a multiple of the slice's widest",
      number(0.1, 1000),
    )
    .option('--window <columns>', 'the width of the global routing window (32)', number(1, 1e9, true))
    .option('--min-density <tracks>', 'the fewest tracks in a channel (0)', number(0, 1000, true))
    .option('--priority <net>', 'a net to route first; may repeat', repeated())
    .option('--related <net,net...>', 'control nets to treat as one signal; may repeat', repeated())
    .option('--feed-cell <cell>', 'the cell that carries the supplies across gaps');
}

export function overridesOf(flags: Flags): Settings {
  const ifOff = (value: boolean | undefined): false | undefined => (value === false ? false : undefined);
  const { top, lef, lib, gds, method, maxIrregularity, minSlices, minShare, style, layers, aspect, utilisation } =
    flags;
  const { widthFactor, window, minDensity, feedCell } = flags;
  const definition = (text: string): [string, string] =>
    text.includes('=') ? [text.slice(0, text.indexOf('=')), text.slice(text.indexOf('=') + 1)] : [text, '1'];
  return {
    top,
    lef,
    lib,
    gds,
    includeDirs: flags.include,
    defines: flags.define && Object.fromEntries(flags.define.map(definition)),
    extract: { method, seeds: flags.from, maxIrregularity, minSlices, minShare },
    layout: {
      style,
      layers,
      aspect,
      utilisation,
      route: ifOff(flags.route),
      regularity: ifOff(flags.regularity),
      ports: flags.port && Object.fromEntries(flags.port),
      channels: {
        merge: ifOff(flags.merge),
        widthFactor,
        window,
        minDensity,
        feedCell,
        priorities: flags.priority,
        related: flags.related?.map((set) => set.split(',')),
      },
    },
  };
}
