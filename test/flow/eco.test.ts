import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { sum } from '../../server/src/base/collections';
import { logicCells } from '../../server/src/db/queries';
import { writeDef } from '../../server/src/formats/def/write';
import { writeNetlist } from '../../server/src/frontend/verilog/write-netlist';
import { unplaced } from '../support/database';
import { edited } from '../support/edits';
import { repeat } from '../support/generate';
import { example, layOutText, NOWHERE, problems } from '../support/host';
import { clockOf, closeText, counter } from '../support/timing';

const OLD = resolve(NOWHERE, 'old.def');
const flat = async (text) => writeNetlist(await unplaced(text));
const lines = (db) => writeDef(db).split('\n').sort();
const goneOn = (text, old, layout = {}) => layOutText(text, { eco: OLD, ...layout }, { 'old.def': writeDef(old) });
const closedOn = (text, sdc, old) => closeText(text, sdc, { layout: { eco: OLD } }, { 'old.def': writeDef(old) });

describe('going on from an old layout', () => {
  let [text, first] = [];
  before(async () => {
    text = await flat(example('accumulator.v'));
    first = (await layOutText(text, { utilisation: 0.9 })).result.db;
  });

  it('changes nothing for the same netlist', async () => {
    const { result } = await goneOn(text, first);
    assert.deepEqual(lines(result.db), lines(first));
    assert.deepEqual([result.eco.cellsMoved, result.eco.netsRerouted, result.strategy], [0, 0, 'kept']);
  });

  it('follows one edit after another, each time with the netlist as given, no fault, and little else disturbed', async () => {
    for (let [seed, now, old] = [1, text, first]; seed <= 6; seed++) {
      now = edited(now, seed);
      const { result, analysis } = await goneOn(now, old);
      const { abandoned, cellsMoved, netsRerouted } = result.eco;
      assert.deepEqual([abandoned, result.faults, analysis.diagnostics.hasErrors], [undefined, [], false]);
      assert.equal(writeNetlist(result.db), await flat(now));
      assert.ok(cellsMoved < 15 && netsRerouted > 0 && netsRerouted < old.nets.size / 3, JSON.stringify(result.eco));
      old = result.db;
    }
  });

  it('finds each gate by its wiring when synthesis has numbered them anew', async () => {
    const names = logicCells(first).flatMap(({ name, type }) => (type.sequential ? [] : name));
    const next = new Map(names.map((name, k) => [name, names[(k + 7) % names.length]]));
    const renumbered = text.replace(/^( *sw_\w+ )(\S+)/gm, (_, type, name) => type + (next.get(name) ?? name));
    assert.notEqual(renumbered, text);
    const { result } = await goneOn(renumbered, first);
    assert.deepEqual(
      [result.eco.abandoned, result.eco.cellsMoved, result.eco.netsRerouted, result.faults],
      [undefined, 0, 0, []],
    );
    assert.equal(writeNetlist(result.db), await flat(renumbered));
    const changed = (await goneOn(edited(renumbered, 1), first)).result;
    assert.ok(changed.eco.cellsMoved < 15 && changed.faults.length === 0, JSON.stringify(changed.eco));
  });

  it('does not start to route where the old places suit the design badly', async () => {
    const chain = (step) =>
      `module m (input n0, output n200);\n${repeat(200, (k) => `sw_dff r${(k * step) % 200} (.D(n${k}), .CLK(n0), .Q(n${k + 1}));`)}\nendmodule`;
    const { result } = await goneOn(chain(77), (await layOutText(chain(1))).result.db);
    assert.deepEqual([result.eco.abandoned, result.faults], ['its places would make the wires far longer', []]);
  });

  it('says why, where it must lay the design out anew', async () => {
    const full = (await layOutText(text)).result.db;
    const grown = text.replace(
      'endmodule',
      `${repeat(12, (k) => `sw_dff more${k} (.D(clk), .CLK(clk), .Q());`)} endmodule`,
    );
    const { result, analysis } = await goneOn(grown, full);
    assert.match(result.eco.abandoned, /no room/);
    assert.ok(problems(analysis).some((one) => one.endsWith('layout/eco')) && result.faults.length === 0);
    assert.match((await goneOn(text, first, { die: [400, 400] })).result.eco.abandoned, /another die/);
  });

  it('does not hand on a short that the old layout had', async () => {
    const [a, b] = first.nets.all().filter(({ id, supply }) => !supply && first.wiringOf(id).wires.length > 2);
    const mark = first.mark();
    first.addWiring(a.id, first.wiringOf(b.id));
    const { result } = await goneOn(text, first);
    first.undo(mark);
    assert.deepEqual(result.faults, []);
    assert.ok(result.eco.netsRerouted > 0);
  });

  it('reports a DEF that cannot be read, on its line', async () => {
    const { result, analysis } = await layOutText(text, { eco: OLD }, { 'old.def': 'DESIGN d ;\nDIEAREA ( x' });
    assert.equal(result, undefined);
    assert.ok(analysis.diagnostics.all.some(({ file, line }) => file.endsWith('old.def') && line === 2));
  });

  describe('with timing', () => {
    let [source, sdc, closed] = [];
    before(async () => {
      source = await flat(counter(24));
      const fastest = await closeText(source, clockOf(1), { timing: { period: 'min' }, layout: { route: false } });
      sdc = `${clockOf(1.15 * fastest.figures.periodNs)}set_max_fanout 6 [current_design]`;
      closed = await closeText(source, sdc, { layout: { utilisation: 0.85 } });
      assert.deepEqual(closed.errors, []);
    });

    it('keeps the sizes, buffers, clock tree and rebuilt logic of an unchanged netlist', async () => {
      const { clock, logic } = closed.changes.cellsAdded;
      assert.ok(clock > 0 && logic > 0, JSON.stringify(closed.changes));
      const again = await closedOn(source, sdc, closed.db);
      assert.deepEqual([again.errors, again.changes], [[], closed.changes]);
      assert.deepEqual(lines(again.db), lines(closed.db));
    });

    it('builds what each edit asks, proves that, and gives new registers their clock from the tree', async () => {
      for (let [seed, now, old] = [1, source, closed.db]; seed <= 6; seed++) {
        now = edited(now, seed);
        const { db, changes, errors, ...result } = await closedOn(
          now,
          `${clockOf(20)}set_max_fanout 6 [current_design]`,
          old,
        );
        assert.deepEqual([result.eco.abandoned, changes.equivalent, result.faults], [undefined, true, []]);
        assert.deepEqual(errors, []);
        assert.ok(result.eco.cellsKept > 0.85 * logicCells(db).length, JSON.stringify(result.eco));
        const [root] = db.ports.all().filter(({ name }) => name === 'clk');
        assert.equal(
          sum(db.pinsOn(root.net), ({ name }) => Number(name === 'CLK')),
          0,
        );
        old = db;
      }
    });
  });
});
