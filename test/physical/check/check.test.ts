import assert from 'node:assert/strict';
import { minBy } from '../../../server/src/base/collections';
import { moved, onLayer, shape } from '../../../server/src/base/geometry';
import { inRow, isUpsideDown } from '../../../server/src/base/isometry';
import type { Database } from '../../../server/src/db/database';
import { supplyNet } from '../../../server/src/db/queries';
import { cellBox } from '../../../server/src/db/shapes';
import { NONE } from '../../../server/src/db/table';
import { noWiring, wireShape } from '../../../server/src/db/wiring';
import { writeDef } from '../../../server/src/formats/def/write';
import { checkLayout } from '../../../server/src/physical/check/check';
import { laidOut, lefOf, readBack } from '../../support/database';
import { example } from '../../support/host';

describe('the layout checker', () => {
  const longestWire = (db) =>
    minBy(
      db.wires.all().filter(({ special, y0, y1 }) => !special && y0 === y1),
      ({ x0, x1 }) => x0 - x1,
    );
  const otherNet = (db) => db.vias.all().find(({ special, net }) => !special && net !== longestWire(db).net).net;
  const patch = (db, ...patches) => db.addWiring(otherNet(db), { ...noWiring(), patches });
  const move = (db, change) => db.place(0, { ...db.instances.get(0), ...change });
  const TOP = 8;
  const plants: Record<string, [string, (db: Database) => unknown]> = {
    'an overlap': ['layout/placement', (db) => db.place(0, db.instances.get(1))],
    'a cell off its site': ['layout/placement', (db) => move(db, { x: db.instances.get(0).x + 50 })],
    'a cell off its row': ['layout/placement', (db) => move(db, { y: -8000 })],
    'a cell upside down': [
      'layout/placement',
      (db) => move(db, { orientation: inRow(false, !isUpsideDown(db.instances.get(0).orientation)) }),
    ],
    'a cell that is not placed': ['layout/placement', (db) => db.setStatus(0, 'unplaced')],
    'a cell on a blockage': [
      'layout/placement',
      (db) =>
        db.add('blockages', { kind: 'placement', shapes: [onLayer(NONE, cellBox(db.instances.get(0)))], polygons: [] }),
    ],
    'a missing via': ['layout/open', (db) => db.wiringOf(otherNet(db)).vias.forEach(({ id }) => db.remove('vias', id))],
    'a missing strap': [
      'layout/open',
      (db) => db.remove('wires', db.wiringOf(supplyNet(db, 'power').id, true).wires.at(-1).id),
    ],
    'a short': ['layout/short', (db) => db.addWiring(otherNet(db), { ...noWiring(), wires: [longestWire(db)] })],
    'a wire on an obstruction': [
      'layout/short',
      (db) => {
        const { macro, x, y } = db.instances.all().find((cell) => cell.macro.name === 'sw_dff')!;
        patch(
          db,
          shape(0, x + 1200, y + 4000, x + 1600, y + 4400),
          shape(0, x + macro.width - 1600, y + 4000, x + macro.width - 1200, y + 4400),
        );
      },
    ],
    'a wire on a blockage': [
      'layout/short',
      (db) => db.add('blockages', { kind: 'routing', shapes: [wireShape(longestWire(db), false)], polygons: [] }),
    ],
    'a near miss': ['layout/spacing', (db) => patch(db, moved(wireShape(longestWire(db), false), 0, 400))],
    'a notch': [
      'layout/spacing',
      (db) => patch(db, shape(TOP, -9000, 0, -8000, 900), shape(TOP, -7900, 0, -7000, 900)),
    ],
    'two pieces that meet at a corner, each drawn twice': [
      'layout/spacing',
      (db) => {
        const pieces = [shape(TOP, -9000, 0, -8000, 900), shape(TOP, -8000, 900, -7000, 1800)];
        patch(db, ...pieces, ...pieces);
      },
    ],
    'a sliver': ['layout/width', (db) => patch(db, shape(TOP, -9000, 0, -8900, 900))],
  };
  let db: Database;
  before(async () => (db = await laidOut(example('accumulator.v'))));

  for (const [name, [code, plant]] of Object.entries(plants)) {
    it(`finds ${name}`, () => {
      const mark = db.mark();
      assert.deepEqual(checkLayout(db), []);
      plant(db);
      const codes = checkLayout(db).map((fault) => fault.code);
      db.undo(mark);
      assert.ok(codes.includes(code), codes.join());
    });
  }

  it('finds a small piece', () => {
    const layers = db.technology.layers.map((layer) => ({ ...layer, area: 300_000 }));
    const stricter = readBack(writeDef(db), lefOf({ technology: { ...db.technology, layers } }));
    assert.ok(checkLayout(stricter).some(({ code }) => code === 'layout/area'));
  });
});
