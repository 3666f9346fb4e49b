import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { shape } from '../../server/src/base/geometry';
import { macroDrawing } from '../../server/src/db/technology';
import { writeGds } from '../../server/src/formats/gds/write';
import { writeLef } from '../../server/src/formats/lef/write';
import { emptyCell } from '../../server/src/formats/masks/masks';
import { builtInCells, builtInProcess } from '../../server/src/frontend/library/built-in';
import { drawFootprint } from '../../server/src/frontend/library/footprint';
import { repeat } from './generate';
import { scratch } from './host';

const process = builtInProcess();
const { technology, site } = process;
const output = (name) => ({ name, direction: 'output' as const, threeState: false });

/** An inverter two rows high, with ground along both edges and power through the middle. */
function tallCell() {
  const low = drawFootprint(
    process,
    'toy_tall',
    [output('Y'), { name: 'A', direction: 'input', threeState: false }],
    5,
  );
  const upper = shape(0, 0, 2 * site.height - 300, low.width, 2 * site.height + 300);
  const pins = low.pins.map((pin) => (pin.supply === 'ground' ? { ...pin, shapes: [...pin.shapes, upper] } : pin));
  return { ...low, height: 2 * site.height, pins };
}

const macros = [
  ...builtInCells().map(({ name, pins, sites }) => drawFootprint(process, name, pins, sites)),
  ...process.fillers,
  drawFootprint(process, 'toy_tie', [output('HI'), output('LO')], 3),
  drawFootprint(process, 'toy_decap', [], 4),
  { ...drawFootprint(process, 'toy_tap', [], 1), kind: 'CORE WELLTAP' },
  tallCell(),
];

export const TOY_KIT = {
  name: 'toy',
  volts: 3.3,
  lef: ['toy.lef'],
  gds: ['toy.gds'],
  spice: ['toy.spice'],
  corners: { typical: ['toy.lib'], slow: ['not-installed.lib'] },
  layers: Object.fromEntries(
    technology.layers.map(({ name }, k) => [name, { drawing: [10 + k, 0], pin: [10 + k, 2], label: [10 + k, 5] }]),
  ),
  boundary: [99, 4],
  topSignalLayer: 'metal4',
  lowestPortLayer: 'metal2',
  straps: { layer: 'metal4', width: 1.2, pitch: 60 },
  tap: { cell: 'toy_tap', distance: 25 },
  ties: { power: { cell: 'toy_tie', pin: 'HI' }, ground: { cell: 'toy_tie', pin: 'LO' } },
  buffer: 'sw_buf',
  decaps: ['toy_decap'],
  fill: ['sw_fill'],
  tile: { template: 'tile_SIZE.def', power: 'VPWR', ground: 'VGND' },
};

const TABLE = (name) => `${name} (scalar) { values ("0.1"); }`;
const LIBERTY = `library (toy) {
  cell (toy_tie) { pin (HI) { direction : output; function : "1"; } pin (LO) { direction : output; function : "0"; } }
  cell (toy_tall) {
    pin (A) { direction : input; capacitance : 0.01; }
    pin (Y) {
      direction : output; function : "!A";
      timing () { related_pin : A; ${['cell_rise', 'cell_fall', 'rise_transition', 'fall_transition'].map(TABLE).join(' ')} }
    }
  }
}`;

export function writeFiles(folder: string, files: Record<string, string | Uint8Array>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Installs a kit of the built-in cells, and returns its folder. */
export function toyKit(changes = {}, folder = scratch()) {
  const cells = [...macros.map((macro) => ({ ...emptyCell(macro.name), ...macroDrawing(macro) })), emptyCell('all')];
  const layers = technology.layers.map(({ name }, k) => ({ name, numbers: [10 + k, 0] as [number, number] }));
  return writeFiles(folder, {
    'toy.kit.json': JSON.stringify({ ...TOY_KIT, ...changes }, undefined, 1),
    'toy.lef': writeLef(technology, macros),
    'toy.lib': LIBERTY,
    'toy.gds': writeGds({ unitsPerMicron: technology.unitsPerMicron, layers, cells }),
    'toy.spice': macros
      .map(
        ({ name, pins }) =>
          `.subckt ${name} ${pins
            .map((pin) => pin.name)
            .sort()
            .join(' ')}\n.ends\n`,
      )
      .join(''),
  });
}

/** An accumulator of full adders, with its carry tied low. */
export function accumulator(
  name: string,
  bits: number,
  cells = { add: 'sw_fa', sum: 'S', carryIn: 'CI', carryOut: 'CO', flop: 'sw_dff' },
) {
  const { add, sum, carryIn, carryOut, flop } = cells;
  return `module ${name}(input clk, input [${bits - 1}:0] a, output [${bits - 1}:0] q);
  wire [${bits}:0] c; wire [${bits - 1}:0] s;
  assign c[0] = 1'b0;
${repeat(bits, (k) => `  ${add} add${k}(.A(a[${k}]), .B(q[${k}]), .${carryIn}(c[${k}]), .${carryOut}(c[${k + 1}]), .${sum}(s[${k}])); ${flop} r${k}(.CLK(clk), .D(s[${k}]), .Q(q[${k}]));`)}
endmodule\n`;
}
