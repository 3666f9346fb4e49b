import fc from 'fast-check';
import { Random } from '../../server/src/base/random';
import { trials } from '../support/properties';
import { modelsOf, synthesised } from '../support/rtl';
import { icarus } from '../tools/fpga/icarus';
import { randomModule } from '../tools/fpga/random-verilog';
import { assertSameRows, graphOf, simulate, stimulus } from '../tools/fpga/support';

/** An array with random ports, enables and resets, beside an accumulator whose branches can share adders. */
function randomDatapath(seed: number) {
  const random = new Random(seed);
  const pick = (list) => list[random.below(list.length)];
  const [width, depth] = [pick([4, 5, 8, 12]), pick([3, 4, 6, 8])];
  const operand = () => pick(['a', 'b', 'acc', 'q', `${width}'d${random.below(16)}`, 'a[2:0]', '$signed(b[3:1])']);
  const value = () =>
    pick([
      `acc + ${operand()}`,
      `acc - ${operand()}`,
      `${operand()} + ${operand()} - ${operand()}`,
      'acc',
      operand(),
      `${operand()} * ${operand()} + acc`,
      `acc + a + op[0]`,
      `a / (b | 1)`,
      `acc >> b[1:0]`,
    ]);
  const write = (address) =>
    pick([`mem[${address}] <= ${pick(['a', 'a', 'acc'])};`, `mem[${address}][${width - 1}:1] <= b;`]);
  const labels = ["3'b000", "3'b001", "3'b01?", "3'b?11", "3'b1?0", "3'b101"].filter(() => random.below(4) > 0);
  return `module m (input clk, reset, input [2:0] op, wa, ra, input [1:0] we, input [${width - 1}:0] a, b, output reg [${width - 1}:0] acc, output [${width - 1}:0] q, output less);
    reg [${width - 1}:0] mem [0:${depth - 1}];
    integer k;
    always @(posedge clk)
      if (reset) for (k = 0; k < ${depth}; k = k + 1) mem[k] <= ${pick(['0', '0', 'k'])};
      else begin if (we[0] && wa < ${depth}) ${write('wa')} ${pick(['', `if (&we && ra < ${depth}) ${write('ra')}`])} end
    assign q = ra < ${depth} ? mem[ra] : ${pick(['0', 'a'])}, less = ${operand()} < ${operand()};
    always @(posedge clk${pick(['', ' or posedge reset'])})
      if (reset) acc <= ${random.below(16)};
      else casez (op) 3'b110: acc <= we[1] ? ${value()} : ${value()}; ${labels.map((label) => `${label}: acc <= ${value()};`).join(' ')} endcase
  endmodule`;
}

/** A register on a chip takes no initial value, and those of the models start at zero. */
const startingAtZero = (text: string) => text.replace(/(output reg .* r\d) = [\w']+/g, '$1 = 0');

const STYLES = [{}, { timing: { period: 1.5 } }, { synthesis: { latches: true } }, { layout: { regularity: false } }];

/** The gates give what the source gives, wherever that is known. */
async function check(text: string, settings) {
  const design = await synthesised(text, settings);
  const ports = design.synthesis!.design.ports.map(({ name, direction }, node) => ({ name, direction, node }));
  const outline = {
    name: design.netlist.name,
    ports,
    nodes: design.synthesis!.design.ports.map(({ bits }) => ({ width: bits.length })),
  };
  const vectors = stimulus(outline, 150);
  assertSameRows(
    icarus(design.synthesis!.verilog + modelsOf(design), outline, vectors),
    icarus(text, outline, vectors),
    `${JSON.stringify(settings)}\n${text}`,
  );
}

describe('synthesised netlists in Icarus Verilog', () => {
  const seeds = fc.noBias(fc.nat());
  const styleOf = (seed: number) => STYLES[seed % STYLES.length];

  it('random expressions have the property of behaving as their sources do', () =>
    fc.assert(
      fc.asyncProperty(seeds, (seed) => check(startingAtZero(randomModule(seed, { lowest: 0 })), styleOf(seed))),
      { ...trials(4), endOnFailure: true },
    ));

  it('a select that hangs over the end of its word writes the bits within', () =>
    check(
      `module m (input [2:0] i, input signed [3:0] j, input [2:0] d, output reg [7:0] y, output reg [0:7] z);
        always @* begin y = 0; z = 0; y[i -: 3] = d; z[j-:3] = d; z[i[1:0] -: 2] = ~d; end
      endmodule`,
      {},
    ));

  it('random arrays and accumulators have the property of behaving as their sources do', () =>
    fc.assert(
      fc.asyncProperty(seeds, (seed) => check(randomDatapath(seed), styleOf(seed))),
      { ...trials(8), endOnFailure: true },
    ));

  it('graphs that come through Yosys have the property of behaving as their sources do', () =>
    fc.assert(
      fc.asyncProperty(seeds, async (seed) => {
        // An enumeration anywhere sends the module through Yosys.
        const text = randomModule(seed, { lowest: 0 }).replace('endmodule', 'enum logic { A, B } unused;\nendmodule');
        const graph = await graphOf(text);
        const vectors = stimulus(graph, 40);
        assertSameRows(simulate(graph, vectors), icarus(text, graph, vectors), text);
      }),
      { ...trials(6), endOnFailure: true },
    ));
});
