import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../support/host';
import { lockstep, startingAtZero } from '../tools/fpga/lockstep';
import { peerOf, route } from '../tools/fpga/nextpnr';
import { measure, quantile, SLICEWRIGHT, table } from './measure';

/** Holds a checkout of each design's own repository, in a folder named as below. */
const RTL = process.env.RTL;
const SEEDS = Number(process.env.SEEDS ?? 3);
const CYCLES = Number(process.env.CYCLES ?? 20_000);

/** PicoRV32 has more ports than any iCE40 has pins, so both flows get it with its memory bus alone. */
const core = (parameters = '') => `module core(input clk, resetn, output trap, mem_valid, mem_instr, input mem_ready,
    output [31:0] mem_addr, mem_wdata, output [3:0] mem_wstrb, input [31:0] mem_rdata);
  picorv32 ${parameters} cpu(.clk(clk), .resetn(resetn), .trap(trap), .mem_valid(mem_valid), .mem_instr(mem_instr),
    .mem_ready(mem_ready), .mem_addr(mem_addr), .mem_wdata(mem_wdata), .mem_wstrb(mem_wstrb), .mem_rdata(mem_rdata),
    .pcpi_wr(1'b0), .pcpi_rd(32'b0), .pcpi_wait(1'b0), .pcpi_ready(1'b0), .irq(32'b0));
endmodule`;

/** The UP5K has 39 pins, so there the bus's outputs leave as their parity. */
const FOLDED = `module folded(input clk, resetn, mem_ready, input [31:0] mem_rdata, output trap, mem_valid, mem_instr, output reg parity);
  wire [31:0] address, data;
  wire [3:0] strobes;
  core core(clk, resetn, trap, mem_valid, mem_instr, mem_ready, address, data, strobes, mem_rdata);
  always @(posedge clk) parity <= ^{address, strobes, strobes ? data : 32'b0};
endmodule`;

/**
 * Answers each fetch with a random instruction of RV32I, or of M, once every register has a value. A store shows a
 * register on the bus. A few addresses are misaligned, and the trap is met with a reset.
 */
const program = (multiplies: boolean) => ({
  declarations: 'integer fetched = 0; reg [31:0] word; reg [2:0] size;',
  driver: `resetn = cycle >= 8 && trap !== 1;
    word = $random;
    size = {word[14] & ~word[13], word[13], word[12] & ~word[13]};
    if (mem_valid === 1 && mem_instr) begin
      if (fetched < 32) mem_rdata = {word[31:12], fetched[4:0], 7'h37};
      else case ($random & 15)
        0: mem_rdata = {word[31:7], word[0] ? 7'h37 : 7'h17};
        1: mem_rdata = word[0] ? {word[31:22], 1'b0, word[20:7], 7'h6f} : {word[31:22], 10'b0, word[11:7], 7'h67};
        2, 3: mem_rdata = {word[31:15], word[14], word[13] & word[14], word[12:9], 1'b0, word[7], 7'h63};
        4: mem_rdata = {word[31:22], word[21] & ~size[1], word[20] & ~|size[1:0], word[3:0] ? 5'b0 : word[19:15], size, word[11:7], 7'h03};
        5: mem_rdata = {word[31:15], 3'b0, word[11:7], 7'h23};
        6, 7, 8: mem_rdata = {word[31:20], 6'b0, size[1:0], word[11:9], word[8] & ~size[1], word[7] & ~|size[1:0], 7'h23};
        9, 10, 11: mem_rdata = {word[13:12] == 1 ? {1'b0, word[30] & word[14], 5'b0} : word[31:25], word[24:7], 7'h13};
        12: mem_rdata = {4'hc, word[27], 5'b0, word[21], 6'b0, 3'b010, word[11:7], 7'h73};
        13: mem_rdata = {7'd${Number(multiplies)}, word[24:7], 7'h33};
        default: mem_rdata = {1'b0, word[30] & (word[14:12] == 0 || word[14:12] == 5), 5'b0, word[24:7], 7'h33};
      endcase
      fetched = fetched + mem_ready;
    end`,
});

const DESIGNS = {
  picorv32: { folder: 'picorv32', files: ['picorv32.v'], top: 'core', wrapper: core(), stimulus: program(false) },
  'picorv32-imc': {
    folder: 'picorv32',
    files: ['picorv32.v'],
    top: 'core',
    wrapper: core('#(.ENABLE_MUL(1), .ENABLE_DIV(1), .BARREL_SHIFTER(1), .COMPRESSED_ISA(1))'),
    stimulus: program(true),
  },
  'picorv32-fast-mul': {
    folder: 'picorv32',
    files: ['picorv32.v'],
    top: 'folded',
    target: 'up5k',
    wrapper: `${core('#(.ENABLE_FAST_MUL(1), .ENABLE_DIV(1))')}\n${FOLDED}`,
    stimulus: program(true),
  },
  serv: { folder: 'serv/rtl', top: 'serv_synth_wrapper' },
  uart: { folder: 'uart/rtl', top: 'uart' },
  tinyqv: { folder: 'tinyqv/cpu', top: 'tinyQV' },
  deque: { folder: 'deque/src', top: 'tt_um_couchand_dual_deque' },
};

/** Others' designs through `map` and through synth_ice40, both routed by nextpnr. */
export function wholeDesigns() {
  if (!RTL) return console.log('skipped: RTL names no folder');
  const row = table(
    'Design',
    'Device',
    'synth_ice40, cells',
    'RAM / DSP',
    'MHz',
    '`map`, cells',
    'RAM / DSP',
    'MHz',
    'Estimate',
    'Seconds',
    'Wrong bits',
    'Bits defined',
  );
  for (const [name, { folder, files, top, wrapper, stimulus, target = 'ice40' }] of Object.entries(DESIGNS)) {
    if (!existsSync(join(RTL, folder)) || !(process.env.DESIGNS?.split(',').includes(name) ?? true)) continue;
    const own = scratch();
    const sources = (files ?? readdirSync(join(RTL, folder)).filter((file) => /\.s?v$/.test(file))).map((file) =>
      join(RTL, folder, file),
    );
    if (wrapper) writeFileSync(sources[sources.push(join(own, 'wrapper.v')) - 1], wrapper);
    const seeds = Array.from({ length: SEEDS }, (_, k) => k + 1);
    const ours = seeds.map((seed) => {
      const flags = ['--top', top, '--target', target, '--seed', String(seed), '-o', join(own, 'mapped.v'), '--json'];
      const { stdout, seconds } = measure([...SLICEWRIGHT, 'map', ...sources, ...flags]);
      const text = readFileSync(join(own, 'mapped.v'), 'utf8');
      return { ...route(text, seed, target), text, seconds, estimate: 1000 / JSON.parse(stdout).delay };
    });
    const theirs = process.env.PEER === 'no' ? ours : seeds.map((seed) => peerOf(sources, top, target, seed));
    const { wrong, knownShare } = lockstep(
      stimulus ? sources : startingAtZero(sources, top),
      top,
      ours[0].text,
      CYCLES,
      stimulus,
    );
    const figures = (runs) => [
      runs[0].cells,
      `${runs[0].rams} / ${runs[0].multipliers}`,
      runs.map(({ megahertz }) => megahertz.toFixed(1)).join(', '),
    ];
    const median = (field) =>
      quantile(
        ours.map((run) => run[field]),
        0.5,
      );
    row(
      name,
      target === 'ice40' ? 'HX8K' : 'UP5K',
      ...figures(theirs),
      ...figures(ours),
      Math.round(median('estimate')),
      median('seconds'),
      wrong,
      `${Math.round(100 * knownShare)}%`,
    );
  }
}
