import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline, repeat } from '../support/generate';
import { ROOT, scratch } from '../support/host';
import { longModule } from '../tools/fpga/random-verilog';
import { measure, SLICEWRIGHT, table } from './measure';

const macros = (count) =>
  repeat(
    count,
    (k) => `MACRO c${k} CLASS CORE ; SIZE 2 BY 10 ;
      PIN A DIRECTION INPUT ; PORT LAYER m1 ; RECT 0 0 1 1 ; END END A
      PIN Y DIRECTION OUTPUT ; PORT LAYER m1 ; RECT 1 2 2 3 ; END END Y END c${k}`,
  );
const lef = (count) => `LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 1 ; WIDTH 0.3 ; END m1\n${macros(count)}`;

const liberty = (count) => `library (l) {
${repeat(count, (k) => `cell (c${k}) { pin (A) { direction : input; } pin (Y) { direction : output; function : "!A"; } }`)}
}`;

const def = (count) => `DESIGN d ; UNITS DISTANCE MICRONS 100 ; DIEAREA ( 0 0 ) ( 100000 ${count * 2} ) ;
COMPONENTS ${count} ;
${repeat(count, (k) => `- u${k} c0 + PLACED ( ${(k % 500) * 200} ${Math.floor(k / 500) * 1000} ) N ;`)}
END COMPONENTS
NETS ${count - 1} ;
${repeat(count - 1, (k) => `- n${k} ( u${k} Y ) ( u${k + 1} A ) + ROUTED m1 ( 0 ${k * 2} ) ( 200 * ) ;`)}
END NETS
END DESIGN`;

const cif = (count) => `L CPG;\n${repeat(count, (k) => `B 20 40 ${(k % 1000) * 50} ${Math.floor(k / 1000) * 50};`)}\nE`;

const spice = (count) =>
  repeat(
    count,
    (k) => `.subckt inv${k} a y vdd gnd\nM1 y a vdd vdd pfet w=2u l=0.2u\nM2 y a gnd gnd nfet w=1u l=0.2u\n.ends`,
  );

const filter = (operations) => `digraph {
${repeat(operations / 2, (k) => `m${k} [label=MUL]; a${k} [label=ADD]; m${k} -> a${k}; ${k ? `a${k - 1} -> a${k};` : ''}`)}
}`;

export function growth() {
  const folder = scratch();
  const at = (name) => join(folder, name);
  const saved = (name, text) => {
    writeFileSync(at(name), text);
    return at(name);
  };
  const deep = (cells) => saved('deep.v', pipeline(32, Math.ceil(cells / 128)));
  const wide = (cells) => saved('wide.v', pipeline(Math.ceil(cells / 32), 8));
  const gds = (boxes) => {
    measure([...SLICEWRIGHT, 'render', saved('a.cif', cif(boxes)), '-o', at('a.gds')]);
    return at('a.gds');
  };
  const multiplier = (bits) => [
    join(ROOT, 'examples/rsg/multiplier.rsg'),
    '--set',
    `abits=${bits}`,
    '--set',
    'bbits=64',
  ];
  const gates = (ports) => {
    const word = `[${ports / 3 - 1}:0]`;
    return saved('gates.v', `module m (input ${word} a, b, output ${word} y); sw_nand2 g ${word} (y, a, b); endmodule`);
  };
  const toDef = ['-o', at('out.def')];
  const channels = ['--style', 'channels', '--layers', '2', ...toDef];
  const cases = [
    ['`check`, a deep datapath', 32_000, 'cells', (n) => ['check', deep(n)]],
    ['`check`, a wide datapath', 32_000, 'cells', (n) => ['check', wide(n)]],
    ['`check`, LEF', 20_000, 'macros', (n) => ['check', saved('a.lef', lef(n))]],
    ['`check`, Liberty', 20_000, 'cells', (n) => ['check', saved('a.lib', liberty(n))]],
    ['`check`, SPICE', 5000, 'subcircuits', (n) => ['check', saved('a.sp', spice(n))]],
    [
      '`render`, DEF to SVG',
      20_000,
      'cells',
      (n) => ['render', saved('a.def', def(n)), '--lef', saved('a.lef', lef(1)), '-o', at('out.svg')],
    ],
    ['`render`, CIF to GDSII', 100_000, 'boxes', (n) => ['render', saved('a.cif', cif(n)), '-o', at('out.gds')]],
    ['`render`, GDSII to CIF', 100_000, 'boxes', (n) => ['render', gds(n), '-o', at('out.cif')]],
    ['`generate`, a multiplier', 64, 'bits by 64', (n) => ['generate', ...multiplier(n), '-o', at('out.gds')]],
    ['`map`, to xc4000', 1000, 'operators', (n) => ['map', saved('a.v', longModule(n)), '--target', 'xc4000']],
    ['`allocate`, a filter', 100, 'operations', (n) => ['allocate', saved('a.dot', filter(n))]],
    ['`layout`, a deep datapath', 2560, 'cells', (n) => ['layout', deep(n), ...toDef]],
    ['`layout`, a wide datapath', 2560, 'cells', (n) => ['layout', wide(n), ...toDef]],
    ['`layout`, one gate a bit', 900, 'ports', (n) => ['layout', gates(n), ...toDef]],
    ['`layout` in channels, deep', 1280, 'cells', (n) => ['layout', deep(n), ...channels]],
    ['`layout` in channels, wide', 1280, 'cells', (n) => ['layout', wide(n), ...channels]],
  ] as const;

  const row = table('Job', 'Smaller input', 'Seconds', 'Ten times larger', 'Ratio', 'MB', 'Ten times larger', 'Ratio');
  for (const [title, size, unit, argumentsFor] of cases) {
    const [small, large] = [size, 10 * size].map((n) =>
      measure([...SLICEWRIGHT, ...argumentsFor(n)], n > size ? 1 : 3),
    );
    if (small.status !== 0 || large.status !== 0) throw new Error(`${title} failed.`);
    const compared = (key) => [small[key], large[key], (large[key] / small[key]).toFixed(1)];
    row(title, `${size.toLocaleString('en-US')} ${unit}`, ...compared('seconds'), ...compared('megabytes'));
  }
}
