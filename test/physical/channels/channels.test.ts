import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DisjointSets, indices } from '../../../server/src/base/collections';
import { Cancelled } from '../../../server/src/base/progress';
import { logicCells } from '../../../server/src/db/queries';
import { layoutFigures } from '../../../server/src/flow/figures';
import { writeDef } from '../../../server/src/formats/def/write';
import { assignRows, mergeRows } from '../../../server/src/physical/channels/assign-rows';
import { GlobalRouter } from '../../../server/src/physical/channels/global';
import { routeChannel } from '../../../server/src/physical/channels/greedy';
import { sliceGraph } from '../../../server/src/physical/channels/slice-graph';
import { NET_CLASSES } from '../../../server/src/regularity/regularity';
import { CORPUS_LIBERTY, corpusText } from '../../support/corpus';
import { sideOfPort, unplaced } from '../../support/database';
import { pipeline } from '../../support/generate';
import { analyseText, example, layOutText, problems } from '../../support/host';
import { trials } from '../../support/properties';

const channels = (text, settings = {}, layout = {}) =>
  layOutText(text, { style: 'channels', channels: settings, layers: 2, ...layout });

describe('the channels style', () => {
  it('assigns rows in three phases', () => {
    // 0 and 1 feed 2, then 3, then 4. Cells 0, 3 and 4 share a control, 5 is on one of 3's, and 6 only feeds 4.
    const sets = (lists) => lists.map((list) => new Set(list));
    const graph = {
      successors: sets([[2], [2], [3], [4], [], [6], [4]]),
      predecessors: sets([[], [], [0, 1], [2], [3, 6], [], [5]]),
      inputs: [0, 1],
      outputs: [4],
      groups: [
        [0, 3, 4],
        [3, 5],
      ],
    };
    assert.deepEqual(assignRows(graph), [[0, 1, 6], [2, 3, 4], [5]]);
  });

  it('takes a carry chain, and nets that the user relates, for one control each', async () => {
    const { netlist, regularity } = (await analyseText(example('accumulator.v'))).design!;
    const db = await unplaced(example('accumulator.v'));
    const net = (name) => netlist.ports.find((port) => port.name === name)!.net;
    const isControl = (one) => /control|chain/.test(NET_CLASSES[regularity.netClasses[one]]);
    const groups = (related) =>
      sliceGraph(db, regularity.cellStages, regularity.stages.length, { isControl, related, inputs: [] }).groups;
    assert.equal(groups([]).length, 4);
    assert.equal(groups([[net('clk'), net('load')]]).length, 3);
  });

  it('merges whole rows within the limit, and cuts a row that is over it', () => {
    assert.deepEqual(
      mergeRows([[1], [2], [3, 1], [2, 2, 2]], (width) => width, 4),
      [[1, 2], [3, 1], [2, 2], [2]],
    );
  });

  it('property: routes any channel with every net whole and none touching another', () => {
    const pin = fc.option(fc.nat(7), { nil: undefined });
    fc.assert(
      fc.property(fc.array(fc.tuple(pin, pin), { minLength: 1, maxLength: 30 }), fc.nat(4), (pins, tracks) => {
        const [top, bottom] = [0, 1].map((edge) => pins.map((pair) => pair[edge]));
        const wiring = routeChannel({
          top,
          bottom,
          left: [0],
          right: [1].filter((net) => top.includes(net)),
          columns: pins.length,
          tracks,
        });
        const [owners, ids, sets] = [new Map(), new Map(), new DisjointSets()];
        const point = (net, layer, column, track) => {
          const key = `${layer} ${column} ${track}`;
          assert.equal(owners.get(key) ?? net, net, key);
          owners.set(key, net);
          return ids.get(key) ?? ids.set(key, sets.add()).get(key);
        };
        for (const { net, track, from, to } of wiring.trunks) {
          assert.ok(from < to);
          for (let column = from; column <= Math.min(to, wiring.columns); column++)
            sets.union(point(net, 1, from, track), point(net, 1, column, track));
        }
        for (const { net, column, from, to } of wiring.branches)
          for (let track = from; track <= to; track++)
            sets.union(point(net, 2, column, from), point(net, 2, column, track));
        for (const { net, column, track } of wiring.contacts) {
          assert.ok(owners.has(`1 ${column} ${track}`), 'a contact lies on a trunk');
          sets.union(point(net, 1, column, track), point(net, 2, column, track));
        }
        pins.forEach((pair, column) =>
          pair.forEach((net, edge) => net === undefined || point(net, 2, column, edge ? wiring.tracks : -1)),
        );
        assert.equal(new Set([...ids.values()].map((id) => sets.find(id))).size, new Set(owners.values()).size);
      }),
      trials(1000),
    );
  });

  it('refuses too many connections, and can be cancelled before that', () => {
    const routeAcross = (onProgress) => {
      const size = 500;
      const rows = indices(size).map((row) =>
        indices(size).map((column) => ({ row, column, free: true, opens: true })),
      );
      const nets = indices(size).map((column) => ({
        pins: [1, size - 2].map((row) => ({ slot: rows[row][column], canGoUp: true, canGoDown: true })),
        exits: [],
        feeds: [],
      }));
      new GlobalRouter(rows, { window: 32, minDensity: 0, rowCost: 20, onProgress }).run(nets);
    };
    const cancel = () => {
      throw new Cancelled();
    };
    assert.throws(() => routeAcross(() => undefined), { code: 'file/limit' });
    assert.throws(() => routeAcross(cancel), Cancelled);
  });

  it('abuts the slices on two metals, with data at the top and bottom and controls at the side', async () => {
    const { db, faults } = (await channels(example('accumulator.v'))).result!;
    const side = (name) => sideOfPort(db, name);
    assert.deepEqual([faults, side('a[3]'), side('q[3]'), side('clk')], [[], 'top', 'bottom', 'left']);
    assert.ok(db.wires.all().every(({ layer }) => layer <= db.process.metals[1]));
  });

  it('keeps each register of a deep pipeline beside its adder, though one clock serves them all', async () => {
    const wireOf = async (stages) => {
      const result = (await channels(pipeline(8, stages))).result!;
      assert.deepEqual(result.faults, []);
      return layoutFigures(result).wireLength / stages;
    };
    assert.ok((await wireOf(60)) < 2 * (await wireOf(6)));
  });

  it('closes the gaps that unmerged rows leave, and lets every option change the layout without a fault', async () => {
    const results = [];
    const options = [
      {},
      { merge: false },
      { widthFactor: 4 },
      { window: 1 },
      { minDensity: 20 },
      { priorities: ['q'] },
    ];
    for (const settings of options) results.push((await channels(example('accumulator.v'), settings)).result!);
    assert.deepEqual(
      results.flatMap(({ faults }) => faults),
      [],
    );
    assert.equal(new Set(results.map(({ db }) => writeDef(db))).size, options.length);
    assert.ok(layoutFigures(results[0]).area < layoutFigures(results[1]).area);
    for (const wrong of [{ priorities: ['clock'] }, { feedCell: 'sw_inv' }]) {
      assert.deepEqual(problems((await channels(example('accumulator.v'), wrong)).analysis), ['3 settings/invalid']);
    }
  });
});

describe('the channels style over the cells', () => {
  const overCells = async (text, layout = {}, others = {}) =>
    (await layOutText(text, { style: 'channels', ...layout }, others)).result!;
  const emptyRows = ({ db }) => db.rows.size - new Set(logicCells(db).map(({ y }) => y)).size;

  it('opens no channel while the wires fit over the cells, and keeps the ports at their sides', async () => {
    const result = await overCells(example('accumulator.v'));
    const side = (name) => sideOfPort(result.db, name);
    assert.deepEqual([result.faults, emptyRows(result)], [[], 0]);
    assert.deepEqual([side('a[3]'), side('q[3]'), side('clk')], ['top', 'bottom', 'left']);
    assert.ok(
      layoutFigures(result).area < 0.7 * layoutFigures((await channels(example('accumulator.v'))).result!).area,
    );
  });

  it('opens channels where they do not', async () => {
    const result = await overCells(
      corpusText('alu'),
      { layers: 3, regularity: false },
      { 'corpus.lib': CORPUS_LIBERTY },
    );
    assert.deepEqual(result.faults, []);
    assert.ok(emptyRows(result) > 0);
  });

  it('keeps to two metals when an option of that router is given', async () => {
    const { db } = await overCells(example('accumulator.v'), { channels: { window: 8 } });
    assert.ok(db.wires.all().every(({ layer }) => layer <= db.process.metals[1]));
  });
});
