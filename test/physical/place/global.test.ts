import assert from 'node:assert/strict';
import { groupBy, indices, sum } from '../../../server/src/base/collections';
import { Cancelled, silent } from '../../../server/src/base/progress';
import { Random } from '../../../server/src/base/random';
import { placeGlobally } from '../../../server/src/physical/place/global';

const SIDE = 16;
const pin = (cell) => ({ cell, x: 50, low: 50, high: 50 });

/** Square cells, each wired to those beside and above it. At best every net is one cell long. */
function mesh() {
  const cells = indices(SIDE * SIDE);
  const pairs = cells
    .flatMap((k) => [k % SIDE < SIDE - 1 && [k, k + 1], k + SIDE < cells.length && [k, k + SIDE]])
    .filter(Boolean);
  const nets = pairs.map((pair) => ({ pins: pair.map(pin), weight: 1, exits: 0 }));
  return { widths: new Int32Array(cells.length).fill(4), siteWidth: 25, rowHeight: 100, nets };
}

const FLOOR = { rows: SIDE, sites: 4 * SIDE };
const placed = (problem, seed = 1) => placeGlobally(problem, FLOOR, new Random(seed), silent);

describe('the global placer', () => {
  it('unfolds a mesh to near its least HPWL, evenly and within the floor', () => {
    const problem = mesh();
    const { xs, ys } = placed(problem);
    const hpwl = sum(
      problem.nets,
      ({ pins: [a, b] }) => Math.abs(xs[a.cell] - xs[b.cell]) + Math.abs(ys[a.cell] - ys[b.cell]),
    );
    // A random placement is ten times the least.
    assert.ok(hpwl < 2 * 100 * problem.nets.length, String(hpwl / 100 / problem.nets.length));
    assert.ok([...xs, ...ys].every((at) => at >= 50 && at <= 100 * SIDE - 50));
    const bins = groupBy(xs.keys(), (cell) => `${Math.floor(xs[cell] / 400)} ${Math.floor(ys[cell] / 400)}`);
    assert.ok(bins.size === 16 && [...bins.values()].every(({ length }) => length >= 10 && length <= 22));
  });

  it("draws a cell to its port's place", () => {
    for (const side of ['left', 'right']) {
      const problem = mesh();
      problem.nets.push(
        ...indices(SIDE).map((row) => ({ pins: [pin(row * SIDE)], weight: 1, exits: 0, anchor: { side, at: 800 } })),
      );
      const { xs } = placed(problem);
      assert.equal(sum(indices(SIDE), (row) => xs[row * SIDE]) / SIDE < 800, side === 'left');
    }
  });

  it('goes by its seed alone, and can be cancelled', () => {
    assert.deepEqual(placed(mesh()), placed(mesh()));
    assert.notDeepEqual(placed(mesh()), placed(mesh(), 2));
    const report = () => {
      throw new Cancelled();
    };
    assert.throws(() => placeGlobally(mesh(), FLOOR, new Random(1), { report }), Cancelled);
  });
});
