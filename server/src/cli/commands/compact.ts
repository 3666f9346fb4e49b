import { InvalidArgumentError } from 'commander';
import { groupBy } from '../../base/collections';
import { number, repeated, type ToolCommand } from '../command';

interface Flags {
  rules?: string;
  design?: string[] | false;
  freeze?: string[];
  size?: { cell: string; what: string; lambdas: number }[];
  weight?: [string, number][];
  keepTransistors?: boolean;
  sampleLambda?: number;
}

function parts(pattern: RegExp, form: string, text: string): string[] {
  const match = pattern.exec(text);
  if (!match) throw new InvalidArgumentError(`It must be ${form}.`);
  return match.slice(1);
}

export const command: ToolCommand<Flags> = {
  description: 'compact the leaf cells of an RSG sample layout, or move them to other rules',
  argument: '<sample>',
  options: (command) =>
    command
      .option('--rules <name-or-file>', 'a built-in rule set (scmos, coarse) or a rule file')
      .option('--design <file>', 'a design or parameter file whose layout must keep the rules; may repeat', repeated())
      .option('--no-design', 'do not look for the designs that use the sample')
      .option('--freeze <cell>', 'a cell to leave as it is; may repeat', repeated())
      .option(
        '--size <cell:what=lambdas>',
        "a least width, height, gateWidth, gateLength, or width of a layer's wires; may repeat",
        repeated((text) => {
          const [cell, what, lambdas] = parts(/^(.+):([^:=]+)=(.+)$/, 'CELL:WHAT=LAMBDAS', text);
          return { cell, what, lambdas: number(0, 10_000)(lambdas) };
        }),
      )
      .option(
        '--weight <cell:cell:number=count>',
        'how often an interface is expected in a layout; may repeat',
        repeated((text): [string, number] => {
          const [name, count] = parts(/^(.+:.+:-?\d+)=(.+)$/, 'CELL:CELL:NUMBER=COUNT', text);
          return [name, number(0, 10_000)(count)];
        }),
      )
      .option('--keep-transistors', "keep each transistor's width and length in lambdas")
      .option('--no-keep-transistors', 'let transistors shrink, with no warning')
      .option(
        '--sample-lambda <microns>',
        'the lambda that the sample is drawn in, for --keep-transistors',
        number(0.001, 1000),
      ),
  overrides: ({ rules, design, freeze, size, weight, keepTransistors, sampleLambda }) => ({
    compact: {
      rules,
      designs: design === false ? [] : design,
      frozen: freeze,
      sized:
        size &&
        Object.fromEntries(
          [...groupBy(size, ({ cell }) => cell)].map(([cell, own]) => [
            cell,
            Object.fromEntries(own.map(({ what, lambdas }) => [what, lambdas])),
          ]),
        ),
      weights: weight && Object.fromEntries(weight),
      keepTransistors,
      sampleLambda,
    },
  }),
};
