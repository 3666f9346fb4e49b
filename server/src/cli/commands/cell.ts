import { InvalidArgumentError, Option } from 'commander';
import type { CellSettings } from '../../formats/settings/cell';
import { number, repeated, type ToolCommand } from '../command';

type Bristle = [string, NonNullable<CellSettings['bristles']>[string]];

type Flags = Omit<CellSettings, 'bristles' | 'chains' | 'subckts'> & { bristle?: Bristle[]; chain?: string[][] };

function bristle(value: string): Bristle {
  const [, port, side, at] = /^(.+)=(top|bottom|through|across)@(.+)$/.exec(value) ?? [];
  if (!port)
    throw new InvalidArgumentError('It must be PORT=SIDE@MICRONS, with the side top, bottom, through or across.');
  return [port, { side: side as Bristle[1]['side'], at: number(0, 1e4)(at) }];
}

const list = (value: string): string[] => value.split(',').map((name) => name.trim());
const lists = (value: string, earlier: string[] = []): string[] => [...earlier, ...list(value)];

export const command: ToolCommand<Flags> = {
  description: 'lay out the transistors of a SPICE subcircuit at a fixed pitch',
  argument: '<netlist>',
  options: (command) =>
    command
      .option('--subckt <name>', 'the subcircuit; by default, the only one that no other calls')
      .option(
        '--pitch <microns>',
        'from the middle of one rail to that of the other; by default 100 lambdas',
        number(0.01, 1000),
      )
      .option('--rules <name-or-file>', 'scmos (the default), coarse, sky130, or a rule file')
      .option('--delay <ns>', 'with sky130: widen transistors until no arc takes longer', number(0.001, 1000))
      .option('--load <pf>', 'with sky130: the load at which the delay counts; by default 0.02', number(0, 100))
      .option('--views <folder>', 'with sky130: write the masks, LEF, Liberty, Verilog and SPICE there')
      .option(
        '--bristle <port=side@microns>',
        'a line at the top or bottom, through the cell or across it; may repeat',
        repeated(bristle),
      )
      .option('--dynamic <nets>', 'nets whose diffusion is kept small, between commas', lists)
      .option('--critical <nets>', 'nets that are kept short, between commas', lists)
      .option('--chain <transistors>', 'transistors to lay side by side, between commas; may repeat', repeated(list))
      .option('--power <net>', 'the power net, if its name does not tell')
      .option('--ground <net>', 'the ground net, if its name does not tell')
      .option('--well-edge <microns>', 'from the ground rail to the well, at the top and bottom edges', number(0, 1000))
      .addOption(
        new Option('--fold <when>', 'only where the pitch needs it (the default), or wherever it helps').choices([
          'needed',
          'free',
        ]),
      )
      .option('--turn', 'write the masks as the LEF abstract lies, with the rails along x')
      .option('--metals <count>', 'the most metals for the wiring', number(2, 3, true))
      .option(
        '--integer-budget <count>',
        'the most integer variables in one placement; by default 60',
        number(1, 1e6, true),
      )
      .option(
        '--node-limit <count>',
        'the most branch-and-bound nodes in one placement; by default 300',
        number(1, 1e9, true),
      ),
  overrides: ({
    subckt,
    pitch,
    rules,
    delay,
    load,
    bristle,
    dynamic,
    critical,
    chain,
    power,
    ground,
    wellEdge,
    fold,
    turn,
    metals,
    integerBudget,
    nodeLimit,
  }) => ({
    cell: {
      subckt,
      pitch,
      rules,
      delay,
      load,
      bristles: bristle && Object.fromEntries(bristle),
      dynamic,
      critical,
      chains: chain,
      power,
      ground,
      wellEdge,
      fold,
      turn,
      metals,
      integerBudget,
      nodeLimit,
    },
  }),
};
