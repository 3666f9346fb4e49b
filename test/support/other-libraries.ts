import { corpusText } from './corpus';

/** For each cell of the corpus: one of another library with as many pins, and the pins that it names otherwise. */
type Cells = Record<string, [string, Record<string, string>?]>;

const SG13G2: Cells = {
  AND2X1: ['and2_1', { Y: 'X' }],
  AOI21X1: ['a21oi_1', { A: 'A1', B: 'A2', C: 'B1' }],
  AOI22X1: ['a22oi_1', { A: 'A1', B: 'A2', C: 'B1', D: 'B2' }],
  DFFPOSX1: ['dfrbpq_1', { CLK: "RESET_B(1'b1), .CLK" }],
  INVX1: ['inv_1'],
  MUX2X1: ['mux2_1', { A: 'A1', B: 'A0', Y: 'X' }],
  NAND2X1: ['nand2_1'],
  NAND3X1: ['nand3_1'],
  NOR2X1: ['nor2_1'],
  NOR3X1: ['nor3_1'],
  OAI21X1: ['o21ai_1', { A: 'A1', B: 'A2', C: 'B1' }],
  OR2X1: ['or2_1', { Y: 'X' }],
  XNOR2X1: ['xnor2_1'],
  XOR2X1: ['xor2_1', { Y: 'X' }],
};

const SKY130: Cells = {
  ...SG13G2,
  DFFPOSX1: ['dfxtp_1'],
  MUX2X1: ['mux2i_1', { A: 'A1', B: 'A0' }],
};

const GATE = { A: 'A1', B: 'A2', C: 'A3', Y: 'ZN' };
const NANGATE45: Cells = {
  ...Object.fromEntries(
    ['AND2', 'NAND2', 'NAND3', 'NOR2', 'NOR3', 'OR2'].map((gate) => [`${gate}X1`, [`${gate}_X1`, GATE]]),
  ),
  AOI21X1: ['AOI21_X1', { A: 'B1', B: 'B2', C: 'A', Y: 'ZN' }],
  AOI22X1: ['AOI22_X1', { ...GATE, C: 'B1', D: 'B2' }],
  DFFPOSX1: ['DFF_X1', { CLK: 'CK' }],
  INVX1: ['INV_X1', { Y: 'ZN' }],
  MUX2X1: ['MUX2_X1', { A: 'B', B: 'A', Y: 'Z' }],
  OAI21X1: ['OAI21_X1', { A: 'B1', B: 'B2', C: 'A', Y: 'ZN' }],
  XNOR2X1: ['XNOR2_X1', { Y: 'ZN' }],
  XOR2X1: ['XOR2_X1', { Y: 'Z' }],
};

/** A sliced design of the corpus with the same wiring on other cells. Its multiplexers may no longer invert. */
const on = (cells: Cells, prefix: string) => (design: string) =>
  corpusText(design).replace(/^ *(\w+X\d) (.*)$/gm, (_, cell: string, rest: string) => {
    const [name, pins = {}] = cells[cell];
    return `  ${prefix}${name} ${rest.replace(/\.(\w+)\(/g, (__, pin: string) => `.${pins[pin] ?? pin}(`)}`;
  });

export const onSg13g2 = on(SG13G2, 'sg13g2_');
export const onSky130 = on(SKY130, 'sky130_fd_sc_hd__');
export const onNangate45 = on(NANGATE45, '');
