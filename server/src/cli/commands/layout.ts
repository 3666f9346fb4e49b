import { type Command, InvalidArgumentError, Option } from 'commander';
import { type Side, SIDES } from '../../db/objects';
import type { Settings } from '../../formats/settings/settings';
import { ifOff, number, repeated, type ToolCommand } from '../command';
import { type NetlistFlags, netlistOverrides, withNetlistOptions } from '../options';
import { type TimingFlags, timingOverrides, withConstraintOptions } from './timing';

type LayoutSettings = NonNullable<Settings['layout']>;
type PortWish = NonNullable<LayoutSettings['ports']>[string];
type MacroPlace = NonNullable<LayoutSettings['macroPlaces']>[string];

interface Flags
  extends
    NetlistFlags,
    TimingFlags,
    Pick<Settings, 'gds'>,
    Omit<LayoutSettings, 'ports'>,
    Pick<NonNullable<LayoutSettings['channels']>, 'merge' | 'widthFactor' | 'window' | 'minDensity' | 'feedCell'> {
  port?: [string, PortWish][];
  placeMacro?: [string, MacroPlace][];
  priority?: string[];
  related?: string[];
}

export const command: ToolCommand<Flags> = {
  description: 'place and route a design, or the Tiny Tapeout or LibreLane project in a folder',
  argument: '[sources...]',
  options: (command) => withLayoutOptions(withConstraintOptions(withNetlistOptions(command))),
  overrides: (flags) => ({
    ...netlistOverrides(flags),
    gds: flags.gds,
    layout: layoutOverrides(flags),
    timing: timingOverrides(flags),
  }),
};

function portWish(text: string): [string, PortWish] {
  const match = new RegExp(`^(.+)=(${SIDES.join('|')})(?::(\\d+\\.?\\d*))?$`).exec(text);
  if (!match)
    throw new InvalidArgumentError(`It must be NAME=SIDE or NAME=SIDE:MICRONS, with a side of ${SIDES.join(', ')}.`);
  const side = match[2] as Side;
  return [match[1], match.at(3) === undefined ? side : { side, at: Number(match[3]) }];
}

function dieSize(text: string): LayoutSettings['die'] {
  if (text === 'min') return text;
  const sides = text.split('x').map(Number);
  if (sides.length === 2 && sides.every((side) => side >= 1 && side <= 1e5)) return [sides[0], sides[1]];
  throw new InvalidArgumentError('It must be WIDTHxHEIGHT in microns, such as 120x80, or min.');
}

function tileSize(text: string): string {
  if (/^\d+x\d+$/.test(text)) return text;
  throw new InvalidArgumentError('It must be a size such as 1x1 or 3x2.');
}

function macroPlace(text: string): [string, MacroPlace] {
  const match = /^(.+)=(\d{1,5}(?:\.\d*)?),(\d{1,5}(?:\.\d*)?)(?:,(F?[NS]))?$/.exec(text);
  if (!match) throw new InvalidArgumentError('It must be INSTANCE=X,Y in microns, with ,S or ,FN or ,FS to flip it.');
  return [
    match[1],
    { x: Number(match[2]), y: Number(match[3]), orientation: match.at(4) as MacroPlace['orientation'] },
  ];
}

function withLayoutOptions(command: Command): Command {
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
    .option('--dont-use <pattern>', 'cells that closing timing may not add; may repeat', repeated())
    .option('--eco <file>', 'the DEF of an earlier layout, of which all that still serves is kept')
    .option('--threads <count>', 'how many threads route; the layout is the same for any number', number(1, 64, true))
    .option('--no-route', 'stop after placement')
    .option('--no-regularity', 'synthesise and place the design as random logic')
    .option('--no-stack', 'ignore the order of the stack in a datapath from allocate')
    .optionsGroup('Blocks to tape out:')
    .option('--die <WxH|min>', 'the size of the die in microns, or the smallest that can be finished', dieSize)
    .option('--floorplan <file>', 'a DEF with the die, and any pins, blockages, rows and placed macros')
    .option('--tile <size>', 'a Tiny Tapeout tile, such as 1x1', tileSize)
    .option('--tile-templates <folder>', "where Tiny Tapeout's DEF templates are")
    .option('--place-macro <instance=x,y>', 'the lower left corner of a macro; may repeat', repeated(macroPlace))
    .option('--strap-layer <layer>', "the metal of the power straps, in place of the kit's own")
    .option('--views <folder>', 'write all that LibreLane takes for a macro')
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

function layoutOverrides(flags: Flags): LayoutSettings {
  const { style, layers, aspect, utilisation, widthFactor, window, minDensity, feedCell } = flags;
  return {
    style,
    layers,
    aspect,
    utilisation,
    eco: flags.eco,
    threads: flags.threads,
    die: flags.die,
    floorplan: flags.floorplan,
    strapLayer: flags.strapLayer,
    tile: flags.tile,
    tileTemplates: flags.tileTemplates,
    macroPlaces: flags.placeMacro && Object.fromEntries(flags.placeMacro),
    route: ifOff(flags.route),
    regularity: ifOff(flags.regularity),
    stack: ifOff(flags.stack),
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
  };
}
