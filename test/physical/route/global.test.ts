import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { indices, sum } from '../../../server/src/base/collections';
import { silent } from '../../../server/src/base/progress';
import { writeDef } from '../../../server/src/formats/def/write';
import { GlobalRouter } from '../../../server/src/physical/route/global';
import { NetRouter } from '../../../server/src/physical/route/net-router';
import { routeAfresh } from '../../../server/src/physical/route/route';
import { BIN } from '../../../server/src/physical/route/terrain';
import { randomDesign } from '../../flow/random-design';
import { laidOut } from '../../support/database';
import { pipeline } from '../../support/generate';
import { ROOT, scratch, slicewright } from '../../support/host';

describe('the global router', () => {
  /** Nets that would all run along the middle row of bins. */
  function rowsTaken(weights: number[]) {
    const router = new GlobalRouter(30 * BIN, 9 * BIN, 1);
    router.capacities.fill(20);
    const guides = router.route(
      weights.map((weight) => ({ xs: [0, 29 * BIN], ys: [4 * BIN, 4 * BIN], weight })),
      () => {},
    );
    return guides.map((guide) => Math.floor(guide.subarray(2).find((bin) => bin % 30 === 15) / 30));
  }

  it('runs straight while there is room, and spreads the wires once there is not', () => {
    assert.deepEqual([...new Set(rowsTaken([1, 1, 1, 1]))], [4]);
    const rows = rowsTaken(Array(45).fill(1));
    assert.ok(indices(9).every((row) => rows.filter((own) => own === row).length <= 18));
  });

  it('leaves the straight way to the nets whose length counts most', () => {
    const isWeighty = (k) => k % 9 === 8;
    const astray = (weight) =>
      sum(rowsTaken(indices(45).map((k) => (isWeighty(k) ? weight : 1))).entries(), ([k, row]) =>
        isWeighty(k) ? Math.abs(row - 4) : 0,
      );
    assert.ok(astray(6) < astray(1), `${astray(6)} against ${astray(1)}`);
  });

  it('tells of a die that cannot be routed before any wire is drawn, with a map', () => {
    const folder = scratch();
    writeFileSync(join(folder, 'a.v'), randomDesign({ seed: 1, cells: 900, reach: 900 }));
    const args = ['layout', 'a.v', '--layers', '3', '--die', '230x230', '--no-regularity', '-o', 'a.def'];
    const { status, stdout } = slicewright([...args, '--json'], folder);
    const { diagnostics, congestion, routed, attempts } = JSON.parse(stdout);
    const errors = diagnostics.filter(({ severity }) => severity === 'error').map(({ code }) => code);
    assert.deepEqual([status, errors, routed, attempts], [1, ['layout/congested'], false, 1]);
    assert.ok(Math.max(...congestion.percent.flat()) > 100);
    assert.match(readFileSync(join(folder, 'a.def'), 'utf8'), /^COMPONENTS/m);
  });
});

describe('routing in threads', () => {
  it('gives the same bytes as one thread, with part of the work done by the other', async () => {
    const db = await laidOut(pipeline(32, 10), { threads: 1, route: false });
    const worker = new Worker(join(ROOT, 'dist/router.js'));
    await new Promise((resolve) => worker.on('online', resolve));
    const { route } = NetRouter.prototype;
    const routed = (threads) => {
      let own = 0;
      NetRouter.prototype.route = function (...args) {
        own++;
        return route.apply(this, args);
      };
      const mark = db.mark();
      routeAfresh(db, { progress: silent, threads });
      const def = writeDef(db);
      db.undo(mark);
      return { def, own };
    };
    try {
      const [alone, shared] = [routed(undefined), routed({ count: 2, lend: (work) => worker.postMessage(work) })];
      assert.equal(shared.def, alone.def);
      assert.ok(shared.own < alone.own, `${shared.own} of ${alone.own}`);
    } finally {
      NetRouter.prototype.route = route;
      await worker.terminate();
    }
  });
});
