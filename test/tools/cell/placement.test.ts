import assert from 'node:assert/strict';
import { indices } from '../../../server/src/base/collections';
import { Random } from '../../../server/src/base/random';
import { chain, chainInOrder } from '../../../server/src/tools/cell/engine/chain';
import { componentOf } from '../../../server/src/tools/cell/engine/component';
import { fold } from '../../../server/src/tools/cell/engine/fold';
import { alternativesFor } from '../../../server/src/tools/cell/engine/grouping';
import { placeLowest } from '../../../server/src/tools/cell/engine/height';
import { mirrorForNets, netLength } from '../../../server/src/tools/cell/engine/mirror-nets';
import { mirrorForWells, wellOverlap } from '../../../server/src/tools/cell/engine/mirror-wells';
import { areApart, isInside, isLegal, pairsOf, type Placed } from '../../../server/src/tools/cell/engine/placement';
import { wholePitch } from '../../../server/src/tools/cell/engine/plan';
import { placeRelatively } from '../../../server/src/tools/cell/engine/relative';
import { specFor, solver, subcircuit } from './support';

/** One component for each list of devices, unfolded and, if `halves` is given, folded to so many tiles. */
function componentsOf(spec, groups: readonly (readonly number[])[], halves?: number) {
  const shapeOf = (group, limits) =>
    chainInOrder(
      spec,
      fold(
        spec,
        group.map((k) => spec.devices[k]),
        limits,
      ),
    );
  return groups.map((group) =>
    componentOf(spec, [
      shapeOf(group, wholePitch(spec)),
      ...(halves ? [shapeOf(group, { n: halves, p: halves })] : []),
    ]),
  );
}

/** The fewest rows of any legal placement, by trying every pose in every place. */
function leastRowsByEnumeration(frame, components) {
  for (let rows = 2; ; rows += 2) {
    const options = components.map((component) =>
      component.poses
        .flatMap((pose) =>
          indices(frame.lastColumn).flatMap((x) => indices(rows).map((y) => ({ component, pose, x, y }))),
        )
        .filter((one) => isInside(frame, one, rows)),
    );
    const apart = (a, b) => pairsOf([a.component, b.component]).every(([p, q]) => areApart(frame, [a, b], p, q));
    const fits = ([first, ...rest]: Placed[][]) =>
      !first || first.some((one) => fits(rest.map((list) => list.filter((other) => apart(one, other)))));
    if (fits(options)) return rows;
  }
}

const ordersOf = (count) =>
  count === 1
    ? [[0]]
    : ordersOf(count - 1).flatMap((order) => indices(count).map((k) => order.toSpliced(k, 0, count - 1)));

describe('placing transistors', () => {
  let highs;
  before(async () => (highs = await solver()));

  it('chains a cell without a break where it has an Euler path, with like gates opposite', async () => {
    const spec = await specFor(
      subcircuit('p x A vdd 2', 'p Y C x 2', 'p x B vdd 2', 'n Y C gnd 1', 'n m B gnd 1', 'n Y A m 1'),
    );
    const [steps] = chain(spec, fold(spec, spec.devices, wholePitch(spec)), new Random(1));
    assert.equal(steps.length, 3);
    steps.forEach(({ n, p }, k) => {
      assert.equal(n!.finger.device.transistor.gate, p!.finger.device.transistor.gate);
      if (k > 0) assert.deepEqual([n!.from, p!.from], [steps[k - 1].n!.to, steps[k - 1].p!.to]);
    });
  });

  it('folds a device on a dynamic net into an even number of fingers, with that net inside', async () => {
    const text = subcircuit('n Y A gnd 3.6');
    const plain = await specFor(text);
    assert.deepEqual(
      fold(plain, plain.devices, { n: 3, p: 3 }).map(({ width }) => width),
      [12, 12, 12],
    );
    const spec = await specFor(text, { dynamic: ['y'] });
    const fingers = fold(spec, spec.devices, { n: 3, p: 3 });
    for (const steps of [chain(spec, fingers, new Random(1))[0], chainInOrder(spec, fingers)])
      assert.deepEqual(
        steps.map(({ n }) => `${spec.circuit.nets[n!.from]} ${n!.finger.width}`),
        ['gnd 9', 'Y 9', 'gnd 9', 'Y 9'],
      );
  });

  for (const [title, lines, groups, pitch, halves] of [
    ['two shapes each', ['n Y A gnd 4', 'p Y A vdd 4.8'], [[0], [1]], 7.2, 6],
    [
      'two Ls that nest',
      ['n Y A x 4', 'n x B z 0.8', 'n z C w 0.8', 'n V A s 4', 'n s B t 0.8', 'n t C u 0.8'],
      [
        [0, 1, 2],
        [3, 4, 5],
      ],
      8.4,
    ],
    [
      'a T and a gate',
      ['p Y A x 0.8', 'p x B z 3.2', 'p z C vdd 0.8', 'n V Y gnd 1', 'p V Y vdd 1.6'],
      [
        [0, 1, 2],
        [3, 4],
      ],
      6.4,
    ],
    ['three that may turn', ['n Y A gnd 2.8', 'n Y B gnd 0.8', 'p Y A vdd 3.6'], [[0], [1], [2]], 5.6],
  ] as const) {
    it(`finds the optimum that enumeration does: ${title}`, async () => {
      const spec = await specFor(subcircuit(...lines), { pitch, nodeLimit: 1e6 });
      const components = componentsOf(spec, groups, halves);
      const orders = ordersOf(components.length);
      const found = orders.flatMap((xs) =>
        orders.map((ys) =>
          placeLowest(
            highs,
            spec,
            components,
            xs.map((x, k) => ({ x, y: ys[k] })),
          )!,
        ),
      );
      for (const { placement, bound } of found) assert.ok(isLegal(spec.frame, placement) && bound === placement.rows);
      assert.equal(
        Math.min(...found.map(({ placement }) => placement.rows)),
        leastRowsByEnumeration(spec.frame, components),
      );
    });
  }

  it('shares a supply with the mirrored slice where only that lets a chain lie across the pitch', async () => {
    const lowest = async (end) => {
      const spec = await specFor(
        subcircuit(`n ${end} A x 0.8`, 'n x B y 0.8', 'n y C z 0.8', 'n z D w 0.8', 'n w E Y 0.8'),
        { pitch: 6, wellEdge: 6 },
      );
      return placeLowest(highs, spec, componentsOf(spec, [indices(5)]), [{ x: 0, y: 0 }])!.placement;
    };
    const [shared, apart] = [await lowest('gnd'), await lowest('V')];
    assert.ok(shared.placed[0].x < 2 && shared.rows < apart.rows);
  });

  describe('with many components', () => {
    const lines = indices(12).map(
      (k) =>
        `${'np'[k % 2]} s${k >> 1} ${k < 2 ? 'A' : `s${(k >> 1) - 1}`} ${k % 2 ? 'vdd' : 'gnd'} ${1 + (k % 5) / 2}`,
    );
    const singly = indices(12).map((k) => [k]);

    it('puts anchors in the corners, others by other seeds, and the rest between them', async () => {
      const spec = await specFor(subcircuit(...lines));
      const tries = [1, 2, 3].map((seed) => placeRelatively(spec, componentsOf(spec, singly), new Random(seed)));
      const anchors = tries.map((centres) => indices(12).filter((k) => centres[k].x % spec.frame.lastColumn === 0));
      assert.deepEqual(
        anchors.map(({ length }) => length),
        [4, 4, 4],
      );
      assert.ok(new Set(anchors.map(String)).size > 1);
    });

    it('groups them to keep to a budget, and still parts every pair', async () => {
      const spec = await specFor(subcircuit(...lines));
      const components = componentsOf(spec, singly);
      const centres = placeRelatively(spec, components, new Random(1));
      assert.equal(alternativesFor(components, centres, 100).length, 66);
      const grouped = alternativesFor(components, centres, 40);
      assert.ok(grouped.length <= 40);
      assert.equal(grouped.flatMap(({ y }) => y).length, 66);
      assert.equal(alternativesFor(components, centres, 5).filter(({ settled }) => !settled).length, 5);
    });

    it('returns a legal placement and its gap when the search stops early', async () => {
      const spec = await specFor(subcircuit(...lines), { nodeLimit: 1 });
      const components = componentsOf(spec, singly);
      const { placement, bound, integers } = placeLowest(
        highs,
        spec,
        components,
        placeRelatively(spec, components, new Random(1)),
      )!;
      assert.ok(isLegal(spec.frame, placement) && bound < placement.rows && integers <= 60);
    });
  });

  describe('afterwards', () => {
    async function twoInverters(place) {
      const spec = await specFor(subcircuit('n x A gnd 1', 'p x A vdd 2', 'n Y x gnd 1', 'p Y x vdd 2'), {
        pitch: 16,
      });
      const placed = componentsOf(spec, [
        [0, 1],
        [2, 3],
      ]).map((component, k) => {
        const [choices, x, y] = place(k);
        return { component, pose: component.poses.find((pose) => pose.choices.join('') === choices)!, x, y };
      });
      const placement = { placed, rows: 36 };
      assert.ok(isLegal(spec.frame, placement));
      return { spec, placement };
    }

    it('mirrors gates so that their p diffusions face each other', async () => {
      const {
        spec: { frame },
        placement,
      } = await twoInverters((k) => ['0100', 10, 4 + 14 * k]);
      const after = mirrorForWells(highs, frame, placement);
      assert.ok(isLegal(frame, after));
      assert.deepEqual([wellOverlap(frame, placement.placed), wellOverlap(frame, after.placed)], [0, 3]);
    });

    it('mirrors and slides them for shorter nets, at the same height', async () => {
      const { spec, placement } = await twoInverters((k) => ['0001', 8, 4 + 20 * k]);
      const after = mirrorForNets(highs, spec, placement);
      assert.ok(isLegal(spec.frame, after) && after.rows === 36 && netLength(spec, after) < netLength(spec, placement));
      assert.notEqual(after.placed[0].pose, placement.placed[0].pose);
    });
  });
});
