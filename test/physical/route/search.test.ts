import assert from 'node:assert/strict';
import fc from 'fast-check';
import { sum } from '../../../server/src/base/collections';
import { rect } from '../../../server/src/base/geometry';
import { Congestion } from '../../../server/src/physical/route/congestion';
import { DOWN, EAST, Graph, NORTH, SOUTH, UP, WEST } from '../../../server/src/physical/route/graph';
import { Search, VIA_COST } from '../../../server/src/physical/route/search';
import { trials } from '../../support/properties';

const SIZE = 12;
const EVERYWHERE = rect(0, 0, SIZE, SIZE);

/** Two levels: the lower runs sideways and the upper upright. No wire enters a wall. */
class Mesh extends Graph {
  resourceCount = this.nodeCount;
  firstCutResource = this.nodeCount;
  wireClaims = new Int32Array();
  viaClaims = [new Int32Array(), new Int32Array()];
  aspect = 1;
  moves = new Uint8Array(this.nodeCount);

  constructor(walls: number[] = []) {
    super(SIZE, SIZE, 2);
    for (let node = 0; node < this.nodeCount; node++)
      for (const [move, to] of this.steps(node)) if (!walls.includes(to)) this.moves[node] |= move;
  }

  steps(node) {
    const { x0: x, y0: y } = this.spot(node);
    const all = this.levelOf(node)
      ? [y < SIZE - 1 && [NORTH, node + SIZE], y > 0 && [SOUTH, node - SIZE], [DOWN, node - this.area]]
      : [x < SIZE - 1 && [EAST, node + 1], x > 0 && [WEST, node - 1], [UP, node + this.area]];
    return all.filter(Boolean);
  }

  wireCost() {
    return 1;
  }
}

function find(mesh, starts, goals, { window = EVERYWHERE, congestion = new Congestion(mesh), finish = () => 0 } = {}) {
  const search = new Search(mesh, congestion);
  search.clearMarks();
  for (const goal of goals) search.markGoal(goal);
  search.aimAt(goals[0]);
  for (const start of starts) search.addStart(start, 0);
  return search.run(window, finish, mesh.moves);
}

describe('the path search', () => {
  const open = new Mesh();
  const at = (x, y, level = 0) => open.node(level, x, y);
  const stepCost = (a, b) => (Math.abs(a - b) === open.area ? VIA_COST : 1);

  it('property: it finds a way wherever there is one, within its weight of the cheapest', () => {
    const nodes = fc.noBias(fc.nat(open.nodeCount - 1));
    fc.assert(
      fc.property(fc.array(nodes, { minLength: 30, maxLength: 90 }), nodes, nodes, (walls, from, to) => {
        const mesh = new Mesh(walls);
        const least = new Map([[from, 0]]);
        for (const queue = [from]; queue.length > 0;) {
          const node = queue.shift();
          for (const [, next] of mesh.steps(node)) {
            const cost = least.get(node) + stepCost(node, next);
            if (!walls.includes(next) && cost < (least.get(next) ?? Infinity))
              queue.push(least.set(next, cost) && next);
          }
        }
        const path = find(mesh, [from], [to]);
        assert.equal(path !== undefined, least.has(to));
        if (!path) return;
        assert.deepEqual([path[0], path.at(-1)], [from, to]);
        assert.ok(
          path
            .slice(1)
            .every((node, k) =>
              mesh.steps(path[k]).some(([move, next]) => next === node && mesh.moves[path[k]] & move),
            ),
        );
        assert.ok(sum(path.slice(1).entries(), ([k, node]) => stepCost(path[k], node)) <= 1.15 * least.get(to));
      }),
      trials(300),
    );
  });

  it('goes around overflow once that costs more than the detour', () => {
    const congestion = new Congestion(open);
    congestion.users[at(5, 3)] = 1;
    const passesThrough = (pressure) =>
      find(open, [at(1, 3)], [at(9, 3)], { congestion: Object.assign(congestion, { pressure }) }).includes(at(5, 3));
    assert.deepEqual([passesThrough(3), passesThrough(30)], [true, false]);
  });

  it('keeps within its window', () => {
    const walled = new Mesh([at(5, 3)]);
    assert.equal(find(walled, [at(1, 3)], [at(9, 3)], { window: rect(0, 3, SIZE, 3) }), undefined);
    assert.ok(find(walled, [at(1, 3)], [at(9, 3)], { window: rect(0, 3, SIZE, 4) }).includes(at(5, 4)));
  });

  it('joins the nearest start to the goal that is cheapest to end at', () => {
    const finish = (node) => (node === at(6, 0) ? 20 : 0);
    assert.deepEqual(find(open, [at(0, 0), at(4, 0)], [at(6, 0), at(8, 0)], { finish }), [4, 5, 6, 7, 8]);
  });
});
