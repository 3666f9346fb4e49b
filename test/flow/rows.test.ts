import assert from 'node:assert/strict';
import { centre } from '../../server/src/base/geometry';
import { silent } from '../../server/src/base/progress';
import { logicCells } from '../../server/src/db/queries';
import { portBox } from '../../server/src/db/shapes';
import { layoutFigures } from '../../server/src/flow/figures';
import { layOut } from '../../server/src/flow/layout';
import { writeDef } from '../../server/src/formats/def/write';
import { checkPlacement } from '../../server/src/physical/check/placement';
import { CORPUS_LIBERTY, corpusText } from '../support/corpus';
import { laidOut, named, sideOfPort } from '../support/database';
import { analyseText, example, layOutText, problems } from '../support/host';

const corpus = (name, layout = {}) => layOutText(corpusText(name), layout, { 'corpus.lib': CORPUS_LIBERTY });

describe('the rows style', () => {
  it('shows a draft of a large design first, and ends with the same placement as without', async () => {
    const analysis = () =>
      analyseText(example('registers.v').replace('W = 16', 'W = 64'), { layout: { route: false } });
    const drafts = [];
    const result = layOut(await analysis(), silent, ({ isDraft, db }) => drafts.push([isDraft, checkPlacement(db)]));
    assert.deepEqual(drafts, [[true, []]]);
    assert.ok(writeDef(result!.db) === writeDef(layOut(await analysis(), silent)!.db));
  });

  it('puts each slice in a row, its stages in columns and its ports in line, and beats the general placer', async () => {
    const { analysis, result } = await corpus('fifo');
    const { db, strategy, faults } = result!;
    const { stages, cellSlices } = analysis.design!.regularity;
    assert.deepEqual([strategy, faults], ['slices', []]);
    const rowOfSlice = new Map(logicCells(db).map(({ id, y }) => [cellSlices[id], y]));
    for (const { cells } of stages)
      assert.ok([...cells].every(([slice, cell]) => db.instances.get(cell).y === rowOfSlice.get(slice)));
    const columns = stages.map(
      ({ cells }) => new Set([...cells.values()].map((cell) => db.instances.get(cell).x)).size,
    );
    assert.ok(columns.filter((count) => count === 1).length > stages.length / 2);
    // An end slice's port may be nearer to the top or the bottom.
    const beside = db.ports.all().filter(({ name }) => /^[dq]\[/.test(name) && /left|right/.test(sideOfPort(db, name)));
    assert.ok(beside.length >= 28);
    for (const port of beside) {
      const { name } = port;
      const offset = centre(portBox(port)).y - rowOfSlice.get(parseInt(name.slice(2)))!;
      assert.ok(offset >= 0 && offset <= db.process.site.height, name);
    }
    const general = (await corpus('fifo', { regularity: false })).result!;
    assert.equal(general.strategy, 'general');
    assert.ok(layoutFigures(result!).wireLength < 0.9 * layoutFigures(general).wireLength);
  });

  it('fills every site', async () => {
    const db = await laidOut(example('accumulator.v'), { utilisation: 0.7 });
    const [cells, { core }] = [db.instances.all(), db.floorplan];
    assert.equal(
      cells.reduce((area, { macro }) => area + macro.width * macro.height, 0),
      (core.x1 - core.x0) * (core.y1 - core.y0),
    );
  });

  it('keeps to the aspect ratio and the utilisation', async () => {
    for (const aspect of [0.3, 1, 4]) {
      const { width, height, utilisation, routed } = layoutFigures(
        (await corpus('alu', { aspect, utilisation: 0.8, route: false })).result!,
      );
      assert.ok(
        Math.abs(Math.log(width / height / aspect)) < 0.25 && utilisation <= 0.81 && utilisation > 0.72 && !routed,
      );
    }
  });

  it('puts ports where they are asked for', async () => {
    const { db, faults } = (
      await layOutText(example('accumulator.v'), {
        ports: { a: 'top', 'a[3]': 'right', clk: { side: 'left', at: 20 } },
      })
    ).result!;
    assert.deepEqual(
      [...['a[2]', 'a[3]', 'clk'].map((name) => sideOfPort(db, name)), faults],
      ['top', 'right', 'left', []],
    );
    assert.ok(Math.abs(centre(portBox(named(db.ports, 'clk'))).y - db.floorplan.core.y0 - 20_000) <= 400);
    assert.deepEqual(problems((await layOutText(example('accumulator.v'), { ports: { clock: 'top' } })).analysis), [
      '1 netlist/not-a-port',
    ]);
  });

  it('gives the same bytes for a seed, and others for another', async () => {
    const def = async (seed) =>
      writeDef(
        (await layOutText(example('accumulator.v'), {}, { 'slicewright.json': `{ "seed": ${seed} }` })).result!.db,
      );
    assert.equal(await def(1), await def(1));
    assert.notEqual(await def(1), await def(2));
  });

  it('spreads a design whose wires do not fit, and says so', async () => {
    const { analysis, result } = await corpus('noise', { layers: 3 });
    assert.deepEqual(result!.faults, []);
    assert.ok(analysis.diagnostics.all.some(({ code }) => code === 'layout/spread'));
  });

  it('marks a layout of unknown cells as an estimate, and refuses what cannot be laid out', async () => {
    assert.ok(
      layoutFigures((await layOutText('module m (input a, output y); mystery g (y, a); endmodule')).result!).estimate,
    );
    assert.ok(!layoutFigures((await layOutText(example('shifter.v'))).result!).estimate);
    for (const body of ['assign y = a;', 'always @* y = a;']) {
      assert.deepEqual(problems((await layOutText(`module m (input a, output logic y); ${body} endmodule`)).analysis), [
        '1 layout/nothing-to-place',
      ]);
    }
  });
});
