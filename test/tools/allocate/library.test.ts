import assert from 'node:assert/strict';
import { logicCells } from '../../../server/src/db/queries';
import { stackIn } from '../../../server/src/frontend/verilog/stack';
import { problemOf } from '../../../server/src/physical/place/problem';
import { stackStarts } from '../../../server/src/physical/place/stack-order';
import { example, layOutText, problems } from '../../support/host';
import { allocated, corpus, inspect, run } from './support';

const biquad = example('allocate/biquad.v');
const diffeq = corpus('dataflow/diffeq');

describe("allocation by a library's cells", () => {
  it('gives each kind of unit the steps that the period needs, unless they are given', async () => {
    const stepsAt = async (period, units = {}) => {
      const { kinds } = (await allocated(diffeq, { period, units, effort: 0 })).report;
      return [kinds.adder.delay, kinds.multiplier.delay];
    };
    const slow = (await allocated(diffeq, { period: 1000, effort: 0 })).report;
    assert.deepEqual(await stepsAt(1000), [1, 1]);
    assert.deepEqual(await stepsAt(slow.periodNs / 2.5), [3, 3]);
    assert.deepEqual(await stepsAt(1000, { multiplier: { delay: 4 } }), [1, 4]);
    assert.ok(slow.kinds.multiplier.size > 3 * slow.kinds.adder.size);
    assert.deepEqual(
      problems(await run(diffeq, { period: 0.001 })).map((one) => one.split(' ')[1]),
      ['allocate/unsupported'],
    );
    const settings = { 'slicewright.json': '{"allocate": {"period": 1000}}' };
    assert.match((await inspect(diffeq, settings)).annotations.lenses[0].title, new RegExp(` ${slow.steps} steps`));
  });

  it('refuses a library that cannot be read', async () => {
    const { diagnostics, product } = await run(diffeq, {}, { lib: ['missing.lib'] });
    assert.deepEqual([diagnostics.all[0].code, product], ['file/unreadable', undefined]);
  });

  it('offers less area for more steps, and each point gives what it promises', async () => {
    const { product } = await allocated(biquad);
    const points = product
      .scenes()
      .find(({ view }) => view === 'Area')
      .objects.filter(({ choose }) => choose);
    const areas = [];
    for (const { choose, facts } of points) {
      const { cellArea } = (await allocated(biquad, choose.allocate)).report;
      assert.equal(Number(facts[0][1].replace(/\D/g, '')), cellArea);
      areas.push(cellArea);
    }
    assert.ok(areas.length >= 3 && areas.every((area, k) => k === 0 || area < areas[k - 1]), String(areas));
  });
});

describe('the stack in a layout', () => {
  it('is written into both forms, and placement starts from its order', async () => {
    const { report, verilog, gates } = await allocated(diffeq.replaceAll('15:0', '3:0'), { steps: 8 });
    for (const text of [verilog, gates]) assert.deepEqual(stackIn([text], report.module), report.floorplan);
    assert.equal(stackIn([gates], 'another'), undefined);

    const [stacked, plain] = await Promise.all(
      [true, false].map((stack) => layOutText(gates, { route: false, stack })),
    );
    const { db } = stacked.result;
    const cells = logicCells(db);
    const problem = problemOf(db, cells, new Int32Array(cells.length));
    const [start] = stackStarts(report.floorplan, cells, problem);
    const placeOf = (name) => start[cells.findIndex((cell) => new RegExp(`^${name}_`).test(cell.name))];
    const isRising = (shares) => shares.every((share, k) => k === 0 || share > shares[k - 1]);
    assert.ok(isRising(report.floorplan.map((name) => placeOf(`slice1.${name}`).x)));
    assert.ok(isRising([0, 1, 2, 3].map((bit) => placeOf(`slice${bit}.r1`).y)));
    assert.deepEqual(stackStarts(['p', 'q'], cells, problem), []);
    const places = ({ result }) => logicCells(result.db).map(({ x, y }) => [x, y]);
    assert.notDeepEqual(places(stacked), places(plain));
  });
});
