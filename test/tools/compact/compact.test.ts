import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import fc from 'fast-check';
import { Diagnostics } from '../../../server/src/base/diagnostics/diagnostic';
import { area, shape, unionArea } from '../../../server/src/base/geometry';
import { silent } from '../../../server/src/base/progress';
import { readGds } from '../../../server/src/formats/gds/read';
import { boxesOf, outlineOf } from '../../../server/src/tools/compact/engine/outline';
import { tool } from '../../../server/src/tools/compact/job/tool';
import { example, hostWith, NOWHERE, problems as problemsOf } from '../../support/host';
import { trials } from '../../support/properties';
import { compactText, LAMBDA, magnified, parse, sampleOf } from './samples';
import { randomTile } from './tiles';

const lambdas = (microns: number[]) => microns.map((length) => Math.round((length * 1000) / LAMBDA));

/** Compacts a sample that must have no fault. Everything comes back in lambdas of `scmos`. */
async function compacted(cells: Record<string, string[]>, interfaces: string[] = [], settings = {}) {
  const { problems, report, cif } = await compactText(sampleOf(cells, interfaces), {
    keepTransistors: false,
    ...settings,
  });
  assert.deepEqual(
    problems.filter((problem) => !problem.startsWith('compact/no-interfaces')),
    [],
  );
  const masks = parse(cif);
  const cell = (name: string) => masks.cells.find((one) => one.name === name)!;
  const boxes = (name: string, layer: string) =>
    cell(name)
      .shapes.filter((box) => masks.layers[box.layer].name === layer)
      .map(({ x0, y0, x1, y1 }) => [x0, y0, x1, y1].map((side) => side / LAMBDA));
  const sizes = (name: string, layer: string) => boxes(name, layer).map(([x0, y0, x1, y1]) => [x1 - x0, y1 - y0]);
  return { cell, boxes, sizes, pitches: report.interfaces.map(({ after }) => lambdas(after)) };
}

const TRANSISTOR = ['CAA 0 0 40 8', 'CPG 18 -9 22 17'];

describe('compaction', () => {
  it('property: merges boxes into outlines and back with no change of area', () => {
    const side = fc.nat(12);
    const box = fc
      .tuple(side, side, side, side)
      .map(([x, y, width, height]) => shape(0, x, y, x + width + 1, y + height + 1));
    fc.assert(
      fc.property(fc.array(box, { minLength: 1 }), (boxes) => {
        const back = boxesOf(outlineOf(boxes, 0));
        const total = back.reduce((sum, one) => sum + area(one), 0);
        assert.deepEqual([total, unionArea([...back, ...boxes])], [unionArea(boxes), unionArea(boxes)]);
      }),
      trials(100),
    );
  });

  it('brings a pitch down to a width and a spacing, whatever the hidden edges', async () => {
    const fragments = [0, 4, 8, 12].map((x) => `CPG ${x} 0 ${x + 4} 30`);
    const { pitches, sizes } = await compacted({ a: [...fragments, 'CAA 22 0 40 30'] }, ['a a 1 N 40 0']);
    assert.deepEqual([pitches, sizes('a', 'CPG')], [[[6, 0]], [[2, 3]]]);
  });

  it('keeps cells apart that meet only corner to corner', async () => {
    // The first pad of a cell is nearest to the second pad of the cell to its lower left.
    const pads = { a: ['CPG 0 0 10 10', 'CPG 14 14 24 24', 'CSN 0 0 28 28'] };
    const { boxes, pitches } = await compacted(pads, ['a a 1 N 28 0', 'a a 2 N 0 28']);
    const [[x0, y0], [, , x1, y1]] = boxes('a', 'CPG');
    assert.ok(Math.hypot(Math.max(0, x0 + pitches[0][0] - x1), Math.max(0, y0 + pitches[1][1] - y1)) >= 3);
  });

  it('keeps cells apart that meet through a third', async () => {
    const cells = { a: ['CWN 0 0 30 30'], gap: ['CPG 0 0 20 30'] };
    const { pitches } = await compacted(cells, ['a gap 1 N 30 0', 'gap a 2 N 20 0']);
    assert.equal(pitches[0][0] + pitches[1][0], 12 + 6);
  });

  it('keeps a cell in step with every one of the many that lie along it', async () => {
    const teeth = Array.from({ length: 12 }, (_, k) => `CPG ${20 * k} 0 ${20 * k + 4} 20`);
    const cells = { comb: [...teeth, 'CPG 0 16 224 20'], a: ['CPG 0 0 4 20', 'CAA 8 0 16 10', 'CSN 0 0 20 20'] };
    const { boxes, pitches } = await compacted(cells, ['a a 1 N 20 0', 'a comb 1 N 0 20']);
    assert.deepEqual([pitches[0][0], Math.max(...boxes('comb', 'CPG').map(([, , x1]) => x1))], [7, 11 * 7 + 2]);
  });

  it('keeps two overlays of one host apart, but not two that exclude each other', async () => {
    const host = ['CM1 0 0 60 10', 'CM2 0 0 60 10'];
    const vias = { host, one: ['CV1 0 0 2 2'], other: ['CV1 0 0 2 2'] };
    const lengthWith = async (x: number) =>
      (await compacted(vias, ['host one 1 N 10 4', `host other 1 N ${x} 4`])).sizes('host', 'CM1')[0][0];
    assert.deepEqual([await lengthWith(40), await lengthWith(13)], [9, 5]);
  });

  it('trades one pitch for another by their weights', async () => {
    // Figure 6.2 of the thesis: a cell of two bars, whose top bar faces the bottom bar of the next cell up on either side.
    const cells = { a: ['CPG 0 0 20 4', 'CPG 0 8 20 12', 'CSN -5 0 25 12'] };
    const pitchesFor = async (weights: number[]) => {
      const named = Object.fromEntries(weights.map((weight, k) => [`a:a:${k + 1}`, weight]));
      return (await compacted(cells, ['a a 1 N 25 8', 'a a 2 N -25 8'], { weights: named })).pitches.map(
        ([x, y]) => Math.abs(x) + y,
      );
    };
    const [first, second] = [await pitchesFor([100, 1]), await pitchesFor([1, 100])];
    assert.ok(first[0] < first[1] && second[1] < second[0], `${first} ${second}`);
  });

  it('takes a needless jog out', async () => {
    const cell = ['CPG 0 0 2 20', 'CPG 0 18 12 20', 'CPG 10 18 12 40', 'CWN -20 -10 30 50'];
    assert.equal((await compacted({ cell })).boxes('cell', 'CPG').length, 1);
  });

  it('shrinks a contact to its cut and enclosures, and leaves a label on it', async () => {
    const { boxes, cell } = await compacted({ a: ['CPG 0 0 20 20', 'CCP 5 5 11 11', 'CM1 2 2 30 18', 'CM1 29 3 out'] });
    const [[x0, y0, x1, y1]] = boxes('a', 'CM1');
    assert.deepEqual([boxes('a', 'CCP').map((box) => box[2] - box[0]), (x1 - x0) * (y1 - y0)], [[2], 20]);
    const [{ x, y, text }] = cell('a').labels;
    assert.ok(text === 'out' && x / LAMBDA > x1 - 1 && x / LAMBDA < x1 && y / LAMBDA > y0 && y / LAMBDA < y0 + 1);
  });

  it('shrinks a transistor unless it is sized or kept', async () => {
    const sizeWith = async (settings: object) => {
      const { sizes } = await compacted({ a: TRANSISTOR }, [], settings);
      return [sizes('a', 'CAA')[0][1], sizes('a', 'CPG')[0][0]];
    };
    assert.deepEqual(await sizeWith({}), [3, 2]);
    assert.deepEqual(await sizeWith({ sized: { a: { gateWidth: 12, gateLength: 3 } } }), [12, 3]);
    assert.deepEqual(await sizeWith({ keepTransistors: true }), [8, 4]);
    assert.deepEqual(await sizeWith({ keepTransistors: true, rules: 'coarse', sampleLambda: 0.1 }), [16, 8]);
  });

  it('tells of the transistors that change, unless an option has decided that', async () => {
    const sample = sampleOf({
      wide: TRANSISTOR,
      upright: ['CAA 0 0 3 40', 'CPG -9 18 12 24'],
      least: ['CAA 0 0 40 3', 'CPG 18 -9 20 17'],
    });
    const told = async (settings = {}) =>
      (await compactText(sample, settings)).problems.flatMap((text) => /resized: .* of (.*) µm/.exec(text)?.[1] ?? []);
    assert.deepEqual(await told(), ['wide go from 0.8/0.4 to 0.3/0.2', 'upright go from 0.3/0.6 to 0.3/0.2']);
    assert.deepEqual([await told({ keepTransistors: true }), await told({ keepTransistors: false })], [[], []]);
  });

  it('sizes a bus that is a cell within a cell', async () => {
    const cells = { bus: ['CM1 0 0 40 4'], a: ['bus N 0 0', 'CM1 0 20 40 24'] };
    const { sizes } = await compacted(cells, ['a a 1 N 40 0'], { sized: { bus: { metal1: 9 }, a: { width: 15 } } });
    assert.deepEqual([sizes('bus', 'CM1')[0][1], sizes('a', 'CM1')[0][1]], [9, 3]);
    assert.ok(Math.max(sizes('bus', 'CM1')[0][0], sizes('a', 'CM1')[0][0]) === 15);
  });

  it('leaves a frozen cell as it is, off the grid too, and fits its neighbours to it', async () => {
    const cells = { sense: ['CM1 0.5 0 30 4', 'CM1 0.5 20 30 24'], a: ['CM1 0 0 30 4', 'CM1 0 20 30 24'] };
    const { boxes } = await compacted(cells, ['sense a 1 N 30 0'], { frozen: ['sense'] });
    assert.deepEqual(boxes('sense', 'CM1'), [
      [0.5, 0, 30, 4],
      [0.5, 20, 30, 24],
    ]);
    assert.deepEqual(
      boxes('a', 'CM1').map(([x0, y0, x1]) => [x1 - x0, y0]),
      [
        [5, 0],
        [5, 20],
      ],
    );
  });

  it('makes whole a rail and a cut that mirrored cells share by halves', async () => {
    const half = ['CM1 0 0 20 2', 'CM2 0 0 20 2', 'CV1 9 0 11 1'];
    const { sizes, pitches } = await compacted({ a: half }, ['a a 1 FS 0 0']);
    assert.deepEqual([sizes('a', 'CV1'), pitches], [[[2, 2]], [[0, 0]]]);
  });

  it('says what cannot be done', async () => {
    const codesOf = async (cif: string, settings = {}) => (await compactText(cif, settings)).problems.join('\n');
    const wires = ['CM1 0 0 30 3', 'CM1 0 6 30 9'];
    const pair = sampleOf({ fixed: wires, a: wires }, ['fixed a 1 N 30 0']);
    assert.match(await codesOf(pair, { frozen: ['fixed'], rules: 'coarse' }), /infeasible.*spacing of metal1 in a/);
    assert.match(await codesOf(pair, { frozen: ['fixed', 'a'], rules: 'coarse' }), /fault.*width of metal1 in fixed/);
    assert.match(await codesOf(pair, { frozen: ['fixd'] }), /unknown-name.*Did you mean fixed/);
    assert.match(await codesOf(pair, { weights: { 'a:a:1': 3 }, sized: { a: { metal9: 1 } } }), /metal9[^]*a:a:1/);
    assert.match(await codesOf('L CM1; P 0 0 100 0 0 100; E'), /slanted/);
    assert.match(await codesOf(sampleOf({ a: ['CM1 0 0 9 9', 'CV1 20 3 22 5'] })), /uncovered.*via1 by metal1 in a/);
    assert.match(await codesOf('L NM; B 40 40 0 0; E'), /no-cells/);
    assert.match(await codesOf('L XP; B 40 40 0 0; L CM1; B 90 90 0 0; E'), /no-interfaces[^]*unknown-layer/);
    assert.match(await codesOf(sampleOf({ a: ['CAA 0 0 9 9', 'CCP 3 3 5 5'] })), /fault.*polyCut to active in a/);
  });

  it('keeps a layer that the rules lack apart from those that they number from 1', async () => {
    const layers = [{ name: 'metal', cif: 'M1', gds: [1, 0], role: 'metal', width: 3, spacing: 3 }];
    const files = { 'own.rules': JSON.stringify({ version: 1, name: 'own', lambda: 0.1, layers }) };
    const sample = sampleOf({ a: ['XP 0 0 9 9', 'M1 20 0 29 9'] });
    const { problems, product } = await compactText(sample, { rules: resolve(NOWHERE, 'own.rules') }, files);
    assert.match(problems.join(), /unknown-layer.*XP/);
    const written = readGds('x.gds', product!.writers['.gds']() as Uint8Array, new Diagnostics())!;
    assert.deepEqual(written.layers.map(({ name }) => name).sort(), ['L1D0', 'L2D0']);
  });

  it('gives the same bytes each time, and a sample that declares the same interfaces', async () => {
    const { sample } = randomTile(3);
    const [first, second] = [await compactText(sample), await compactText(sample)];
    assert.equal(first.cif, second.cif);
    const again = await compactText(magnified(first.cif, 3));
    assert.deepEqual(
      again.report.interfaces.map(({ from, to, index }) => [from, to, index]),
      first.report.interfaces.map(({ from, to, index }) => [from, to, index]),
    );
    assert.deepEqual(again.report.interfaces[0].after, first.report.interfaces[0].after);
  });

  it('offers lenses on a sample alone, and checks a rule file', async () => {
    const inspect = (name: string, text: string) =>
      tool.inspect!(
        { files: [resolve(NOWHERE, name)], overrides: {} },
        { host: hostWith({ [name]: text }), progress: silent },
      );
    assert.equal((await inspect('pla.cif', example('rsg/pla.cif'))).annotations!.lenses!.length, 2);
    assert.equal((await inspect('chip.cif', 'L A; B 2 2 0 0; 94 1 0 0; E')).annotations, undefined);
    assert.notDeepEqual(problemsOf(await inspect('own.rules.json', '{ "version": 1 }')), []);
  });
});
