// Instances are scattered in all eight orientations, and the sample is cut from that layout. So the layout that a design
// should give is known, by arithmetic that shares nothing with the engine's.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { MATRICES } from '../../../server/src/base/isometry';
import { trials } from '../../support/properties';
import { check, inspect, layout, run } from './support';

const place = fc.record({
  mirrored: fc.boolean(),
  quarters: fc.nat(3),
  x: fc.integer({ min: -40, max: 40 }),
  y: fc.integer({ min: -40, max: 40 }),
});
const scatter = fc.array(
  fc.record({
    cell: fc.nat(2),
    place,
    parent: fc.nat(),
    reversed: fc.boolean(),
    refSecond: fc.boolean(),
    rank: fc.nat(),
  }),
  { minLength: 2, maxLength: 9 },
);

function move({ mirrored, quarters, x: dx, y: dy }, [x, y]) {
  if (mirrored) x = -x;
  for (let k = 0; k < quarters; k++) [x, y] = [-y, x];
  return [x + dx, y + dy];
}

function steps({ mirrored, quarters, x, y }) {
  return `${mirrored ? 'M X' : ''} R ${['1 0', '0 1', '-1 0', '0 -1'][quarters]} T ${x} ${y}`;
}

/** Three points that no isometry but the identity leaves in place. */
const FLAG = [
  [0, 0],
  [1, 0],
  [0, 2],
];

/** The same for two layouts only if an isometry takes one to the other. */
function shapeOf(instances) {
  return instances
    .map(({ points: [[x, y], [x1, y1], [x2, y2]] }) => {
      const seen = ([px, py]) => [
        (px - x) * (x1 - x) + (py - y) * (y1 - y),
        ((px - x) * (x2 - x) + (py - y) * (y2 - y)) / 2,
      ];
      return instances
        .map(({ cell, points }) => `${cell} ${points.map(seen)}`)
        .sort()
        .join(';');
    })
    .sort()[0];
}

function wanted(nodes) {
  return shapeOf(
    nodes.map(({ cell, place }) => ({ cell: `k${cell}`, points: FLAG.map((point) => move(place, point)) })),
  );
}

function made({ cells, unitsPerMicron }) {
  const scale = unitsPerMicron / 100;
  const leaves = ({ name, calls }) =>
    calls.length === 0
      ? [{ cell: name, points: FLAG }]
      : calls.flatMap(({ cell, orientation, x, y }) => {
          const [a, b, c, d] = MATRICES[orientation];
          return leaves(cells.find(({ name }) => name === cell)).map(({ cell, points }) => ({
            cell,
            points: points.map(([px, py]) => [a * px + b * py + x / scale, c * px + d * py + y / scale]),
          }));
        });
  return shapeOf(leaves(cells.at(-1)));
}

/** Edge k is interface k, shown in a cell of its own and moved as a whole. The cells are large enough that any two overlap. */
function sampleOf(nodes, edges, whole) {
  const cells = [0, 1, 2].map((cell) => `DS ${cell + 1}; 9 k${cell}; L CM1; B 400 400 0 0; DF;`);
  const examples = edges.map(([from, to], k) => {
    const [a, b] = [nodes[from], nodes[to]];
    // The reference is marked at a corner that the other does not cover; where there is none, it is called first.
    const corner = [
      [200, 200],
      [-200, -200],
      [200, -200],
      [-200, 200],
    ]
      .map(([x, y]) => [a.place.x + x, a.place.y + y])
      .find(([x, y]) => Math.max(Math.abs(x - b.place.x), Math.abs(y - b.place.y)) > 200);
    const order = corner && b.refSecond ? [b, a] : [a, b];
    const calls = order.map(({ cell, place }) => `C ${cell + 1} ${steps(place)} ${steps(whole)};`).join(' ');
    const mark = corner ? `94 ref ${move(whole, corner).join(' ')};` : '';
    return `DS ${k + 4}; L CM1; ${calls} 94 ${k} ${whole.x} ${whole.y}; ${mark} DF;`;
  });
  return { 'sample.cif': [...cells, ...examples, 'E'].join('\n') };
}

function treeOf(nodes, first = 0, end = nodes.length) {
  return nodes.slice(first + 1, end).map(({ parent, reversed }, k) => {
    const edge = [first + (parent % (k + 1)), first + k + 1];
    return reversed ? edge.reverse() : edge;
  });
}

function instancesOf(nodes) {
  const order = nodes.map((_, k) => k).sort((a, b) => nodes[a].rank - nodes[b].rank);
  return order.map((k) => `(mk_instance n.${k} k${nodes[k].cell})`).join(' ');
}

function connectsOf(nodes, edges) {
  return edges.map(([from, to], k) =>
    nodes[from].cell !== nodes[to].cell && nodes[to].rank % 2
      ? `(connect n.${to} n.${from} ${k})`
      : `(connect n.${from} n.${to} ${k})`,
  );
}

const chords = fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 4 });

function withChords(nodes, pairs) {
  const extra = pairs.map((pair) => pair.map((k) => k % nodes.length)).filter(([from, to]) => from !== to);
  return [...treeOf(nodes), ...extra];
}

describe('property: RSG layouts', () => {
  it('do not depend on the root or the order of traversal, up to an isometry', () =>
    fc.assert(
      fc.asyncProperty(scatter, chords, place, fc.infiniteStream(fc.nat()), async (nodes, pairs, whole, dice) => {
        const edges = withChords(nodes, pairs);
        for (let trial = 0; trial < 3; trial++) {
          const shuffled = connectsOf(nodes, edges)
            .map((text) => [dice.next().value, text])
            .sort((a, b) => a[0] - b[0]);
          const design = `${instancesOf(nodes)} ${shuffled.map(([, text]) => text).join(' ')} (mk_cell "top" n.${dice.next().value % nodes.length})`;
          assert.equal(made(await layout(design, sampleOf(nodes, edges, whole))), wanted(nodes));
        }
      }),
      trials(120),
    ));

  it('are the same with inherited interfaces, two levels deep, as when placed flat', () =>
    fc.assert(
      fc.asyncProperty(
        fc.tuple(scatter, scatter, scatter),
        place,
        fc.infiniteStream(fc.nat()),
        async (groups, whole, dice) => {
          const nodes = groups.flat();
          const starts = [0, groups[0].length, groups[0].length + groups[1].length, nodes.length];
          const pick = (group) => starts[group] + (dice.next().value % groups[group].length);
          const inner = [0, 1, 2].flatMap((group) => treeOf(nodes, starts[group], starts[group + 1]));
          const edges = [...inner, [pick(0), pick(1)], [pick(2), pick(1)]];
          const [[a, b], [c, d]] = edges.slice(-2);
          const sample = sampleOf(nodes, edges, whole);
          const connects = connectsOf(nodes, edges);
          const flat = `${instancesOf(nodes)} ${connects.join(' ')} (mk_cell "top" n.0)`;
          const nested = `${instancesOf(nodes)} ${connects.slice(0, -2).join(' ')}
          ${[0, 1, 2].map((group) => `(mk_cell "g${group}" n.${pick(group)})`).join(' ')}
          (declare_interface g0 g1 1 n.${a} n.${b} ${inner.length})
          (declare_interface g2 g1 1 n.${c} n.${d} ${inner.length + 1})
          (connect (mk_instance i1 g1) (mk_instance i0 g0) 1) (mk_cell "both" i${dice.next().value % 2})
          (mk_instance i2 g2) (mk_cell "last" i2)
          (declare_interface both last 9 i1 i2 1)
          (connect (mk_instance j0 both) (mk_instance j1 last) 9) (mk_cell "top" j${dice.next().value % 2})`;
          assert.equal(made(await layout(nested, sample)), made(await layout(flat, sample)));
          assert.equal(made(await layout(nested, sample)), wanted(nodes));
        },
      ),
      trials(60),
    ));

  it('are refused from every root when the last edge of a cycle is off', () =>
    fc.assert(
      fc.asyncProperty(scatter, place, fc.nat(), async (nodes, whole, root) => {
        const last = nodes.length - 1;
        const shifted = { ...nodes[last], place: { ...nodes[last].place, x: nodes[last].place.x + 1 } };
        const sample = sampleOf([...nodes, shifted], [...treeOf(nodes), [0, last + 1]], whole);
        const design = `${instancesOf(nodes)} ${connectsOf(nodes, treeOf(nodes)).join('\n')}
          (connect n.0 n.${last} ${last}) ;! rsg/cycle
          (mk_cell "top" n.${root % nodes.length})`;
        await check(design, sample);
      }),
      trials(40),
    ));

  it('never throw, whatever the design', () => {
    const words =
      '( ( ( ) ) ) defun macro locals setq cond do subcell mk_instance connect mk_cell array declare_interface print + a b x x. x.1 x.( . 1 0 "s" " true f \n'.split(
        ' ',
      );
    return fc.assert(
      fc.asyncProperty(fc.array(fc.constantFrom(...words), { maxLength: 40, size: 'max' }), async (text) => {
        await run(text.join(' '), {}, { maxSteps: 1000 });
        await inspect(text.join(' '));
      }),
      trials(300),
    );
  });
});
