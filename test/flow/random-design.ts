import fc from 'fast-check';
import { Random } from '../../server/src/base/random';

/** Each cell as `type outputs inputs`. */
const BUILT_IN_CELLS = [
  ...['sw_inv Y A', 'sw_nand2 Y A,B', 'sw_nor3 Y A,B,C', 'sw_xor2 Y A,B', 'sw_mux2 Y A,B,S'],
  ...['sw_aoi22 Y A,B,C,D', 'sw_fa S,CO A,B,CI', 'sw_dff Q D,CLK'],
];
export const OSU_CELLS = [
  ...['INVX1 Y A', 'NAND2X1 Y A,B', 'NOR3X1 Y A,B,C', 'XOR2X1 Y A,B', 'MUX2X1 Y A,B,S'],
  ...['AOI22X1 Y A,B,C,D', 'FAX1 YS,YC A,B,C', 'DFFPOSX1 Q D,CLK'],
];

/** Names that mean something in DEF, in our own output, or to JavaScript. */
const ODD_NAMES = ['a.b/c', 'x[3]', '#', ';', '(', '*', '+', '-', '"q"', 'PIN', 'END', 'a\\b', '__proto__', 'größe'];

const share = fc.constantFrom(0, 0, 0.05, 0.3, 1);

/** What makes one design differ from another. With one slice it is random logic. */
export const recipes = (most: number) =>
  fc.record({
    seed: fc.nat(),
    cells: fc.oneof(fc.integer({ min: 1, max: 4 }), fc.noBias(fc.integer({ min: 1, max: most }))),
    slices: fc.constantFrom(1, 1, 1, 2, 3, 4, 7, 8, 16),
    glue: fc.constantFrom(0, 0, 1, 3, 10),
    /** The shares of inputs that are tied off, left open, and on one of a few controls. */
    constants: share,
    open: fc.constantFrom(0, 0, 0, 0.1),
    controls: share,
    /** How many bits each kind of port has that touches no cell. */
    unused: fc.constantFrom(0, 0, 1, 5, 60),
    through: fc.constantFrom(0, 0, 1, 5, 40),
    tied: fc.constantFrom(0, 0, 1, 5, 40),
    /** How many outputs show one net. */
    copies: fc.constantFrom(0, 0, 2, 12),
    oddNames: fc.boolean(),
  });

export function randomDesign(recipe, library = BUILT_IN_CELLS) {
  const { seed, cells, slices = 1, glue = 0, constants = 0, open = 0, controls = 0, oddNames = false } = recipe;
  const { unused = 0, through = 0, tied = 0, copies = 0, reach = 12 } = recipe;
  const random = new Random(seed);
  const pick = (items) => items[random.below(items.length)];
  const [spareNets, spareCells] = [ODD_NAMES.slice(0, 7), ODD_NAMES.slice(7)].map((names, k) =>
    oddNames ? (seed % 2 === k ? names : names.toReversed()) : [],
  );
  const odd = (spare, plain) => (spare.length > 0 ? `\\${spare.pop()} ` : plain);
  const [wires, lines] = [[], []];
  const [tieNames, controlNames] = [
    ["1'b0", "1'b1"],
    ['clk', oddNames ? '\\sel.0 ' : 'sel'],
  ];
  const selectors = [...controlNames];

  /** Adds one cell to each of `count` slices. A signal is a net for each slice. */
  const addStage = (signals, count) => {
    const [type, outputs, inputs] = pick(library).split(' ');
    const nets = outputs
      .split(',')
      .map(() => Array.from({ length: count }, () => wires[wires.push(odd(spareNets, `n${wires.length}`)) - 1]));
    const sources = inputs.split(',').map(() => {
      const chance = random.next();
      const everywhere = (net) => Array(count).fill(net);
      if (chance < open) return everywhere('');
      if (random.next() < constants) return everywhere(pick(tieNames));
      if (random.next() < controls) return everywhere(pick(selectors));
      if (count > 1 && chance > 0.9) return ['clk', ...nets.at(-1)];
      return signals.at(-1 - random.below(Math.min(signals.length, reach)));
    });
    for (let slice = 0; slice < count; slice++) {
      const all = [...nets, ...sources];
      const pins = `${outputs},${inputs}`.split(',').map((pin, k) => `.${pin}(${all[k][slice]})`);
      lines.push(`${type} ${odd(spareCells, `g${lines.length}`)} (${pins.join(', ')});`);
    }
    signals.push(...nets);
  };

  const bus = (name) => Array.from({ length: slices }, (_, k) => `${name}[${k}]`);
  const glueSignals = controlNames.map((name) => [name]);
  for (let k = 0; k < glue; k++) addStage(glueSignals, 1);
  selectors.push(...glueSignals.slice(2).flat());
  const signals = [bus('a'), bus('b')];
  for (let k = 0; k < Math.ceil(cells / slices); k++) addStage(signals, slices);

  const ports = [`input ${controlNames.join(', ')}`, `input [${slices - 1}:0] a, b`];
  const output = (name, nets) => {
    if (nets.length === 0) return;
    ports.push(`output [${nets.length - 1}:0] ${name}`);
    lines.push(`assign ${name} = {${nets.toReversed().join(', ')}};`);
  };
  const times = (count, net) => Array.from({ length: count }, (_, k) => net(k));
  if (unused) ports.push(`input [${unused - 1}:0] unused`, 'output undriven');
  if (through) ports.push(`input [${through - 1}:0] from`);
  output('y', signals.at(-1));
  output(
    'to',
    times(through, (k) => `from[${k}]`),
  );
  output(
    'tied',
    times(tied, () => pick(tieNames)),
  );
  output(
    'copies',
    times(copies, () => signals.at(-1)[0]),
  );
  return `module random (${ports.join(', ')});\n${wires.map((name) => `wire ${name};\n`).join('')}${lines.join('\n')}\nendmodule\n`;
}
