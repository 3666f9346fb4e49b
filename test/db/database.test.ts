import assert from 'node:assert/strict';
import fc from 'fast-check';
import { onLayer, rect, shape } from '../../server/src/base/geometry';
import { IDENTITY, landing, mapRect, ORIENTATIONS } from '../../server/src/base/isometry';
import { Random } from '../../server/src/base/random';
import { cellBox, inCell } from '../../server/src/db/shapes';
import { NONE } from '../../server/src/db/table';
import { signalPins } from '../../server/src/db/technology';
import { wire } from '../../server/src/db/wiring';
import { laidOut, named, unplaced } from '../support/database';
import { trials } from '../support/properties';

const TABLES = [
  'instances',
  'nets',
  'pins',
  'ports',
  'wires',
  'vias',
  'patches',
  'rows',
  'tracks',
  'blockages',
  'groups',
  'floorplans',
];
const SMALL = `module m (input [2:0] a, input clk, output [2:0] q); wire [2:0] n;
  nand g[2:0] (n, a, q);
  sw_dff r[2:0] (.D(n), .CLK(clk), .Q(q));
endmodule`;

const snapshot = (db) => TABLES.map((name) => db[name].all());
const ids = (records) => records.map(({ id }) => id);

function assertInvariants(db) {
  for (const name of TABLES) {
    const all = db[name].all();
    assert.equal(db[name].size, all.length);
    for (const record of all) assert.ok(db[name].get(record.id) === record && record.origin);
  }
  for (const { instance, net } of db.pins) assert.ok(db.instances.has(instance) && (net === NONE || db.nets.has(net)));
  for (const name of ['ports', 'wires', 'vias', 'patches']) for (const { net } of db[name]) assert.ok(db.nets.has(net));
  for (const { id, macro, slice, stage, group } of db.instances) {
    assert.deepEqual(
      db.pinsOf(id),
      db.pins.all().filter(({ instance }) => instance === id),
    );
    assert.deepEqual(
      db
        .pinsOf(id)
        .map(({ name }) => name)
        .sort(),
      signalPins(macro)
        .map(({ name }) => name)
        .sort(),
    );
    assert.ok([slice, stage, group].every((one) => one === NONE || db.groups.has(one)));
  }
  for (let id = 0; id < db.nets.idLimit; id++) {
    const own = (table) => table.all().filter(({ net }) => net === id);
    assert.deepEqual([ids(db.pinsOn(id)), ids(db.portsOn(id))], [ids(own(db.pins)), ids(own(db.ports))]);
    for (const special of [false, true])
      for (const [kind, records] of Object.entries(db.wiringOf(id, special)))
        assert.deepEqual(ids(records), ids(own(db[kind]).filter((one) => one.special === special)));
  }
  assert.ok(db.floorplans.size <= 1);
}

/** Each takes the database and what picks an item. An id may be of something removed, and the edit must then refuse. */
const EDITS = {
  addInstance: (db, pick) => db.addInstance({ name: 'new', macro: pick([...db.technology.macros.values()]) }),
  place: (db, pick, id) => db.place(id('instances'), { x: pick([0, 800]), y: 0, orientation: pick(ORIENTATIONS) }),
  setStatus: (db, pick, id) => db.setStatus(id('instances'), pick(['fixed', 'placed', 'unplaced'])),
  setGroups: (db, _, id) => db.setGroups(id('instances'), { group: id('groups') }),
  resize: (db, pick, id) =>
    db.resize(id('instances'), db.technology.macros.get(pick(['sw_nor2', 'sw_xor2', 'sw_inv']))),
  removeInstance: (db, _, id) => db.removeInstance(id('instances')),
  connect: (db, pick, id) => db.connect(id('pins'), pick([id('nets'), id('nets'), NONE])),
  addNet: (db) => db.addNet({ name: 'new' }),
  removeNet: (db, _, id) => db.removeNet(id('nets')),
  addPort: (db, _, id) => db.addPort({ name: 'new', net: id('nets') }),
  updatePort: (db, _, id) => db.updatePort(id('ports'), { net: id('nets') }),
  removePort: (db, _, id) => db.removePort(id('ports')),
  addWiring: (db, pick, id) => {
    const wiring = {
      wires: [wire(2, 300, { x: 0, y: 0 }, { x: 0, y: 900 })],
      vias: [],
      patches: [shape(2, 0, 0, 9, 9)],
    };
    db.addWiring(id('nets'), wiring, { special: pick([true, false]) });
  },
  ripUp: (db, pick, id) => db.ripUp(id('nets'), pick([true, false])),
  remove: (db, pick, id) =>
    ((kind) => db.remove(kind, id(kind)))(pick(['wires', 'vias', 'rows', 'tracks', 'blockages'])),
  addBlockage: (db) => db.add('blockages', { kind: 'routing', shapes: [shape(2, 0, 0, 9, 9)], polygons: [] }),
  addGroup: (db, _, id) => db.addGroup({ kind: 'group', name: 'new', parent: id('groups') }),
  setFloorplan: (db) => db.setFloorplan({ ...db.floorplan, metalCount: 3 }),
};

describe('the design database', () => {
  it('property: random edits and undos keep its invariants, restore its states, and reach its watchers', async () => {
    const db = await laidOut(SMALL);
    const start = db.mark();
    const step = fc.tuple(fc.constantFrom('mark', 'mark', 'undo', 'undo', 'look', ...Object.keys(EDITS)), fc.nat());
    fc.assert(
      fc.property(fc.array(step, { minLength: 10, maxLength: 60 }), (steps) => {
        db.undo(start);
        const marks = [{ mark: start, state: snapshot(db) }];
        const watcher = db.watch();
        let seen = snapshot(db);
        for (const [name, seed] of [...steps, ['look', 0], ['undo', 0]]) {
          const random = new Random(seed);
          const pick = (items) => items[random.below(items.length)];
          const before = snapshot(db);
          if (name === 'mark') marks.push({ mark: db.mark(), state: before });
          else if (name === 'undo') {
            marks.length = 1 + (seed % marks.length);
            db.undo(marks.at(-1).mark);
            assert.deepEqual(snapshot(db), marks.at(-1).state);
          } else if (name === 'look') {
            const changes = watcher.take();
            TABLES.forEach((table, k) => {
              const known = new Map(seen[k].map((record) => [record.id, record]));
              for (const { before: old, after } of changes(db[table])) {
                assert.ok(old !== after && known.get((old ?? after).id) === old);
                if (after) known.set(after.id, after);
                else known.delete(old.id);
              }
              assert.deepEqual(
                [...known.values()].sort((a, b) => a.id - b.id),
                before[k],
              );
            });
            seen = before;
          } else {
            try {
              EDITS[name](db, pick, (table) =>
                pick([...ids(db[table].all()), db[table].idLimit - 1, db[table].idLimit]),
              );
            } catch (error) {
              assert.ok(error instanceof RangeError, error);
              assert.deepEqual(snapshot(db), before);
            }
          }
          assertInvariants(db);
        }
        watcher.stop();
      }),
      trials(40),
    );
  });

  it('never gives an id twice, and refuses a mark whose state has been undone', async () => {
    const db = await unplaced(SMALL);
    const first = db.mark();
    const { id } = db.addNet({ name: 'tried' });
    const second = db.mark();
    db.undo(first);
    assert.notEqual(db.addNet({ name: 'other' }).id, id);
    assert.throws(() => db.nets.get(id), RangeError);
    assert.throws(() => db.undo(second), RangeError);
  });

  it('tells a watcher nothing of what was tried and undone', async () => {
    const db = await laidOut(SMALL);
    const [watcher, mark] = [db.watch(), db.mark()];
    db.removeInstance(0);
    db.undo(mark);
    db.setStatus(1, 'fixed');
    const changes = watcher.take();
    assert.deepEqual([changes(db.pins), changes(db.instances).map(({ after }) => after.id)], [[], [1]]);
    assert.throws(() => db.place(1, IDENTITY), /fixed/);
  });

  it('knows the line, the slice and stage, or the pass that each object came from', async () => {
    const db = await laidOut(SMALL, { utilisation: 0.7 });
    const register = named(db.instances, 'r[2]');
    const [slice, stage] = [register.slice, register.stage].map((id) => db.groups.get(id));
    assert.deepEqual(
      [db.rangeOf(register).line, slice.index, stage.kind, db.groups.get(stage.parent).kind],
      [3, 2, 'stage', 'datapath'],
    );
    assert.deepEqual([db.rangeOf(named(db.nets, 'n[1]')).line, db.rangeOf(db.pinsOf(0)[0]).line], [1, 2]);
    const passes = (records) => [...new Set(records.map(({ origin }) => origin.pass))];
    const fill = db.instances.all().filter(({ physical }) => physical);
    assert.deepEqual([fill, db.rows.all(), db.wires.all()].map(passes), [['fill'], ['place'], ['power', 'route']]);
  });

  it('turns a cell in all eight ways as an isometry does', () => {
    const [macro, own] = [{ width: 30, height: 50 }, shape(1, 2, 5, 9, 17)];
    for (const orientation of ORIENTATIONS) {
      const cell = { macro, orientation, x: 100, y: 200 };
      const by = landing(rect(0, 0, 30, 50), orientation, cell);
      assert.deepEqual(
        [inCell(own, cell), cellBox(cell)],
        [onLayer(1, mapRect(by, own)), mapRect(by, rect(0, 0, 30, 50))],
      );
    }
  });
});
