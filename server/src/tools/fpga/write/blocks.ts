import { indices } from '../../../base/collections';
import type { Memory } from '../../../frontend/dataflow/dataflow';
import { constantBits } from '../../../frontend/dataflow/evaluate';
import { GROUND, type HardBlock, SUPPLY } from '../netlist';

/** A primitive, with the nets of each port from its lowest bit. The output comes first; a bit of it that nothing reads has no net. */
export interface Primitive {
  type: string;
  parameters: Record<string, string>;
  ports: Record<string, (number | undefined)[]>;
  /** The last part of its place's name. */
  bel: string;
}

const DATA_PINS = 16;
const ADDRESS_PINS = 11;
const ROWS = 256;
/** By mode: among the pins that share one bit of a narrow word, the one that is used. */
const LANE_PINS = [0, 0, 1, 3];

export function primitiveOf(block: HardBlock): Primitive {
  return block.word.ram ? ram(block, block.word.ram.memory) : multiplier(block);
}

/** The block is always 256 rows of 16 bits. In a narrower mode, the address's bits above the eighth pick a lane of the row. */
function ram({ inputs, outputs }: HardBlock, { read, write, initial }: Memory): Primitive {
  const width = outputs.length;
  const lanes = DATA_PINS / width;
  const mode = Math.round(Math.log2(lanes));
  const spread = <T>(nets: T[], idle: T): T[] =>
    indices(DATA_PINS).map((pin) => (pin % lanes === LANE_PINS[mode] ? nets[Math.floor(pin / lanes)] : idle));
  const address = (nets: number[]): number[] => indices(ADDRESS_PINS).map((pin) => nets[pin] ?? GROUND);
  const contents = constantBits(initial, ROWS * DATA_PINS);
  const bitAt = (at: number): number => {
    const [row, pin] = [Math.floor(at / DATA_PINS), at % DATA_PINS];
    return contents[((pin % lanes) * ROWS + row) * width + Math.floor(pin / lanes)];
  };
  const sixteenths = indices(16).map((k) => {
    const bits = indices(256).map((bit) => bitAt(256 * k + bit));
    const digits = BigInt(`0b${bits.reverse().join('')}`).toString(16);
    return [`INIT_${k.toString(16).toUpperCase()}`, `256'h${digits}`];
  });
  const [readsLate, writesLate] = [read, write].map(({ edge }) => edge === 'falling');
  return {
    type: `SB_RAM40_4K${readsLate ? 'NR' : ''}${writesLate ? 'NW' : ''}`,
    parameters: { READ_MODE: String(mode), WRITE_MODE: String(mode), ...Object.fromEntries(sixteenths) },
    ports: {
      RDATA: spread(outputs, undefined),
      [readsLate ? 'RCLKN' : 'RCLK']: inputs.readClock,
      RCLKE: inputs.readEnable,
      RE: [SUPPLY],
      RADDR: address(inputs.readAddress),
      [writesLate ? 'WCLKN' : 'WCLK']: inputs.writeClock,
      WCLKE: inputs.writeEnable,
      WE: [SUPPLY],
      WADDR: address(inputs.writeAddress),
      MASK: spread(inputs.kept, GROUND),
      WDATA: spread(inputs.data, GROUND),
    },
    bel: 'ram',
  };
}

/** Both halves of the output come straight from the 16 by 16 product, past the block's adders and registers. */
function multiplier({ word, inputs, outputs }: HardBlock): Primitive {
  const [A_SIGNED, B_SIGNED] = word.signs!.map((signed) => `1'b${Number(signed)}`);
  return {
    type: 'SB_MAC16',
    parameters: { TOPOUTPUT_SELECT: "2'b11", BOTOUTPUT_SELECT: "2'b11", A_SIGNED, B_SIGNED },
    ports: { O: outputs, A: inputs.a, B: inputs.b },
    bel: 'mac16_0',
  };
}
