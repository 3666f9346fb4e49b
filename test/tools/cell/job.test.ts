import assert from 'node:assert/strict';
import fc from 'fast-check';
import { sum } from '../../../server/src/base/collections';
import { Diagnostics } from '../../../server/src/base/diagnostics/diagnostic';
import { Cancelled } from '../../../server/src/base/progress';
import { SourceFile } from '../../../server/src/base/source';
import { readLef } from '../../../server/src/formats/lef/read';
import { example, layOutText, problems } from '../../support/host';
import { trials } from '../../support/properties';
import { tangledCell } from './random-cell';
import { inspectCells, NAND, runCell, subcircuit } from './support';

const messages = ({ diagnostics }) => diagnostics.all.map(({ message }) => message).join('\n');

function macroOf({ product }) {
  const technology = readLef([new SourceFile('x.lef', product.writers['.lef']())], new Diagnostics());
  return { layers: technology.layers, macro: [...technology.macros.values()][0] };
}

describe('laying out a cell', () => {
  it('draws a gate as low as its chain, and the same bytes each time', async () => {
    const [first, second] = [await runCell(NAND), await runCell(NAND)];
    assert.deepEqual([first.report.height, first.report.area, first.report.gap], [2.4, 24, 0]);
    for (const [ending, write] of Object.entries<() => unknown>(first.product.writers))
      assert.deepEqual(write(), second.product.writers[ending](), ending);
    assert.match(first.product.writers['.cif'](), /^9 cell;/m);
  });

  it('property: any few transistors are drawn at their whole width, or refused with a reason', async () => {
    await fc.assert(
      fc.asyncProperty(fc.noShrink(fc.nat()), async (seed) => {
        const { text, cell } = tangledCell(seed);
        const { product, report, diagnostics } = await runCell(text, cell);
        assert.equal(diagnostics.hasErrors, !product);
        if (!product) return;
        for (const write of Object.values<() => unknown>(product.writers)) write();
        const fingers = product
          .scenes()[0]
          .objects.flatMap(({ facts }) => facts?.find(([name]) => name === 'This finger')?.[1] ?? []);
        const asked = sum(
          text.matchAll(/w=([\d.]+)u.*?(m=2)?$/gm),
          ([, width, twice]) => Number(width) * (twice ? 2 : 1),
        );
        assert.equal(fingers.length, report.fingers);
        assert.ok(Math.abs(sum(fingers, parseFloat) - asked) < 1e-6);
      }),
      trials(5),
    );
  });

  it('links each transistor of both views to its line', async () => {
    const { product } = await runCell(NAND);
    for (const { objects } of product.scenes())
      assert.deepEqual(
        objects
          .filter(({ name, source }) => source && /^M\d$/.test(name))
          .map(({ name, source }) => `${name} ${source.line}`)
          .sort(),
        ['M0 2', 'M1 3', 'M2 4', 'M3 5'],
      );
    assert.match(product.hovers()[0].lines.join('\n'), /Drawn as 1 finger of 2 µm/);
  });

  it('names the device that does not fit, and a pitch that does', async () => {
    const text = subcircuit('n Y A gnd 1', 'p Y A vdd 3');
    const narrow = await runCell(text, { pitch: 2 });
    assert.deepEqual(problems(narrow), ['3 cell/pitch']);
    const [, pitch] = /^M1, 3 µm wide, .* A pitch of ([\d.]+) µm would do/.exec(messages(narrow))!;
    const wider = await runCell(text, { pitch: Number(pitch) });
    assert.ok(wider.product);
    assert.match(messages(wider), /Folded: .*M1/);
  });

  it('grows the height only when the wiring needs it', async () => {
    const bristles = Object.fromEntries(
      ['A', 'B', 'Y'].map((port, k) => [port, { side: 'across', at: 0.4 + 0.8 * k }]),
    );
    const [free, crossed] = [await runCell(NAND), await runCell(NAND, { bristles })];
    assert.equal(free.report.height, free.report.placedHeight);
    // The three lines cover every place for a pin.
    assert.ok(crossed.report.height > crossed.report.placedHeight);
  });

  it('brings bristles to their places', async () => {
    const bristles = { A: { side: 'across', at: 1.2 }, y: { side: 'top', at: 4 } };
    const { macro, layers } = macroOf(await runCell(NAND, { bristles }));
    const on = (name) =>
      macro.pins.find((pin) => pin.name === name)!.shapes.filter(({ layer }) => layers[layer].name === 'metal2');
    assert.ok(on('A').some(({ x0, x1, y0, y1 }) => x0 + x1 === 2400 && y0 === 0 && y1 === 10_000));
    assert.ok(on('Y').some(({ x1, y0, y1 }) => x1 === macro.width && y0 + y1 === 8000));
  });

  it('keeps a given chain together and in order', async () => {
    const { product } = await runCell(subcircuit('n Y A gnd 1', 'n Y B gnd 1', 'n Y C gnd 1', 'p Y A vdd 1'), {
      chains: [['m2', 'M0', 'M1']],
    });
    assert.ok(product.scenes()[1].objects.some(({ name }) => name === 'M2 M0 M1'));
  });

  it('refuses settings that do not fit the cell or the rules', async () => {
    const wires = JSON.stringify({
      version: 1,
      name: 'wires',
      lambda: 1,
      layers: [{ name: 'm', cif: 'M', gds: [1, 0], role: 'metal', width: 1, spacing: 1 }],
    });
    for (const [cell, message] of [
      [{ pitch: 10.05 }, /whole number of lambdas, such as 10.1/],
      [{ dynamic: ['q'] }, /has no net q/],
      [{ chains: [['M0', 'M2', 'M0']] }, /M0 is chained twice/],
      [{ bristles: { x: { side: 'top', at: 2 } } }, /x is not a signal port/],
      [{ bristles: { A: { side: 'top', at: 12 } } }, /between 0.4 and 9.6/],
      [{ bristles: { A: { side: 'through', at: 2 }, B: { side: 'across', at: 2 } } }, /A and B cross/],
      [{ rules: 'scmoss' }, /Did you mean scmos/],
      [{ rules: '/slicewright-test/w.rules' }, /no layer with the role active/],
    ] as const) {
      const outcome = await runCell(NAND, cell, { 'w.rules': wires });
      assert.equal(outcome.product, undefined);
      assert.match(messages(outcome), message);
    }
  });

  it('stops when it is cancelled', async () => {
    let reports = 0;
    const report = () => {
      if (++reports === 3) throw new Cancelled();
    };
    await assert.rejects(runCell(example('cell/datapath.sp'), { subckt: 'adder' }, {}, { report }), Cancelled);
  });

  it('writes an abstract that `layout` places and routes with no other LEF', async () => {
    const outcome = await runCell(NAND);
    assert.deepEqual(
      macroOf(outcome).macro.pins.map(({ name, direction, supply }) => `${name} ${supply ?? direction}`),
      ['Y output', 'A input', 'B input', 'gnd ground', 'vdd power'],
    );
    const gates = [0, 1, 2, 3].map(
      (k) =>
        `\\cell  g${k} (.A(a[${k}]), .B(b), .Y(x[${k}])); \\cell  h${k} (.A(x[${k}]), .B(a[${3 - k}]), .Y(y[${k}]));`,
    );
    const design = `module top (input [3:0] a, input b, output [3:0] y); wire [3:0] x; ${gates.join('\n')} endmodule`;
    const { analysis, result } = await layOutText(design, {}, { 'cell.lef': outcome.product.writers['.lef']() });
    assert.deepEqual(problems(analysis), []);
    assert.equal(new Set(result!.db.vias.all().flatMap(({ net, special }) => (special ? [] : net))).size, 13);
  });

  it('gives a device that does not fit no second pitch while it is typed', async () => {
    const { diagnostics } = await inspectCells(subcircuit('n Y A gnd 1', 'p Y A vdd 3'), {
      'slicewright.json': '{ "cell": { "pitch": 2 } }',
    });
    const { message } = diagnostics.all.find(({ code }) => code === 'cell/pitch');
    assert.deepEqual(message.match(/(?<=pitch of |needs )[\d.]+/g), ['2']);
  });

  it('shows and describes turned masks as they are written', async () => {
    const [upright, turned] = [await runCell(NAND), await runCell(NAND, { turn: true })].map(({ product }) => {
      const [{ bounds, objects }] = product.scenes();
      const { box } = objects.find(({ name }) => name === 'M0');
      const told = /from \((.*), (.*)\)/.exec(product.hovers()[0].lines.join())!.slice(1);
      return [[bounds.x1, bounds.y1], [box.x0, box.y0], told];
    });
    assert.deepEqual(
      turned,
      upright.map((pair) => pair.toReversed()),
    );
  });
});
