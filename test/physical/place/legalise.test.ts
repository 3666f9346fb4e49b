import assert from 'node:assert/strict';
import fc from 'fast-check';
import { indices, sum } from '../../../server/src/base/collections';
import { rect } from '../../../server/src/base/geometry';
import { inRow } from '../../../server/src/base/isometry';
import { Random } from '../../../server/src/base/random';
import { Database } from '../../../server/src/db/database';
import { builtInProcess } from '../../../server/src/frontend/library/built-in';
import { checkPlacement } from '../../../server/src/physical/check/placement';
import { addFloorplan } from '../../../server/src/physical/floorplan/floorplan';
import { legaliseInstances } from '../../../server/src/physical/place/incremental';
import { legalise } from '../../../server/src/physical/place/legalise';
import { trials } from '../../support/properties';

describe('the legaliser', () => {
  const problemWith = (widths) => ({ widths: Int32Array.from(widths), siteWidth: 10, rowHeight: 100, nets: [] });

  it('property: it gives every cell sites of its own in rows that are full', () =>
    fc.assert(
      fc.property(
        fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 8, maxLength: 200 }),
        fc.integer({ min: 1, max: 8 }),
        fc.nat(),
        (widths, rows, seed) => {
          const random = new Random(seed);
          const sites = Math.max(...widths, Math.ceil(sum(widths, (width) => width) / rows));
          const [xs, ys] = [10 * sites, 100 * rows].map((size) =>
            Float64Array.from(widths, () => size * random.next()),
          );
          const result = legalise(problemWith(widths), { rows, sites }, { xs, ys });
          const taken = widths.flatMap((width, cell) =>
            indices(width).map((k) => [result.row[cell], result.site[cell] + k]),
          );
          assert.equal(new Set(taken.map(String)).size, taken.length);
          assert.ok(taken.every(([row, site]) => row >= 0 && row < rows && site >= 0 && site < result.sites));
          assert.ok(result.sites < sites + Math.max(...widths));
        },
      ),
      trials(200),
    ));

  it('leaves a legal placement as it is', () => {
    const cells = indices(48);
    const [row, site] = [cells.map((k) => k % 4), cells.map((k) => 3 * (k >> 2))];
    const centres = {
      xs: Float64Array.from(site, (at) => 10 * at + 10),
      ys: Float64Array.from(row, (at) => 100 * at + 50),
    };
    const result = legalise(problemWith(cells.map(() => 2)), { rows: 4, sites: 36 }, centres);
    assert.deepEqual([[...result.row], [...result.site], result.sites], [row, site, 36]);
  });
});

describe('legalising a few instances', () => {
  /** Three rows of twelve sites, in a floorplan that is given. Each cell is its type, site, row and perhaps status. */
  function floor(...cells) {
    const process = builtInProcess();
    const db = new Database('m', process.technology, { process });
    const box = rect(0, 0, 12 * 800, 3 * 8000);
    addFloorplan(
      db,
      { die: box, core: box, metalCount: 3 },
      indices(3).map((k) => ({ y: 8000 * k, orientation: inRow(false, k === 1) })),
    );
    const add = ([type, site, row, status = 'placed']) => {
      const macro = process.technology.macros.get(type) ?? type;
      return db.addInstance({
        name: `c${db.instances.idLimit}`,
        macro,
        x: 800 * site,
        y: 8000 * row,
        orientation: inRow(false, row === 1),
        status,
      }).id;
    };
    cells.forEach(add);
    const insert = (...cell) => {
      legaliseInstances(db, [add([...cell, 'unplaced'])]);
      assert.deepEqual(checkPlacement(db), []);
      return db.instances.all().map(({ x, y }) => [x / 800, y / 8000]);
    };
    return { db, insert };
  }
  const wide = (sites) => ({ ...builtInProcess().technology.macros.get('sw_inv'), width: 800 * sites });
  const full = (row) => [wide(12), 0, row];

  it('takes the nearest gap, and removes only the fill in its way', () => {
    const { insert } = floor(['sw_buf', 0, 1], ...[3, 4, 5].map((site) => ['sw_fill', site, 1]));
    assert.deepEqual(insert('sw_inv', 1.4, 1), [
      [0, 1],
      [5, 1],
      [3, 1],
    ]);
  });

  it('pushes neighbours aside, but never one that is fixed', () => {
    assert.deepEqual(floor(full(0), full(2), ['sw_aoi22', 1, 1], ['sw_aoi22', 6, 1]).insert('sw_inv', 5, 1).slice(2), [
      [0, 1],
      [7, 1],
      [5, 1],
    ]);
    assert.deepEqual(floor(full(0), ['sw_aoi22', 1, 1, 'fixed'], ['sw_aoi22', 6, 1]).insert('sw_inv', 5, 1).slice(1), [
      [1, 1],
      [6, 1],
      [5, 2],
    ]);
  });

  it('moves a narrower cell to another row where no row has the room', () => {
    const { insert } = floor(full(0), [wide(8), 0, 1], ['sw_inv', 8, 1], [wide(8), 0, 2], ['sw_inv', 8, 2]);
    assert.deepEqual(
      insert('sw_aoi21', 8, 1).map(([, row]) => row),
      [0, 1, 2, 2, 2, 1],
    );
  });

  it('puts a cell two rows high on rows whose rails fit it', () => {
    const { db, insert } = floor(['sw_inv', 4, 1]);
    const places = insert({ ...db.technology.macros.get('sw_buf'), height: 16_000 }, 4, 1);
    assert.deepEqual(places[1], [4, 0]);
    assert.notDeepEqual(places[0], [4, 1]);
  });

  it('refuses, and changes nothing, where there is no room', () => {
    const { db, insert } = floor(full(0), full(1), ['sw_ha', 0, 2], ['sw_buf', 8, 2]);
    const before = db.instances.all();
    assert.throws(() => insert('sw_aoi21', 0, 0), { code: 'layout/unsupported' });
    assert.deepEqual(db.instances.all().slice(0, -1), before);
  });
});
