import { Grammar } from '../cover/grammar';
import type { Target } from './target';

/** A row is a table of four inputs, or an adder of up to three words, or a comparison; its output may be registered. */
const GRAMMAR = `
  input = word | table
  table: logic(input...)

  saved: save(addend, addend, addend)
  sum: add(addend | saved, addend | saved, carry)
  comparison: compare(addend, addend, carry)

  register: register(input, word, word, word)
  register: register(sum, constant, constant, constant)

  module table sum comparison register
`;

const CYCLE = 10_000;
const SHORT_WIRE_ROWS = 8;
const ROW_CELLS = 32;

/**
 * A model of the Garp array. One cycle holds two tables with a short wire before each, or a long wire and a table, or a
 * short wire and a carry chain of any length. Garp's rows are the columns of the other targets.
 */
export const GARP: Target = {
  name: 'garp',
  grammar: new Grammar(GRAMMAR),
  delays: {
    lut: 0.3 * CYCLE,
    chainLut: 0.8 * CYCLE,
    intoCarry: 0.8 * CYCLE,
    carry: 0,
    carryBetweenTiles: 0,
    outOfCarry: 0,
    clockToOutput: 0,
    setup: 0,
    control: 0,
    port: 0.2 * CYCLE,
  },
  wire: (dx) => (dx <= SHORT_WIRE_ROWS ? 0.2 : 0.6) * CYCLE,
  cellsPerTile: 2,
  unit: { name: 'row', of: 'column' },
  moduleArea: (cells) => Math.max(cells, ROW_CELLS),
  invertsAddends: true,
  addends: 3,
  cycle: CYCLE,
};
