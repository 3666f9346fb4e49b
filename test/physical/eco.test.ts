import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { shape } from '../../server/src/base/geometry';
import { netsTouched, signalNets } from '../../server/src/db/queries';
import { portPart } from '../../server/src/db/shapes';
import { writeDef } from '../../server/src/formats/def/write';
import { checkLayout } from '../../server/src/physical/check/check';
import { checkPlacement } from '../../server/src/physical/check/placement';
import { legaliseInstances } from '../../server/src/physical/place/incremental';
import { rerouteChanges } from '../../server/src/physical/route/eco';
import { faultsIn, laidOut, lefOf, named, readBack } from '../support/database';
import { example } from '../support/host';
import { describeShared, SHARED } from '../support/tools';

/** Puts a buffer before every load of a net, on top of the net's driver. */
function insertBuffer(db, netName, cell, [input, output]) {
  const net = named(db.nets, netName);
  const driver = db.instances.get(db.pinsOn(net.id).find(({ direction }) => direction === 'output').instance);
  const buffered = db.addNet({ name: 'buffered' });
  for (const pin of db.pinsOn(net.id)) if (pin.direction === 'input') db.connect(pin.id, buffered.id);
  const buffer = db.addInstance({ name: 'eco', macro: db.technology.macros.get(cell), x: driver.x, y: driver.y });
  db.connect(named(db.pinsOf(buffer.id), input).id, net.id);
  db.connect(named(db.pinsOf(buffer.id), output).id, buffered.id);
  return buffer;
}

/** Makes the change, and checks that it is sound, local, and can be undone to the byte. */
function assertEco(db, ...change) {
  const [first, mark, watcher] = [writeDef(db), db.mark(), db.watch()];
  const wiresBefore = new Map(db.nets.all().map(({ id }) => [id, db.wiringOf(id).wires]));
  const buffer = insertBuffer(db, ...change);
  assert.ok(checkPlacement(db).length > 0);
  legaliseInstances(db, [buffer.id]);
  assert.deepEqual(checkPlacement(db), []);
  assert.ok(faultsIn(db).length > 0);

  const changes = watcher.take();
  const touched = netsTouched(db, changes);
  const { nets, overflow } = rerouteChanges(db, changes);
  assert.deepEqual([overflow, faultsIn(db)], [0, []]);
  assert.ok([...touched].every((net) => nets.includes(net)) && nets.length < db.nets.size / 5, `${nets.length} nets`);
  for (const [id, wires] of wiresBefore) if (!nets.includes(id)) assert.deepEqual(db.wiringOf(id).wires, wires);
  assert.match(writeDef(db), /^- eco /m);

  db.undo(mark);
  assert.equal(writeDef(db), first);
  return { nets, touched };
}

describe('a change to a routed DEF', () => {
  for (const utilisation of [0.7, 0.95]) {
    it(`inserts a buffer at ${utilisation} utilisation, reroutes what that touches, and undoes it all`, async () => {
      const own = await laidOut(example('registers.v'), { utilisation });
      const def = writeDef(own);
      const db = readBack(def, lefOf(own));
      const { name } = signalNets(db).find(({ id }) => db.portsOn(id).length === 0 && db.pinsOn(id).length > 1);
      const { nets, touched } = assertEco(db, name, 'sw_buf', ['A', 'Y']);
      assert.equal(writeDef(db), def);
      if (utilisation < 0.9) assert.deepEqual(nets, [...touched]);
    });
  }

  it('reaches a port that lies off the grid, and routes around a blockage', async () => {
    const db = await laidOut(example('shifter.v'), { utilisation: 0.6, ports: { d: 'left' } });
    const watcher = db.watch();
    const { core, die } = db.floorplan;
    const port = db.ports.all().find(({ direction }) => direction === 'output');
    const x = core.x0 + 4150;
    db.updatePort(port.id, {
      movable: false,
      parts: [portPart(shape(6, x, die.y0, x + 500, die.y0 + 500), core, db.technology)],
    });
    const { layer, x0, y0 } = db.wires.all().find((one) => one.layer === 4 && one.x1 - one.x0 > 4000);
    db.add('blockages', {
      kind: 'routing',
      shapes: [shape(layer, x0 + 1500, y0 - 200, x0 + 2500, y0 + 200)],
      polygons: [],
    });
    assert.deepEqual(
      [...new Set(checkLayout(db).map(({ code }) => code))].filter((code) => /open|short/.test(code)).sort(),
      ['layout/open', 'layout/short'],
    );
    rerouteChanges(db, watcher.take());
    assert.deepEqual(faultsIn(db), []);
  });
});

describeShared("a change to another flow's routed DEF", () => {
  it("inserts a buffer in OpenROAD's gcd", async () => {
    const read = (path) => readFileSync(join(SHARED, 'public', path), 'utf8');
    const db = readBack(read('netlists/nangate45/gcd_yosys.routed.def'), read('libs/nangate45/Nangate45.lef'));
    assert.deepEqual(faultsIn(db), []);
    const { name } = signalNets(db).find(({ id }) => db.portsOn(id).length === 0 && db.pinsOn(id).length === 4);
    assertEco(db, name, 'BUF_X1', ['A', 'Z']);
  });
});
