import { Random } from '../../server/src/base/random';

/** The cells that edits add and exchange, as `type output inputs`. */
export const BUILT_IN_EDITS = { inverter: 'sw_inv', twins: ['sw_nand2', 'sw_nor2', 'sw_xor2'], flop: 'sw_dff' };
export const OSU_EDITS = { inverter: 'INVX1', twins: ['NAND2X1', 'NOR2X1', 'XOR2X1'], flop: 'DFFPOSX1' };

/** One small change to a flat netlist with named connections, such as a person makes between two saves. */
export function edited(text: string, seed: number, { inverter, twins, flop } = BUILT_IN_EDITS) {
  const random = new Random(seed);
  const pick = (items) => items[random.below(items.length)];
  const cells = [...text.matchAll(/^ *(\w+) +(\S+) +\(\s*(\.[^;]*)\);/gm)];
  const replaced = (cell, by) => text.slice(0, cell.index) + by + text.slice(cell.index + cell[0].length);
  const netAt = (cell, pin) => new RegExp(`\\.${pin}\\(([^)]+)\\)`).exec(cell[3])?.[1];
  const gate = pick(cells.filter((cell) => netAt(cell, 'A') && netAt(cell, 'B')));
  const [net, name] = [`edit_net${seed}`, `edit${seed}`];
  const through = (line) => replaced(gate, `wire ${net};\n${line}\n${gate[0].replace(/\.A\([^)]+\)/, `.A(${net})`)}`);
  const clock = cells.map((cell) => netAt(cell, 'CLK')).find(Boolean);
  const twin = pick(cells.filter((cell) => twins.includes(cell[1])));
  const kind = random.below(4);
  if (kind === 0 && twin) return replaced(twin, twin[0].replace(twin[1], pick(twins.filter((one) => one !== twin[1]))));
  if (kind === 1) return replaced(gate, gate[0].replace(/\.A\([^)]+\)/, `.A(${netAt(gate, 'B')})`));
  if (kind === 2 && clock) return through(`${flop} ${name} (.D(${netAt(gate, 'A')}), .CLK(${clock}), .Q(${net}));`);
  return through(`${inverter} ${name} (.A(${netAt(gate, 'A')}), .Y(${net}));`);
}
