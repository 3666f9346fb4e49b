import assert from 'node:assert/strict';
import { sum } from '../../server/src/base/collections';
import { area, onLayer } from '../../server/src/base/geometry';
import { cellBox } from '../../server/src/db/shapes';
import { NONE } from '../../server/src/db/table';
import { writeDef } from '../../server/src/formats/def/write';
import { layOutChannels } from '../../server/src/physical/channels/channels';
import { CONDITIONS } from '../../server/src/physical/check/conditions';
import { checkPlacement } from '../../server/src/physical/check/placement';
import { placePorts } from '../../server/src/physical/floorplan/ports';
import { passContext, runPass } from '../../server/src/physical/pass';
import { fillRows } from '../../server/src/physical/place/fill';
import { placeCells } from '../../server/src/physical/place/place';
import { buildPowerGrid } from '../../server/src/physical/power/grid';
import { leaveUnrouted } from '../../server/src/physical/route/hand-over';
import { routeDesign } from '../../server/src/physical/route/route';
import { unplaced } from '../support/database';
import { example } from '../support/host';

const FLOWS = {
  rows: [placeCells, fillRows, buildPowerGrid, placePorts, routeDesign, leaveUnrouted],
  channels: [layOutChannels, fillRows, buildPowerGrid],
};

describe('the passes', () => {
  for (const [style, passes] of Object.entries(FLOWS)) {
    it(`of the ${style} style each ensure what they say, and can be undone`, async () => {
      const db = await unplaced(example('accumulator.v'));
      const context = passContext(db, { utilisation: 0.8 });
      for (const pass of passes) {
        const [before, mark] = [writeDef(db), db.mark()];
        runPass(pass, db, context);
        const after = writeDef(db);
        assert.deepEqual(
          pass.ensures.filter((condition) => !CONDITIONS[condition](db)),
          [],
          pass.name,
        );
        assert.notEqual(after, before);
        db.undo(mark);
        assert.equal(writeDef(db), before);
        runPass(pass, db, context);
        assert.equal(writeDef(db), after);
      }
    });
  }

  it('refuse a design that lacks what they need, of which no condition holds', async () => {
    const db = await unplaced(example('accumulator.v'));
    assert.deepEqual(
      Object.keys(CONDITIONS).filter((condition) => CONDITIONS[condition](db)),
      [],
    );
    for (const pass of [fillRows, buildPowerGrid, placePorts, routeDesign])
      assert.throws(() => runPass(pass, db), { code: 'layout/unsupported' });
  });

  it('fill around a blockage, and only where nothing stands', async () => {
    const db = await unplaced(example('accumulator.v'));
    runPass(placeCells, db, passContext(db, { utilisation: 0.7 }));
    const taken = cellBox(db.instances.get(0));
    db.removeInstance(0);
    db.add('blockages', { kind: 'placement', shapes: [onLayer(NONE, taken)], polygons: [] });
    runPass(fillRows, db);
    assert.deepEqual(checkPlacement(db), []);
    assert.equal(
      sum(db.instances, (one) => area(cellBox(one))),
      area(db.floorplan.core) - area(taken),
    );
  });
});
