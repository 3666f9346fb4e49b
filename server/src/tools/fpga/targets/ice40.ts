import { indices } from '../../../base/collections';
import { Grammar } from '../cover/grammar';
import type { Target } from './target';

/** The carry logic reads two of the LUT's inputs and feeds a third, which leaves one for logic after the sum. */
const GRAMMAR = `
  input = word | table
  table: logic(input...)

  sum: add(addend, addend, carry)
  sum: logic(sum, input...)

  # A constant addend's pin can carry the select instead: the sum matters only when that has one value.
  step: add(addend, constant, constant)
  counter: mux(addend, step, input)
  counter: mux(addend, input, step)

  comparison: compare(addend, addend, carry)
  inverse: not(word)
  halved: compare(word | inverse, word | inverse, carry)

  data = input | sum | counter
  register: register(data, _, control, control)
  register: register(data, word, word, control)
  register: register(data, _, control, word)
  register: register(data, word, word, word)

  module table sum counter comparison halved register
`;

const RAM_COLUMNS = [8, 25];

/** The iCE40 HX8K. Delays are the worst case of IceStorm's timing table. */
export const ICE40: Target = {
  name: 'ice40',
  grammar: new Grammar(GRAMMAR),
  delays: {
    lut: 350,
    chainLut: 410,
    intoCarry: 250,
    carry: 126,
    carryBetweenTiles: 196,
    outOfCarry: 575,
    clockToOutput: 540,
    setup: 20,
    control: 750,
    port: 2000,
  },
  // A tile reads its eight neighbours directly; further off, a wire spans four tiles in one direction.
  wire(dx, dy) {
    if (dx <= 1 && dy <= 1) return 590;
    const spans = (dx <= 1 ? 0 : Math.ceil(dx / 4)) + Math.ceil(dy / 4);
    return 620 + 290 * spans + 20 * (dx + dy);
  },
  cellsPerTile: 8,
  unit: { name: 'logic cell', of: 'cell' },
  moduleArea: (cells) => cells,
  invertsAddends: false,
  addends: 2,
  device: {
    name: 'HX8K',
    columns: indices(33).filter((x) => x > 0 && !RAM_COLUMNS.includes(x)),
    firstRow: 1,
    rows: 32,
    pins: 206,
    tileInputs: 32,
    globalDelay: 2000,
  },
};
