/** Has Yosys cut a design's arrays into RAM blocks, with the logic that a block lacks: bypasses, resets and further ports. */
import { brokenUp } from './scripts';
import type { WordCell } from './words';

/** A block with one clocked port to read and one to write. What it reads from a word as that is written is undefined. */
export interface RamShape {
  bits: number;
  /** The widths that its words can have. At the first, each bit has a write enable of its own. */
  widths: number[];
}

export interface Optimisation {
  optimisation: string[];
  files: Record<string, string>;
}

/** The cells of a block are named for their width, as `slicewright_ram16`. */
export const RAM_CELL = 'slicewright_ram';
/** An array of fewer bits than this for each block stays in flip-flops. */
const LEAST_BITS = 64;

/** Yosys finds enables and resets bit by bit, since a read port needs them, and hands them on as multiplexers. */
export function forFpga(whole: string[], ram: RamShape | undefined): Optimisation {
  const blocks = [
    // An address register whose bits came to differ in their resets is found only once it is plain again.
    'dffunmap t:$mem_v2 %ci2:+$mem_v2[RD_ADDR]:+[Q]',
    'opt_clean',
    'memory -nomap',
    'read_verilog -lib -nopp ram.v',
    'memory_libmap -lib ram.txt',
  ];
  return {
    optimisation: [
      'opt_clean',
      'tribuf -logic',
      'opt -nodffe -nosdff',
      'opt',
      'wreduce',
      'peepopt',
      'opt_clean',
      'memory -nomap',
      ...(ram ? blocks : []),
      'opt -fast -mux_undef',
      'memory_map',
      'opt -mux_undef',
      ...brokenUp([...whole, '*dff*', '*dlatch*']),
      'opt -fast -mux_undef',
      'dffunmap',
      'opt_clean',
    ],
    files: ram ? { 'ram.txt': eachWidth(ram, definition), 'ram.v': eachWidth(ram, blackBox) } : {},
  };
}

/** Yosys numbers the blocks of an array after its name. */
export function arrayOf({ name }: WordCell): string {
  return name.replace(/\.\d+\.\d+$/, '');
}

type Writer = (width: number, addressBits: number, isMasked: boolean) => string;

function eachWidth({ bits, widths }: RamShape, write: Writer): string {
  return widths.map((width, k) => write(width, Math.round(Math.log2(bits / width)), k === 0)).join('\n');
}

const definition: Writer = (width, addressBits, isMasked) => `ram block \\${RAM_CELL}${width} {
  abits ${addressBits}; width ${width}; cost ${LEAST_BITS}; init no_undef; ${isMasked ? 'byte 1;' : ''}
  port sr "R" { clock anyedge; rden; }
  port sw "W" { clock anyedge; ${isMasked ? 'wrbe_separate;' : ''} }
}`;

const blackBox: Writer = (width, addressBits) => `module ${RAM_CELL}${width} (
  input PORT_R_CLK, PORT_R_RD_EN, PORT_W_CLK, PORT_W_WR_EN,
  input [${addressBits - 1}:0] PORT_R_ADDR, PORT_W_ADDR,
  input [${width - 1}:0] PORT_W_WR_DATA, PORT_W_WR_BE,
  output [${width - 1}:0] PORT_R_RD_DATA
); endmodule`;
