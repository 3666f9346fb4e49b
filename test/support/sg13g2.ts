import { corpusText } from './corpus';

/** For each cell of the corpus: one of SG13G2 with as many pins, and the pins that it names otherwise. */
const CELLS: Record<string, [string, Record<string, string>?]> = {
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

/** A sliced design of the corpus with the same wiring on IHP's cells. Its multiplexers no longer invert. */
export function onSg13g2(design: string): string {
  return corpusText(design).replace(/^ *(\w+X\d) (.*)$/gm, (_, cell: string, rest: string) => {
    const [name, pins = {}] = CELLS[cell];
    return `  sg13g2_${name} ${rest.replace(/\.(\w+)\(/g, (__, pin: string) => `.${pins[pin] ?? pin}(`)}`;
  });
}
