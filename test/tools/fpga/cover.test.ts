import assert from 'node:assert/strict';
import { Random } from '../../../server/src/base/random';
import { matchesIn } from '../../../server/src/tools/fpga/cover/match';
import { maxCutOf } from '../../../server/src/tools/fpga/figures';
import { graphOf, KERNELS, mapped } from './support';

const WIDTH = 8;
const moduleOf = (expression, rest = '') =>
  `module m(input [${WIDTH - 1}:0] a, b, c, d, e, f, g, h, output [${WIDTH - 1}:0] y, z); ${rest} assign y = ${expression}; ${rest.includes('z') ? '' : 'assign z = 0;'} endmodule`;
const kernel = (name, W = 32) => graphOf(KERNELS.find((one) => one.name === name).text, { W });
const patternsOf = ({ modules }) =>
  modules.map((match) =>
    matchesIn(match)
      .map(({ node }) => node.word.class)
      .join(' '),
  );

/** No operator stands on another of its kind, which the mapper would be free to regroup, and no two are equal. */
function randomTree(random, size, above?, leaves = [...'abcdefgh']) {
  if (size === 0) return { name: leaves[random.below(leaves.length)] };
  const operators = ['+', '&', '|', '^'].filter((one) => one !== above);
  const operator = operators[random.below(operators.length)];
  const left = random.below(size);
  const children = [randomTree(random, left, operator), randomTree(random, size - 1 - left, operator)];
  return children[0].name && children[0].name === children[1].name
    ? randomTree(random, size, above)
    : { operator, children };
}

const textOf = (tree) => tree.name ?? `(${tree.children.map(textOf).join(` ${tree.operator} `)})`;
const operatorsOf = (tree) => (tree.name ? [] : [tree, ...tree.children.flatMap(operatorsOf)]);

/** The fewest columns, over every way to cut the tree. A column has four inputs, and an adder's carry takes one. */
function fewestColumns(tree) {
  const [, ...inner] = operatorsOf(tree);
  let fewest = Infinity;
  for (let cuts = 0; cuts < 1 << inner.length; cuts++) {
    const roots = [tree, ...inner.filter((_, i) => (cuts >> i) & 1)];
    const fits = (root) => {
      const members = [root];
      const inputs = new Set();
      for (const { children } of members) {
        for (const child of children) {
          if (child.name || roots.includes(child)) inputs.add(child.name ?? child);
          else members.push(child);
        }
      }
      const adders = members.filter(({ operator }) => operator === '+');
      const isFedDirectly = adders.every(({ children }) => children.every((child) => !members.includes(child)));
      return adders.length <= 1 && isFedDirectly && inputs.size + adders.length <= 4;
    };
    if (roots.every(fits)) fewest = Math.min(fewest, roots.length);
  }
  return fewest;
}

describe('tree covering', () => {
  it('finds the enumerated optimum of area on small trees', async () => {
    const random = new Random(8);
    let merged = 0;
    for (let round = 0; round < 200; round++) {
      const tree = randomTree(random, 2 + (round % 8));
      const texts = operatorsOf(tree).map(textOf);
      if (new Set(texts).size < texts.length) continue;
      const graph = await graphOf(moduleOf(textOf(tree)));
      const best = WIDTH * fewestColumns(tree);
      assert.equal(mapped(graph, { goal: 'area' }).coverArea, best, textOf(tree));
      if (mapped(graph, { goal: 'area', compound: false }).coverArea > best) merged++;
    }
    assert.ok(merged > 120, `only ${merged} trees gain from compound modules`);
  });

  it('puts the later fan-in tree next to its user, whichever operand it is', async () => {
    const [early, late] = ['(((a & b | c ^ d) & e | f) ^ g & h) & (a | e)', '((a + b ^ c) + d ^ e) + f'];
    for (const expression of [`(${late}) < (${early})`, `(${early}) < (${late})`]) {
      const patterns = patternsOf(mapped(await graphOf(moduleOf(expression)), { target: 'xc4000' }));
      assert.match(patterns.at(-2), /add/, expression);
      assert.doesNotMatch(patterns[0], /add/, expression);
    }
  });

  it('copies a shared subtree only under the threshold', async () => {
    const graph = await graphOf(moduleOf('t | d', 'wire [7:0] t = a & b ^ c; assign z = t & e;'));
    assert.deepEqual(
      [1, 2].map((duplicate) => mapped(graph, { duplicate }).modules.length),
      [3, 2],
    );
  });

  it('trades area for delay, and finds the least area within a bound', async () => {
    const graph = await kernel('sad');
    const [small, fast] = ['area', 'delay'].map((goal) => mapped(graph, { goal }));
    assert.ok(small.cells.length < fast.cells.length && small.delay > fast.delay);
    const within = (picoseconds) => mapped(graph, { maxDelay: picoseconds / 1000 });
    assert.equal(within(small.delay + 1).cells.length, small.cells.length);
    const between = within(fast.delay * 1.15);
    assert.ok(between.delay <= fast.delay * 1.15 && between.cells.length < fast.cells.length);
  });

  it('spends no area on speed off the critical path', async () => {
    const module = (slow) =>
      `module m(input [31:0] a, b, output y, output [31:0] z); assign y = a < ~b, z = ${slow}; endmodule`;
    const isHalved = async (slow) =>
      mapped(await graphOf(module(slow))).modules.some(({ symbol }) => symbol === 'halved');
    assert.deepEqual([await isHalved('a & b'), await isHalved('a * b')], [true, false]);
  });

  it('makes modules only as wide as needed, and keeps one-bit logic out of them', async () => {
    const text =
      "module m(input [7:0] a, b, input p, q, output [31:0] y); assign y = (p && !q ? a & 8'h3f : 0) + b; endmodule";
    const { cells, modules } = mapped(await graphOf(text));
    assert.deepEqual(
      modules.map(({ node }) => node.word.live.length),
      [6, 9],
    );
    assert.equal(cells.length, 15);
  });

  it('gains from the rearrangement pass, and counts the buses of the widest cut', async () => {
    const graph = await kernel('mac');
    assert.ok(mapped(graph).delay < mapped(graph, { rearrange: false }).delay);
    const cutOf = async (expression) =>
      maxCutOf(mapped(await graphOf(moduleOf(expression)), { target: 'xc4000', rearrange: false }));
    assert.deepEqual([await cutOf('((a + b ^ c) + d ^ e) + f'), await cutOf('(a + b ^ c) + (d + e ^ f)')], [1, 2]);
  });
});
