import { indices } from '../../../base/collections';
import { Grammar } from '../cover/grammar';
import type { Device, Target } from './target';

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

/** Logic tiles within a ring of others, but for two columns of RAM blocks, each two tiles high. */
function fabric(
  width: number,
  rows: number,
  ramColumns: number[],
  ramTimes: { clockToOutput: number; setup: number },
): Pick<Device, 'columns' | 'firstRow' | 'rows' | 'tileInputs' | 'rams'> {
  const spots = ramColumns.flatMap((x) => indices(rows / 2).map((k) => ({ x, y: 1 + 2 * k })));
  return {
    columns: indices(width + 1).filter((x) => x > 0 && !ramColumns.includes(x)),
    firstRow: 1,
    rows,
    tileInputs: 32,
    rams: { bits: 4096, widths: [16, 8, 4, 2], spots, ...ramTimes },
  };
}

/** A tile reads its eight neighbours directly; further off, a wire spans four tiles in one direction. */
function spansOf(dx: number, dy: number): number {
  return (dx <= 1 ? 0 : Math.ceil(dx / 4)) + Math.ceil(dy / 4);
}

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
  wire: (dx, dy) => (dx <= 1 && dy <= 1 ? 590 : 620 + 290 * spansOf(dx, dy) + 20 * (dx + dy)),
  cellsPerTile: 8,
  unit: { name: 'logic cell', of: 'cell' },
  moduleArea: (cells) => cells,
  invertsAddends: false,
  addends: 2,
  device: {
    name: 'HX8K',
    ...fabric(32, 32, [8, 25], { clockToOutput: 2146, setup: 230 }),
    pins: 206,
    globalDelay: 2000,
  },
};

/** The UltraPlus UP5K: the same cells in a slower process, and eight multipliers at its sides. */
export const UP5K: Target = {
  ...ICE40,
  name: 'up5k',
  delays: {
    lut: 1040,
    chainLut: 1240,
    intoCarry: 650,
    carry: 278,
    carryBetweenTiles: 556,
    outOfCarry: 1536,
    clockToOutput: 1390,
    setup: 0,
    control: 700,
    port: 4500,
  },
  wire: (dx, dy) => (dx <= 1 && dy <= 1 ? 1760 : 1800 + 560 * spansOf(dx, dy) + 35 * (dx + dy)),
  device: {
    name: 'UP5K',
    ...fabric(24, 30, [6, 19], { clockToOutput: 1179, setup: 430 }),
    pins: 39,
    globalDelay: 4000,
    multipliers: { spots: [0, 25].flatMap((x) => [5, 10, 15, 23].map((y) => ({ x, y }))), delay: 9050 },
  },
};
