import { join } from 'node:path';
import { builtInLiberty } from '../../server/src/frontend/library/built-in-timing';
import { repeat } from './generate';
import { scratch } from './host';
import { TOY_KIT, toyKit, writeFiles } from './toy-kit';

/** The toy kit with tiles of its own, installed where a project's workflow can name it. */
export function tileKit(root = scratch()) {
  const pins = { layer: 'metal4', width: 0.6, height: 1, first: 12.8, pitch: 3.2 };
  const tile = { ...TOY_KIT.tile, pins, sizes: { '1x1': [160, 80], '1x2': [160, 160] } };
  const corners = { ...TOY_KIT.corners, typical: ['gates.lib', 'toy.lib'] };
  const librelane = { STD_CELL_LIBRARY: 'toy_cells', OUTPUT_CAP_LOAD: 20 };
  return writeFiles(toyKit({ tile, corners, librelane }, join(root, 'toy')), { 'gates.lib': builtInLiberty() });
}

export const TILE_PORTS = `input [7:0] ui_in, output [7:0] uo_out, input [7:0] uio_in, output [7:0] uio_out, uio_oe,
  input ena, clk, rst_n`;

export function infoYaml(changes = {}) {
  const keys = {
    title: '"Sums"',
    language: '"Verilog"',
    clock_hz: 0,
    tiles: '"1x1"',
    top_module: '"tt_um_sums"',
    ...changes,
  };
  return `# A comment
project:
${Object.entries(keys)
  .map(([key, value]) => `  ${key}: ${value}`)
  .join('\n')}
  source_files:
    - "project.v"
    - "adder.v"
pinout:
  ui[0]: "a"
yaml_version: 6
`;
}

/** The sources of the same project as RTL. */
export const RTL_SOURCES = {
  'src/project.v': `module tt_um_sums (${TILE_PORTS});
  wire [7:0] next;
  adder add (.a(ui_in), .b(uo_out), .sum(next));
  reg [7:0] state; always @(posedge clk) state <= next;
  assign uo_out = state, uio_out = 0, uio_oe = 0;
endmodule
`,
  'src/adder.v': `module adder (input [7:0] a, b, output [7:0] sum);
  assign sum = a + b;
endmodule
`,
};

/** A Tiny Tapeout project of gates, for the kit above. */
export function tinyProject(files = {}, folder = scratch()) {
  return writeFiles(folder, {
    'info.yaml': infoYaml(),
    '.github/workflows/gds.yaml': 'jobs:\n  gds:\n    steps:\n      - with:\n          pdk: toy\n',
    'src/config.json':
      '{\n  "//": "One",\n  "//": "Two",\n  "PL_TARGET_DENSITY_PCT": 60,\n  "CLOCK_PERIOD": 20,\n  "CLOCK_PORT": "clk",\n  "RUN_CTS": 1\n}\n',
    'src/project.v': `module tt_um_sums (${TILE_PORTS});
  wire [7:0] next;
  adder add (.a(ui_in), .b(uo_out), .sum(next));
  sw_dff state [7:0] (.D(next), .CLK(clk), .Q(uo_out));
  assign uio_out = 0, uio_oe = 0;
endmodule
`,
    'src/adder.v': `module adder (input [7:0] a, b, output [7:0] sum);
  wire [8:0] c;
  assign c[0] = 0;
${repeat(8, (k) => `  sw_fa bit${k} (.A(a[${k}]), .B(b[${k}]), .CI(c[${k}]), .CO(c[${k + 1}]), .S(sum[${k}]));`)}
endmodule
`,
    'test/tb.v': 'module tb (input a, output y);\n  not (y, a);\nendmodule\n',
    ...files,
  });
}
