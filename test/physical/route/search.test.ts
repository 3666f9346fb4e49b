import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DisjointSets, sum } from '../../../server/src/base/collections';
import { Congestion } from '../../../server/src/physical/route/congestion';
import { DOWN, EAST, Graph, NORTH, SOUTH, UP, WEST } from '../../../server/src/physical/route/graph';
import { NetRouter } from '../../../server/src/physical/route/net-router';
import { terminal } from '../../../server/src/physical/route/nets';
import { FIXED, NOTHING, packRoute, packTerminals, unpackRoute } from '../../../server/src/physical/route/packing';
import { terrainOf, VIA_COST } from '../../../server/src/physical/route/terrain';
import { trials } from '../../support/properties';

/** More than one page each way. */
const SIZE = 20;

/** Two levels: the lower runs sideways and the upper upright. No wire enters or leaves a wall. */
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
      for (const [move, to] of this.steps(node))
        if (!walls.includes(to) && !walls.includes(node)) this.moves[node] |= move;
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

/** Each end is a list of nodes, or of nodes with their costs. */
function route(mesh, ends, { congestion = new Congestion(mesh), old = { accessPoints: [], paths: [] }, ...task } = {}) {
  const way = (one) => ({ node: one.node ?? one, claims: [0], cost: one.cost ?? 0 });
  const terminals = ends.map((ways, k) => terminal(mesh, ways.map(way), k, false));
  const own = old.accessPoints.map(({ terminal: k, node }) => terminals[k].accesses.find((one) => one.node === node));
  const outcome = new NetRouter(terrainOf(mesh, congestion)).route({
    terminals: packTerminals(terminals),
    route: packRoute({ ...old, accessPoints: own }, terminals),
    guide: NOTHING,
    pressure: 30 * FIXED,
    weight: FIXED,
    radius: -1,
    margin: SIZE,
    ...task,
  });
  const found = unpackRoute(outcome.route, terminals);
  return { ...outcome, ...found, nodes: found.paths.flat() };
}

describe('the router of one net', () => {
  const open = new Mesh();
  const at = (x, y, level = 0) => open.node(level, x, y);
  const stepCost = (a, b) => (Math.abs(a - b) === open.area ? VIA_COST : 1);
  const steps = (paths) => paths.flatMap((path) => path.slice(1).map((node, k) => [path[k], node]));
  const nodes = fc.noBias(fc.nat(open.nodeCount - 1));
  const isOpen = (mesh, [a, b]) => mesh.steps(a).some(([move, next]) => next === b && mesh.moves[a] & move);

  it('property: it finds a way wherever there is one, within its greed of the cheapest', () => {
    fc.assert(
      fc.property(fc.array(nodes, { minLength: 80, maxLength: 250 }), nodes, nodes, (walls, from, to) => {
        const mesh = new Mesh(walls);
        const least = new Map([[from, 0]]);
        for (const queue = [from]; queue.length > 0;) {
          const node = queue.shift();
          for (const [move, next] of mesh.steps(node)) {
            const cost = least.get(node) + stepCost(node, next);
            if (mesh.moves[node] & move && cost < (least.get(next) ?? Infinity))
              queue.push(least.set(next, cost) && next);
          }
        }
        const { isWhole, paths } = route(mesh, [[from], [to]]);
        assert.equal(isWhole === 1, least.has(to));
        if (!isWhole) return;
        assert.ok(steps(paths).every((step) => isOpen(mesh, step)));
        assert.ok(sum(steps(paths), ([a, b]) => stepCost(a, b)) <= 1.3 * least.get(to) + VIA_COST);
      }),
      trials(100),
    );
  });

  it('property: a repair leaves one tree with no loose end, and tells what it took and let go', () => {
    const ends = fc.array(fc.array(nodes, { minLength: 1, maxLength: 2 }), { minLength: 2, maxLength: 7 });
    fc.assert(
      fc.property(ends, fc.array(nodes, { minLength: 40, maxLength: 90 }), fc.nat(5), (given, others, radius) => {
        const congestion = new Congestion(open);
        const old = route(open, given);
        congestion.count(old, 1);
        for (const node of new Set(others)) congestion.users[node]++;
        const now = route(open, given, { congestion, old, radius });
        const sets = new DisjointSets(open.nodeCount + given.length);
        const links = [
          ...steps(now.paths),
          ...now.accessPoints.map((one) => [one.node, open.nodeCount + one.terminal]),
        ];
        assert.ok(
          links.every(([a, b]) => sets.union(a, b)),
          'a loop',
        );
        assert.ok(
          given.every((_, k) => sets.find(open.nodeCount + k) === sets.find(open.nodeCount)),
          'an open',
        );
        const all = links.flat().filter((node) => node < open.nodeCount);
        assert.ok(
          all.every((node) => all.indexOf(node) !== all.lastIndexOf(node)),
          'a loose end',
        );
        const sorted = (list) => [...list].sort();
        assert.deepEqual(sorted(now.claims), sorted(congestion.claimsOf(now)));
        assert.deepEqual(sorted([...old.claims, ...now.gained]), sorted([...now.claims, ...now.lost]));
      }),
      trials(200),
    );
  });

  it('goes around another net once that costs more than the detour, and later the more its length counts', () => {
    const congestion = new Congestion(open);
    congestion.users[at(5, 3)] = 1;
    const passesThrough = (pressure, weight) =>
      route(open, [[at(1, 3)], [at(9, 3)]], {
        congestion,
        pressure: pressure * FIXED,
        weight: weight * FIXED,
      }).nodes.includes(at(5, 3));
    assert.deepEqual([passesThrough(3, 1), passesThrough(20, 1), passesThrough(20, 4)], [true, false, true]);
  });

  it('repairs a net around its conflict, and keeps the rest', () => {
    const [ends, congestion] = [[[at(0, 3)], [at(19, 3)]], new Congestion(open)];
    const old = route(open, ends);
    congestion.count(old, 1);
    congestion.users[at(10, 3)]++;
    const { lost } = route(open, ends, { congestion, old, radius: 2 });
    assert.ok(lost.includes(at(10, 3)) && lost.every((node) => Math.abs(node - at(10, 3)) <= 3), String(lost));
  });

  it('joins the accesses that are cheapest', () => {
    const { nodes: found } = route(open, [
      [at(0, 0), at(4, 0)],
      [{ node: at(6, 0), cost: 20 }, at(8, 0)],
    ]);
    assert.deepEqual(found.toSorted(), [4, 5, 6, 7, 8]);
  });
});
