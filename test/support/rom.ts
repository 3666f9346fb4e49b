import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { indices } from '../../server/src/base/collections';
import { Random } from '../../server/src/base/random';
import { Circuit } from '../interop/switch-level';
import { scratch } from './host';
import { report } from './tools';

export function randomWords(count: number, width: number) {
  const random = new Random(count + width);
  return indices(count).map(() => Math.floor(random.next() * 2 ** width));
}

/** Generates the ROM of the examples with these words, and writes its views. */
export function generateRom(words: number[], width: number) {
  const folder = scratch();
  const contents = join(folder, 'words.hex');
  writeFileSync(contents, words.map((word) => word.toString(16)).join('\n'));
  const settings = ['--set', `contents=${contents}`, '--set', `width=${width}`];
  const made = report('generate', 'examples/rsg/rom.rsg', ...settings, '--views', join(folder, 'rom'));
  return { report: made, folder, view: (ending: string) => join(folder, 'rom', `rom.${ending}`) };
}

/** The element lines of a flat SPICE netlist, as words. */
export function cardsOf(spice: string) {
  const lines = spice.replace(/\n\+/g, ' ').split('\n');
  return lines.filter((line) => /^[XMC]/.test(line)).map((line) => line.split(/\s+/));
}

/** What a flat netlist of a ROM gives at each address, with its transistors as switches. NaN is a word with an unknown bit. */
export function readBack(path: string, addressBits: number, width: number) {
  const cards = cardsOf(readFileSync(path, 'utf8')).filter(([name]) => name[0] !== 'C');
  const names = [...new Set(cards.flatMap((card) => card.slice(1, 4)))];
  const places = new Map(names.map((name, k) => [name, k]));
  const size = (card, key) => parseFloat(card.find((word) => word.startsWith(`${key}=`)).slice(2));
  const circuit = new Circuit({
    nets: names.map((name) => ({ labels: [{ VPWR: 'vdd', VGND: 'gnd' }[name] ?? name] })),
    transistors: cards.map((card) => ({
      kind: card[5].includes('nfet') ? 'n' : 'p',
      gate: places.get(card[2]),
      ends: [places.get(card[1]), places.get(card[3])],
      width: size(card, 'w'),
      length: size(card, 'l'),
    })),
  });
  return indices(2 ** addressBits).map((address) => {
    circuit.drive(Object.fromEntries(indices(addressBits).map((k) => [`a[${k}]`, (address >> k) & 1])));
    return indices(width).reduce((word, k) => word + circuit.level(`q[${k}]`) * 2 ** k, 0);
  });
}

/** A Tiny Tapeout design that looks each input up in a ROM of 256 bytes. */
export const ROM_TILE = `module tt_um_rom(input [7:0] ui_in, output [7:0] uo_out, input [7:0] uio_in, output [7:0] uio_out, uio_oe, input ena, clk, rst_n);
  reg [7:0] address, word;
  wire [7:0] q;
  rom table0(.a(address), .q(q));
  always @(posedge clk) begin
    address <= ui_in;
    word <= q;
  end
  assign uo_out = word, uio_out = 0, uio_oe = 0;
endmodule
`;
