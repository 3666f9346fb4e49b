import assert from 'node:assert/strict';
import { silent } from '../../../server/src/base/progress';
import { gatesOf } from '../../../server/src/flow/synthesis-bench';
import { cellRange, pinOf } from '../../../server/src/frontend/netlist';
import { abcOf } from '../../../server/src/frontend/synthesis/abc';
import { prove } from '../../../server/src/frontend/synthesis/prove';
import { analyseText } from '../../support/host';
import { censusOf, GATED_LIBRARY, synthesised } from '../../support/rtl';

const array = (
  writing: string,
  ports = '',
) => `module m (input clk, we, input [2:0] wa, ra, input [15:0] d, output [15:0] q${ports});
  reg [15:0] mem [0:7];
  integer k;
  always @(posedge clk) ${writing}
  assign q = mem[ra];
endmodule`;
const WRITE = 'if (we) mem[wa] <= d;';
const ADDER = 'module m (input clk, input [23:0] a, output reg [23:0] s); always @(posedge clk) s <= s + a; endmodule';

const figuresOf = async (text: string, settings = {}) => (await synthesised(text, settings)).synthesis!.figures;

describe('synthesis', () => {
  it('gives an array a clock gate a word, or a byte, and no multiplexer before its registers', async () => {
    const design = await synthesised(array(WRITE));
    assert.deepEqual([censusOf(design).toy_gate, censusOf(design).sw_dff], [8, 128]);
    assert.match(design.synthesis!.verilog, /\\mem_reg\[5\]\[3\] .*\.D\(d\[3\]\)/);
    const bytes = 'begin if (we) mem[wa][7:0] <= d[7:0]; if (high) mem[wa][15:8] <= d[15:8]; end';
    assert.equal((await figuresOf(array(bytes, ', input high'))).clockGates, 16);
  });

  it('clears the write bus, not each word, where a reset clears the array', async () => {
    const { netlist } = await synthesised(
      array(`if (reset) for (k = 0; k < 8; k = k + 1) mem[k] <= 0; else ${WRITE}`, ', input reset'),
    );
    const data = netlist.pinNets.filter(
      (_, pin) =>
        netlist.types[netlist.cellTypes[netlist.pinCells[pin]]].name === 'sw_dff' && pinOf(netlist, pin).name === 'D',
    );
    assert.deepEqual([data.length, new Set(data).size], [128, 16]);
  });

  it('holds an array in latches only when asked, behind one master a bit', async () => {
    const census = censusOf(await synthesised(array(WRITE), { synthesis: { latches: true } }));
    assert.deepEqual([census.sw_latch, census.sw_dff], [128 + 16, undefined]);
  });

  it('gates no clock where it is told not to, or where no clock tree will be built', async () => {
    assert.equal((await figuresOf(array(WRITE), { synthesis: { clockGates: false } })).clockGates, 0);
    assert.equal((await figuresOf(array(WRITE), { synthesis: { clockGates: undefined } })).clockGates, 0);
    assert.equal((await figuresOf(array(WRITE), { layout: { regularity: false } })).clockGates, 0);
  });

  it('builds an adder of full adders where there is time, and a faster one where there is not', async () => {
    const [slow, fast] = [
      await synthesised(ADDER, { timing: { period: 20 } }),
      await synthesised(ADDER, { timing: { period: 2.2 } }),
    ];
    assert.ok(censusOf(slow).sw_fa >= 22, JSON.stringify(censusOf(slow)));
    assert.ok(
      (censusOf(fast).sw_fa ?? 0) < 12 && fast.synthesis!.figures.slackNs! >= 0,
      JSON.stringify(fast.synthesis!.figures),
    );
  });

  it('shares one adder between branches that add to the same operand', async () => {
    const design = await synthesised(
      'module m (input [1:0] op, input [15:0] a, b, c, output [15:0] y); assign y = op[0] ? a + c : op[1] ? a + b : a - b; endmodule',
    );
    assert.ok(censusOf(design).sw_fa <= 16 && design.synthesis!.figures.proved, JSON.stringify(censusOf(design)));
  });

  it('maps the slices of a word alike, and leads each cell to its operator or its register', async () => {
    const text = `module m (input clk, s, input [11:0] a, b, c, output reg [11:0] q);
      always @(posedge clk)
        q <= s ? a ^ b
          : ~(a & c);
    endmodule`;
    const { netlist, regularity } = await synthesised(text);
    assert.deepEqual(
      regularity.datapaths.map(({ sliceCount, sliceTypes }) => [sliceCount, sliceTypes.length]),
      [[12, 1]],
    );
    const lines = (pattern: RegExp) => [
      ...new Set(netlist.cellNames.flatMap((name, cell) => (pattern.test(name) ? cellRange(netlist, cell).line : []))),
    ];
    assert.deepEqual(lines(/^q_reg\[\d+\]$/), [1]);
    assert.ok(lines(/^q_g\d+$/).includes(3) && lines(/^q_g\d+$/).every((line) => line >= 3));
  });

  it('keeps the cells that the source names, and makes a preset of a clear', async () => {
    const design = await synthesised(`module m (input clk, set, a, output reg q, output y);
      sw_buf_x4 mine (.A(a), .Y(y));
      always @(posedge clk or posedge set) if (set) q <= 1; else q <= a;
    endmodule`);
    assert.deepEqual(
      [censusOf(design).sw_buf_x4, censusOf(design).sw_dffr, design.netlist.cellNames.includes('mine')],
      [1, 1, true],
    );
  });

  it('says which product it only simulated, and proves the rest', async () => {
    const text = `module m (input [11:0] a, b, input [23:0] c, output [23:0] y);\n assign y = a * b + c; endmodule`;
    const { proved, simulated } = await figuresOf(text, { timing: { period: 4 } });
    assert.equal(proved, false);
    assert.match(simulated.join(), /^the product at .*design\.v:2$/);
  });
});

describe('the proof of a synthesised netlist', () => {
  const TEXT = `module m (input clk, en, reset, input [39:0] a, output reg [3:0] q, output y);
    always @(posedge clk or negedge reset) if (!reset) q <= 0; else if (en) q <= q + a[3:0];
    assign y = a == 40'h5a3c96e1b7;
  endmodule`;

  /** The verdict on the netlist after `spoil` has changed a copy of its connections. */
  async function verdictAfter(spoil) {
    const analysis = await analyseText(TEXT, { synthesis: { clockGates: true } }, GATED_LIBRARY);
    const { netlist, synthesis } = analysis.design!;
    const pinNets = netlist.pinNets.slice();
    const pinsNamed = (type: string, name: string) =>
      [...pinNets.keys()].filter(
        (pin) =>
          netlist.types[netlist.cellTypes[netlist.pinCells[pin]]].name === type && pinOf(netlist, pin).name === name,
      );
    spoil(pinNets, pinsNamed, (name) => netlist.ports.find((port) => port.name === name)!.net);
    const { matches } = gatesOf(analysis, []);
    return prove(
      synthesis!.design,
      synthesis!.architecture,
      { ...netlist, pinNets },
      synthesis!.cells,
      matches.cells,
      abcOf(analysis.host.yosys, matches, silent),
    );
  }

  it('holds for the netlist as it is', async () =>
    assert.deepEqual((await verdictAfter(() => undefined)).differing, []));

  const faults = {
    'a clock gate that is always open': (nets, pins) => (nets[pins('toy_gate', 'EN')[0]] = 1),
    'a register past its clock gate': (nets, pins, port) => (nets[pins('sw_dffr', 'CLK')[1]] = port('clk')),
    'a register that is never cleared': (nets, pins) => (nets[pins('sw_dffr', 'RN')[2]] = 1),
    'a register on the wrong data': (nets, pins) => (nets[pins('sw_dffr', 'D')[0]] = nets[pins('sw_dffr', 'D')[1]]),
    'a comparison that ignores one bit of forty, which no random case shows': (nets, _, port) =>
      (nets[nets.indexOf(port('a[30]'))] = 0),
  };
  for (const [title, spoil] of Object.entries(faults))
    it(`fails for ${title}`, async () => assert.notDeepEqual((await verdictAfter(spoil)).differing, []));
});
