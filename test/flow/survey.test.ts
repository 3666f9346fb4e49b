import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { sum } from '../../server/src/base/collections';
import { area } from '../../server/src/base/geometry';
import { silent } from '../../server/src/base/progress';
import { tool } from '../../server/src/flow/tool';
import { diskHost } from '../../server/src/runtime/disk-host';
import { heatTiles } from '../../server/src/view/survey';
import { ROOT, scratch } from '../support/host';
import { RTL_SOURCES, tileKit, tinyProject } from '../support/projects';
import { accumulator, TOY_KIT, toyKit, writeFiles } from '../support/toy-kit';

const pdk = tileKit();
const allOf = (entries) => entries.flatMap((entry) => [entry, ...allOf(entry.children ?? [])]);

async function shown(file, overrides = {}) {
  const context = { host: diskHost({ assets: join(ROOT, 'dist') }), progress: silent, preview() {} };
  const { product, report, diagnostics } = await tool.run({ files: [file], overrides }, context);
  assert.ok(product, diagnostics.all.map(({ message }) => message).join('\n'));
  const [scene] = product.scenes();
  const listing = (wanted) => scene.survey.listings.find(({ name }) => name === wanted);
  const verdicts = Object.fromEntries(listing('Checks').entries.map(({ label, verdict }) => [label, verdict]));
  const heat = (wanted) => heatTiles(scene.heatMaps.find(({ name }) => name === wanted));
  return { product, report, diagnostics, scene, listing, verdicts, heat, top: product.standings()[0] };
}

describe('what the panel tells of a layout', () => {
  let tile;
  before(async () => (tile = await shown(tinyProject(), { pdk })));

  it('lists the worst paths, each a chain from its start to its end through its lines', () => {
    const { entries } = tile.listing('Paths');
    // The report has rounded to one digit more, so rounding that again may differ in the last.
    assert.match(entries[0].value, /^\d+\.\d{3} ns$/);
    assert.ok(Math.abs(parseFloat(entries[0].value) - tile.report.timing.setupSlackNs) < 0.00056);
    assert.match(entries[0].label, /^ui_in\[0\] → state\[7\]\/D$/);
    const steps = entries[0].children;
    const adder = [4, 5, 6, 7, 8, 9, 10, 11].map((line) => `adder.v:${line}`);
    assert.deepEqual(
      steps.filter(({ source }) => source).map(({ label }) => label),
      ['project.v:1', ...adder, 'project.v:5'],
    );
    const lines = steps.flatMap((step) => step.lines);
    lines.slice(1).forEach((line, k) => assert.deepEqual(line.slice(0, 2), lines[k].slice(2)));
    for (const { objects, lines: own } of steps.slice(1)) {
      const [{ box }, [, , x, y]] = [tile.scene.objects[objects[0]], own[0]];
      assert.ok(box.x0 <= x && x <= box.x1 && box.y0 <= y && y <= box.y1, 'each arrow ends on its cell');
    }
  });

  it('counts each end point once in the histogram, and each register once in the clock tree', () => {
    assert.equal(
      sum(tile.listing('Slack').entries, ({ value }) => Number(value)),
      16,
    );
    const leaves = allOf(tile.listing('Clock').entries).filter(({ children }) => !children);
    assert.deepEqual(
      leaves.map(({ label }) => label).sort(),
      [0, 1, 2, 3, 4, 5, 6, 7].map((k) => `state[${k}]/CLK`),
    );
  });

  it('shares all of the area out among the modules, and again among the lines', () => {
    const areaOf = (entries) =>
      sum(
        entries.flatMap(({ objects }) => objects),
        (k) => area(tile.scene.objects[k].box) / 1e6,
      );
    for (const name of ['Modules', 'Lines'])
      assert.ok(Math.abs(areaOf(allOf(tile.listing(name).entries)) - tile.report.cellArea) < 0.01, name);
    const [top, adder] = tile.product.standings();
    assert.deepEqual(
      top.figures.map(({ value }) => value).slice(0, 2),
      [Math.round(tile.report.cellArea), 100 * tile.report.utilisation].map((value) => +value.toFixed(1)),
    );
    assert.deepEqual(
      [adder.module, adder.figures[0].value],
      ['adder', Math.round(areaOf(tile.listing('Modules').entries[0].children))],
    );
    assert.equal(adder.figures[2].value, top.figures[2].value, 'the worst path goes through the adder');
  });

  it('finds the modules of RTL, which synthesis has flattened', async () => {
    const wrapped = (name) =>
      `module ${name} (input clk, input [3:0] d, output [3:0] q); hold own (clk, d, q); endmodule`;
    const folder = writeFiles(scratch(), {
      'a.v': `module top (input clk, input [3:0] a, b, c, output [3:0] x, y, z);
        one left (clk, a, x);
        two right0 (clk, b, y), right1 (clk, c, z);
      endmodule
      ${wrapped('one')}
      ${wrapped('two')}
      module hold (input clk, input [3:0] d, output reg [3:0] q); always @(posedge clk) q <= d; endmodule`,
    });
    const { listing, product } = await shown(join(folder, 'a.v'));
    const rows = allOf(listing('Modules').entries).map(({ label, objects }) => `${label} ${objects.length}`);
    assert.deepEqual(rows, ['top 0', 'right0 and right1 0', 'own 8', 'left 0', 'own 4']);
    const areas = Object.fromEntries(product.standings().map(({ module, figures }) => [module, figures[0].value]));
    assert.deepEqual([areas.hold, Math.round(areas.two / areas.one)], [areas.top, 2]);
    assert.equal((await shown(tinyProject(RTL_SOURCES), { pdk })).verdicts['Synthesis proof'], 'passed');
  });

  it('has heat maps that agree with the report', () => {
    const { report, heat } = tile;
    const covered = sum(heat('Density'), (box) => (area(box) * box.value) / 1e8);
    assert.ok(Math.abs(covered / report.cellArea - 1) < 0.03, `${covered}`);
    assert.ok(Math.abs(Math.min(...heat('Slack').map(({ value }) => value)) - report.timing.setupSlackNs) < 0.06);
    const drop = Math.max(...heat('IR drop').map(({ value }) => value));
    assert.ok(drop > report.irDropMv / 2 && drop <= 1.01 * report.irDropMv, `${drop} of ${report.irDropMv}`);
    assert.ok(heat('Congestion').some(({ value }) => value > 0));
  });

  it("has each cell's masks, and a die and ports that a tile fixes", () => {
    const { masks, plan } = tile.scene.survey;
    assert.deepEqual(
      masks.drawnBy.map((k) => masks.symbols[masks.symbols[k].calls[0]].name),
      tile.scene.symbols.map(({ name }) => name),
    );
    assert.deepEqual(
      [basename(plan.fixedDie.source.file), plan.fixedDie.source.line, plan.buses],
      ['info.yaml', 6, []],
    );
  });
});

describe('the checks of a layout', () => {
  const design = (text = accumulator('acc', 4)) => join(writeFiles(scratch(), { 'acc.v': text }), 'acc.v');
  const withAntennas = (ratio) => {
    const kit = toyKit({ corners: { typical: TOY_KIT.corners.typical } });
    const lef = readFileSync(join(kit, 'toy.lef'), 'utf8').replaceAll(
      'TYPE ROUTING ;',
      `$& ANTENNAAREARATIO ${ratio} ; RESISTANCE RPERSQ 0.08 ; CAPACITANCE CPERSQDIST 3e-5 ; EDGECAPACITANCE 6e-5 ;`,
    );
    return writeFiles(kit, { 'toy.lef': lef });
  };

  it('claims no more than was checked', async () => {
    const timing = { period: 20 };
    const states = [
      [{ timing }, 'needs a process kit'],
      [{ pdk: withAntennas(400) }, 'no failure; timing unchecked'],
      [{ pdk, timing }, /^no failure; antennas, setup and \d more unchecked/],
      [
        { pdk: withAntennas(400), timing, layout: { route: false } },
        /^no failure; connections, metal rules and \d more unchecked/,
      ],
      [{ pdk: withAntennas(400), timing }, 'passes our checks'],
    ];
    for (const [overrides, verdict] of states) {
      const { top, verdicts } = await shown(design(), overrides);
      assert.match(top.verdict, typeof verdict === 'string' ? new RegExp(`^${verdict}$`) : verdict);
      assert.deepEqual(
        [verdicts['Full design rules'], verdicts['Layout against schematic']],
        ['unchecked', 'unchecked'],
      );
    }
  });

  it('fails on missed timing, which is told on the line that ends the path with the others as related', async () => {
    const { top, listing, product, diagnostics } = await shown(tinyProject(), {
      pdk,
      timing: { period: 1.5, rewrite: false },
    });
    assert.match(top.verdict, /^fails setup/);
    assert.ok(
      top.figures[2].value < 0 && listing('Paths').failures > 0 && listing('Slack').entries[0].verdict === 'failed',
    );
    const { file, line, related } = diagnostics.all.find(({ code }) => code === 'timing/setup');
    assert.deepEqual([basename(file), line], ['project.v', 5]);
    assert.deepEqual(
      related.flatMap(({ range }) => (basename(range.file) === 'adder.v' ? range.line : [])),
      [4, 5, 6, 7, 8, 9, 10, 11],
    );
    const summary = product.views('out')['tt_um_sums.checks.md'];
    assert.match(
      summary,
      /## Failed\n\n- \*\*Setup[^]*## Checked and passed[^]*## Not checked[^]*PL\\_TARGET\\_DENSITY/,
    );
  });

  it('fails on a fault of layout, and on a tile that is not the one that the project names', async () => {
    const kit = toyKit();
    const lef = readFileSync(join(kit, 'toy.lef'), 'utf8').replace(
      'END sw_inv\n',
      'OBS LAYER metal2 ; RECT 0 0.5 1.6 7.5 ; END\n$&',
    );
    const faulty = await shown(design('module m(input a, output y); sw_inv g(.A(a), .Y(y)); endmodule'), {
      pdk: writeFiles(kit, { 'toy.lef': lef }),
    });
    assert.deepEqual(
      [faulty.verdicts.Connections, faulty.listing('Faults').failures],
      ['failed', faulty.report.faults],
    );
    const forAnother = tinyProject({ '.github/workflows/gds.yaml': 'pdk: ihp-sg13g2' });
    assert.equal((await shown(forAnother, { pdk })).top.verdict, 'fails tile');
    for (const layout of [{ tile: '1x2' }, { die: [160, 90] }]) {
      assert.equal((await shown(tinyProject(), { pdk, layout })).top.verdict, 'fails tile');
      assert.equal(
        (await shown(tinyProject({ 'slicewright.json': JSON.stringify({ layout }) }), { pdk })).top.verdict,
        'fails tile',
      );
    }
  });
});
