import { Grammar } from '../cover/grammar';
import type { Target } from './target';

/** The carry logic adds or subtracts, under a control signal if need be. Flip-flops have no synchronous reset. */
const GRAMMAR = `
  input = word | table
  table: logic(input...)

  steered: steer(addend, addend)
  sum: add(addend, addend | steered, carry)
  sum: logic(sum, input...)
  comparison: compare(addend, addend, carry)

  data = input | sum
  register: register(data, _, control, word)
  register: register(data, word, word, word)

  module table sum comparison register
`;

/** A model of the Xilinx XC4000: two bits to a CLB. Its delays are round figures, of the size that the paper reports. */
export const XC4000: Target = {
  name: 'xc4000',
  grammar: new Grammar(GRAMMAR),
  delays: {
    lut: 4500,
    chainLut: 4500,
    intoCarry: 5000,
    carry: 0,
    carryBetweenTiles: 1500,
    outOfCarry: 5000,
    clockToOutput: 3000,
    setup: 0,
    control: 4000,
    port: 3000,
  },
  wire: (dx, dy) => 1200 + 400 * (dx + dy),
  cellsPerTile: 2,
  unit: { name: 'CLB', of: 'tile' },
  moduleArea: (cells) => cells + (cells % 2),
  invertsAddends: true,
  addends: 2,
};
