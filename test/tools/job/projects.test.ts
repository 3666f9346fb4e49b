import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { Diagnostics } from '../../../server/src/base/diagnostics/diagnostic';
import { BUILT_IN_KITS } from '../../../server/src/formats/kit/read';
import { tileTemplate } from '../../../server/src/formats/kit/tile-template';
import { evaluate } from '../../../server/src/formats/project/expression';
import { diskHost } from '../../../server/src/runtime/disk-host';
import { describedProject } from '../../../server/src/tools/job/project';
import { ROOT, scratch, slicewright } from '../../support/host';
import { infoYaml, tileKit, tinyProject } from '../../support/projects';
import { SHARED } from '../../support/tools';
import { accumulator, writeFiles } from '../../support/toy-kit';

describe('Tiny Tapeout and LibreLane projects', () => {
  const outerRoot = process.env.PDK_ROOT;
  before(() => void (process.env.PDK_ROOT = dirname(tileKit())));
  after(() => (outerRoot === undefined ? delete process.env.PDK_ROOT : (process.env.PDK_ROOT = outerRoot)));

  async function open(folder, file = '.', overrides = {}) {
    const diagnostics = new Diagnostics();
    const host = diskHost({ assets: join(ROOT, 'dist') });
    const project = await describedProject({ files: [join(folder, file)], overrides }, host, diagnostics);
    const told = diagnostics.all.map(({ file, line, code }) => `${basename(file)}:${line} ${code}`);
    const files = project.files.map((path) => relative(folder, path));
    return { ...project, ...project.settings, files, told, messages: diagnostics.all.map(({ message }) => message) };
  }
  const librelane = (name, text, more = {}) =>
    writeFiles(scratch(), { [name]: text, 'src/b.v': '', 'src/a.v': '', ...more });

  it('takes a tile from its folder, its info.yaml or any source, and leaves a test bench alone', async () => {
    const folder = tinyProject();
    for (const file of ['.', 'info.yaml', 'src/adder.v']) {
      const { files, top, pdk, layout, timing, told, messages } = await open(folder, file);
      assert.deepEqual(
        [files, top, pdk, layout],
        [['src/project.v', 'src/adder.v'], 'tt_um_sums', 'toy', { tile: '1x1' }],
      );
      assert.deepEqual(timing, { clock: 'clk', period: 20 });
      assert.deepEqual(told, ['config.json:4 project/unused']);
      assert.match(messages[0], /does not use PL_TARGET_DENSITY_PCT and RUN_CTS\.$/);
    }
    const bench = await open(folder, 'test/tb.v');
    assert.deepEqual([bench.files, bench.settings, bench.told], [['test/tb.v'], {}, []]);
  });

  it("holds a tile to the shorter of the flow's period and the board's", async () => {
    for (const [hertz, period] of [
      ['10_000_000', 20],
      [66_000_000, 15.151],
    ])
      assert.equal((await open(tinyProject({ 'info.yaml': infoYaml({ clock_hz: hertz }) }))).timing.period, period);
    const old = tinyProject({
      'src/config.tcl': '# set ::env(CLOCK_PERIOD) 1\nset ::env(CLOCK_PERIOD) "12.5"\nset ::env(CLOCK_PORT) {ena}\n',
    });
    rmSync(join(old, 'src/config.json'));
    assert.deepEqual((await open(old)).timing, { clock: 'ena', period: 12.5 });
  });

  it('finds the kit from the shuttle, and the templates in tt/', async () => {
    for (const [tag, kit] of [
      ['ttihp25a', 'ihp-sg13g2'],
      ['tt09', 'sky130A'],
    ]) {
      const folder = tinyProject({
        '.github/workflows/gds.yaml': `  uses: TinyTapeout/tt-gds-action@${tag}\n`,
        'tt/tech/x': '',
      });
      const { pdk, layout } = await open(folder);
      assert.deepEqual([pdk, layout.tileTemplates], [kit, join(folder, 'tt')]);
    }
  });

  it('lays slicewright.json and the options over it, and lets an SDC file keep its own period', async () => {
    const folder = tinyProject({
      'slicewright.json': '{ "layout": { "die": [90, 90] }, "timing": { "sdc": ["a.sdc"] } }',
    });
    const { layout, timing, top, foreign, locate } = await open(folder, '.', { top: 'adder' });
    assert.deepEqual(
      [layout, top, timing.period, foreign.constraints],
      [{ die: [90, 90] }, 'adder', undefined, undefined],
    );
    assert.deepEqual([timing.env.CLOCK_PERIOD, timing.env.CLOCK_PORT, timing.env.OUTPUT_CAP_LOAD], ['20', 'clk', '20']);
    assert.deepEqual([locate(['sources', 1]).line, basename(locate(['layout', 'die']).file)], [10, 'slicewright.json']);
  });

  it('tells each fault of info.yaml on its line', async () => {
    const faults = [
      [{ tiles: 'big' }, 6],
      [{ top_module: 'sums' }, 7],
      [{ clock_hz: '50 MHz' }, 5],
      [{ analog_pins: 2 }, 8],
      [{ tiles: '"1x1" x' }, 6],
    ];
    for (const [change, line] of faults)
      for (const file of ['.', 'src/adder.v']) {
        const { told } = await open(tinyProject({ 'info.yaml': infoYaml(change) }), file);
        assert.deepEqual(
          told.filter((one) => /invalid/.test(one)),
          [`info.yaml:${line} project/invalid`],
        );
      }
    assert.match((await open(writeFiles(scratch(), { 'config.json': '{}' }))).messages[0], /holds no project/);
  });

  it("works out LibreLane's patterns, references, expressions and conditions", async () => {
    const folder = librelane(
      'config.yaml',
      `DESIGN_NAME: top
PDK: toy
VERILOG_FILES: dir::src/*.v
SYNTH_DEFINES: [FAST, WIDTH=8]
CLOCK_PERIOD: 10
CLOCK_PORT: ref::$DESIGN_NAME
FP_ASPECT_RATIO: 0.5
pdk::to*:
  FP_CORE_UTIL: expr::($CLOCK_PERIOD + 5) * 3
  PDN_VPITCH: 30
  scl::toy_cells: { CLOCK_PERIOD: 8 }
  scl::other: { CLOCK_PERIOD: 1, OTHER: 1 }
pdk::gf180*: { FP_CORE_UTIL: 38 }
MACROS:
  ram:
    lef: [dir::m/ram.lef]
    gds: [dir::m/ram.gds]
    lib: { "*_ss_*": [dir::m/ss.lib], "*_tt_*": [dir::m/tt.lib] }
    instances: { r0: { location: [10, 20.5], orientation: MX }, r1: {} }
`,
    );
    const { files, top, layout, timing, defines, lib, told, messages } = await open(folder);
    assert.deepEqual([files, top, timing], [['src/a.v', 'src/b.v'], 'top', { clock: 'top', period: 8 }]);
    assert.deepEqual(layout, {
      utilisation: 0.45,
      aspect: 2,
      macroPlaces: { r0: { x: 10, y: 20.5, orientation: 'FS' } },
    });
    assert.deepEqual(defines, { PDK_toy: '', SCL_toy_cells: '', __librelane__: '', __pnr__: '', FAST: '', WIDTH: '8' });
    assert.deepEqual([lib, told], [[join(folder, 'm/tt.lib')], ['config.yaml:10 project/unused']]);
    assert.match(messages[0], /does not use PDN_VPITCH\.$/);
    assert.deepEqual(
      ['2 ** 3 ** 2', '8 / 2 / 2', '1 - 2 - 3', '1 + 2 * -3'].map((text) => evaluate(text, () => 0)),
      [512, 2, -4, -5],
    );
  });

  it('takes a die only where the sizing is absolute, and refuses what is malformed', async () => {
    const json = (more) =>
      librelane(
        'config.json',
        JSON.stringify({ DESIGN_NAME: 'top', VERILOG_FILES: ['dir::src/a.v'], ...more }, undefined, '\t'),
      );
    assert.deepEqual((await open(json({ FP_SIZING: 'absolute', DIE_AREA: '0 0 120 80' }))).layout, { die: [120, 80] });
    assert.match((await open(json({ DIE_AREA: [0, 0, 120, 80] }))).messages[0], /does not use DIE_AREA/);
    assert.deepEqual((await open(json({ DESIGN_NAME: null }))).told, ['config.json:2 project/invalid']);
    for (const fault of [
      { DIE_AREA: '0 0 120', FP_SIZING: 'absolute' },
      { CLOCK_PERIOD: 'fast' },
      { CLOCK_PERIOD: 'expr::$NONE * 2' },
      { CLOCK_PORT: 'ref::$NONE' },
      { MACROS: [1] },
    ])
      assert.deepEqual((await open(json(fault))).told, ['config.json:6 project/invalid'], JSON.stringify(fault));
  });

  it("lays a folder out as its tile, held to LibreLane's constraints", () => {
    const folder = tinyProject();
    const { status, stdout } = slicewright(['layout', '.', '--views', 'out', '-o', 'out/used.sdc', '--json'], folder);
    const { dieArea, timing, diagnostics } = JSON.parse(stdout);
    assert.deepEqual([status, dieArea, timing.periodNs, timing.unconstrained], [0, 160 * 80, 20, 0], stdout);
    assert.equal(diagnostics.filter(({ code }) => code === 'project/unused').length, 1);
    const used = readFileSync(join(folder, 'out/used.sdc'), 'utf8');
    for (const line of [
      /set_input_delay .* 4 /,
      /set_load 0.02 /,
      /set_clock_uncertainty 0.25 /,
      /set_timing_derate -late 1.05/,
    ])
      assert.match(used, line);
    assert.match(readFileSync(join(folder, 'out/tt_um_sums.def'), 'utf8'), /- ena [^;]*\( 147200 79500 \)/);
    writeFiles(folder, { 'src/project.v': accumulator('tt_um_sums', 2) });
    assert.match(slicewright(['layout', '.'], folder).stderr, /project\.v:1:\d+: error: tt_um_sums has no port ena/);
  });

  it('maps and checks a project with no kit installed, and refuses to lay it out', () => {
    const folder = tinyProject({
      '.github/workflows/gds.yaml': 'pdk: none',
      'src/adder.v': 'module adder (input [7:0] a, b, output [7:0] s);\nassign s = a + b;\nendmodule',
    });
    assert.equal(slicewright(['map', 'src/adder.v'], folder).status, 0);
    assert.match(slicewright(['check', '.'], folder).stderr, /gds\.yaml:1:6: warning: none is not sky130A/);
    assert.match(slicewright(['layout', '.'], folder).stderr, /gds\.yaml:1:6: error: none is not sky130A/);
  });

  it("has the outline and pins of Tiny Tapeout's own templates", function () {
    if (!existsSync(join(SHARED, 'public/tiles'))) this.skip();
    const facts = (text) => [
      /DIEAREA[^;]*/.exec(text)[0],
      ...Array.from(
        text.matchAll(/- (\S+) \+ NET \S+ \+ DIRECTION (\w+)[^;]*(LAYER [^+]*\))\s+\+ (PLACED[^;]*)/g),
        (pin: string[]) => pin.slice(1).join(),
      ).sort(),
    ];
    for (const kit of BUILT_IN_KITS)
      for (const name of readdirSync(join(SHARED, 'public/tiles', kit.name))) {
        const own = facts(tileTemplate(kit, /\dx\d/.exec(name)[0], 1000));
        assert.equal(own.length, 44);
        assert.deepEqual(own, facts(readFileSync(join(SHARED, 'public/tiles', kit.name, name), 'utf8')), name);
      }
  });
});
