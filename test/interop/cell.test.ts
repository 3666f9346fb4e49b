import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { geometricMean } from '../bench/measure';
import { ROOT, scratch } from '../support/host';
import { describeShared, judge, report, SHARED } from '../support/tools';
import { EIGHT, libraryAreas, magic, netgen, OSU_SPICE } from '../tools/cell/outside';
import { randomCell, tangledCell } from '../tools/cell/random-cell';
import { inspectCells, runCell } from '../tools/cell/support';
import { klayoutVerdicts } from './mask-rules';

const folder = scratch();
const at = (name) => join(folder, name);
const osu = () => readFileSync(OSU_SPICE, 'utf8');

/** Lays out a cell, and writes it under its name in every format. */
async function draw(text, cell, name = cell.subckt) {
  const { product, report, diagnostics } = await runCell(text, cell);
  assert.ok(product, diagnostics.all.map(({ message }) => message).join('\n'));
  for (const [ending, write] of Object.entries(product.writers)) writeFileSync(at(name + ending), write());
  return report as Record<string, number>;
}

function assertSound(file, top, source, folded = false) {
  const { faults, extracted } = magic(at(file), top);
  assert.deepEqual(faults, []);
  const { matches, report } = netgen(extracted, source, top, folded);
  assert.ok(matches, report);
}

describe('cells before Magic and netgen', () => {
  const areas = new Map<string, number>();
  for (const name of EIGHT) {
    it(`${name} has no fault, alone or tiled, and is the circuit of its source`, async () => {
      areas.set(name, (await draw(osu(), { subckt: name, pitch: 10, turn: name === 'XOR2X1' })).area);
      assertSound(`${name}.${name === 'MUX2X1' ? 'gds' : 'cif'}`, name, OSU_SPICE);
      assert.deepEqual(magic(at(`${name}.sample.cif`), `${name}_sample`).faults, []);
    });
  }

  it("they take at most 1.25 of the library's area", () => {
    const theirs = libraryAreas();
    assert.ok(geometricMean(EIGHT.map((name) => areas.get(name)! / theirs.get(name)!)) <= 1.25);
  });

  it('the judges find a planted sliver, open, exchange of pins and wrong size', () => {
    const cif = readFileSync(at('NAND2X1.cif'), 'utf8');
    const planted = (from, to) => {
      writeFileSync(at('planted.cif'), cif.replace(from, to));
      return magic(at('planted.cif'), 'NAND2X1');
    };
    assert.match(planted('L CM1;', 'L CM1;\nB 100 1000 -5000 0;').faults[0], /Metal1 width/);
    assert.ok(!netgen(planted(/L CCP;\nB [^;]*;/, 'L CCP;').extracted, OSU_SPICE, 'NAND2X1').matches);
    assert.ok(
      !netgen(planted(/94 [AB] /g, (label) => (label === '94 A ' ? '94 B ' : '94 A ')).extracted, OSU_SPICE, 'NAND2X1')
        .matches,
    );
    writeFileSync(at('wider.sp'), osu().replaceAll('w=2u', 'w=2.2u'));
    assert.ok(!netgen(planted('', '').extracted, at('wider.sp'), 'NAND2X1').matches);
  });

  for (const seed of [1, 19, 21]) {
    it(`random cell ${seed}, with odd sizes and folds, is sound too`, async () => {
      const { text, cell } = randomCell(seed);
      writeFileSync(at('random.sp'), text);
      await draw(text, { ...cell, nodeLimit: 40 }, 'random');
      assertSound('random.cif', 'random', at('random.sp'), true);
      assert.deepEqual(magic(at('random.sample.cif'), 'random_sample').faults, []);
    });
  }

  it('poly contacts keep clear of the ties under a power rail that is off the grid', async () => {
    const { text, cell } = tangledCell(111);
    await draw(text, cell, 'random');
    assert.deepEqual(magic(at('random.cif'), 'random').faults, []);
  });

  it('a cell under the other rules has no fault in KLayout', async () => {
    await draw(osu(), { subckt: 'AOI22X1', rules: 'coarse', pitch: 14.2 }, 'coarse');
    const [alone, tiled] = klayoutVerdicts('coarse', [at('coarse.cif'), at('coarse.sample.cif')]);
    assert.deepEqual([alone.faults, tiled.faults, alone.nets.length], [[], [], 10]);
  });

  it('`generate` tiles a word from the sample, and its control line runs through every bit', () => {
    const examples = join(ROOT, 'examples/cell');
    report('cell', join(examples, 'datapath.sp'), '--subckt', 'carry', '-o', at('carry.sample.cif'));
    report('generate', join(examples, 'word.rsg'), '--sample', at('carry.sample.cif'), '-o', at('word.cif'));
    assert.deepEqual(magic(at('word.cif'), 'word').faults, []);
    const [{ nets }] = klayoutVerdicts('scmos', [at('word.cif')]);
    const count = (label) => nets.filter(({ labels }) => labels.includes(label)).length;
    assert.deepEqual(['clk', 'vdd', 'gnd', 'cout'].map(count), [1, 4, 5, 8]);
  });

  it('`layout` places and routes the abstracts, and the turned masks fit in', async () => {
    const names = ['XOR2X1', 'NAND2X1', 'AOI22X1', 'FILL'];
    for (const subckt of names.slice(1)) await draw(osu(), { subckt, turn: true });
    const bits = [0, 1, 2, 3, 4, 5].map(
      (k) => `XOR2X1 x${k} (.A(a[${k}]), .B(b), .Y(p[${k}])); NAND2X1 n${k} (.A(p[${k}]), .B(a[${5 - k}]), .Y(q[${k}]));
        AOI22X1 o${k} (.A(q[${k}]), .B(b), .C(p[${k}]), .D(a[${k}]), .Y(y[${k}]));`,
    );
    writeFileSync(
      at('top.v'),
      `module top (a, b, y); input [5:0] a; input b; output [5:0] y; wire [5:0] p, q;\n${bits.join('\n')}\nendmodule\n`,
    );
    const gdsLayers = { metal1: [49, 0], via1: [50, 0], metal2: [51, 0], via2: [61, 0], metal3: [62, 0] };
    writeFileSync(
      at('slicewright.json'),
      JSON.stringify({ gds: names.map((name) => `${name}.gds`), layout: { gdsLayers } }),
    );
    const lefs = names.flatMap((name) => ['--lef', at(`${name}.lef`)]);
    report('layout', at('top.v'), ...lefs, '-o', at('top.def'), '-o', at('top.gds'));
    assert.deepEqual(judge('check-layout', at('top.v'), at('top.def'), ...lefs).faults, {});
    assert.deepEqual(magic(at('top.gds'), 'top').faults, []);
  });
});

describeShared('the sky130 netlists', () => {
  it('are all read, but for those with resistors, diodes or cells from elsewhere', async () => {
    const { diagnostics, annotations } = await inspectCells(
      readFileSync(join(SHARED, 'public/libs/sky130hd/sky130hd.cdl'), 'utf8'),
    );
    assert.equal(annotations!.lenses!.length, 437);
    assert.deepEqual(
      diagnostics.all.filter(({ severity, code }) => severity === 'error' && code !== 'spice/unsupported'),
      [],
    );
  });
});
