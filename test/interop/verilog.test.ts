import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../server/src/base/random';
import { pinsOfCell, pinsOnNet, typeOf } from '../../server/src/frontend/netlist';
import { corpusPath } from '../support/corpus';
import { repeat } from '../support/generate';
import { analyseText, scratch } from '../support/host';
import { OSU, report } from '../support/tools';

const WIDTH = 40;
const COUNT = 400;
const HEAD = `parameter signed [5:0] S = -11; parameter [2:9] U = 8'hc5; parameter I = -3; localparam signed N = 3'd5;`;
const CONSTANTS = "S U I N U[3] U[4:7] S[2+:3] 3 1'b1 4'sb1010 7'd100 'hff 33'h1_0000_0001 2'sd1".split(' ');
const NETS = 'a s t a[2] s[3:1] a s t'.split(' ');

function randomExpression(random: Random, withNets: boolean, depth: number) {
  const pick = (list) => list[random.below(list.length)];
  const inner = () => randomExpression(random, withNets && random.below(4) > 0, depth - 1);
  if (depth === 0) return pick(withNets ? NETS : CONSTANTS);
  const operators = withNets ? '& | ^ ~^ && ||' : '+ - * & | ^ ~^ << >> >>> < >= == && ||';
  const sized = () => pick(withNets ? NETS : ['S', 'U[2:4]', "(U + 8'd90)"]);
  return pick([
    () => `(${inner()} ${pick(operators.split(' '))} ${inner()})`,
    () => `(${inner()} ${pick(operators.split(' '))} ${inner()})`,
    () => `(${pick(['~', '~', '!', '&', '~|', '^', ...(withNets ? [] : ['-'])])}${inner()})`,
    () => `(${inner()} ? ${inner()} : ${inner()})`,
    () => `{${sized()}, {2{~${sized()} ^ ${sized()}}}}`,
    () =>
      withNets
        ? inner()
        : pick([`(${inner()} ${pick(['/', '%'])} ${pick(['S', 'U', 3])})`, `(${inner()} ** 3)`, `$signed(${inner()})`]),
  ])();
}

/** The level of each net of a netlist of built-in gates. */
function simulator(netlist, inputs: Map<number, number>) {
  const levels = new Map([[0, 0], [1, 1], ...inputs]);
  const level = (net) => {
    if (levels.has(net)) return levels.get(net);
    const driver = pinsOnNet(netlist, net).find((pin) => pin === netlist.firstPins[netlist.pinCells[pin]]);
    const cell = netlist.pinCells[driver];
    const [, ...values] = pinsOfCell(netlist, cell).map((pin) => (pin === driver ? 0 : level(netlist.pinNets[pin])));
    const kind = /sw_([a-z]+)/.exec(typeOf(netlist, cell).name)![1];
    const ones = values.filter(Boolean).length;
    const plain =
      kind === 'mux'
        ? values[values[2]]
        : kind[0] === 'x'
          ? ones % 2
          : /and/.test(kind)
            ? ones === values.length
            : ones > 0;
    return levels.set(net, Number(plain) ^ Number(/^(nand|nor|xnor|inv)$/.test(kind))).get(net);
  };
  return level;
}

describe('structural Verilog, beside other tools', () => {
  it('gives constants and gates the values that Icarus does', async () => {
    const random = new Random(1);
    const expressions = Array.from({ length: COUNT }, (_, k) => randomExpression(random, k % 2 === 0, 1 + (k % 3)));
    const text = `module m (input [3:0] a, input signed [3:0] s, input signed [1:0] t, output [${COUNT * WIDTH - 1}:0] y);
      ${HEAD}\n${repeat(COUNT, (k) => `assign y[${k * WIDTH} +: ${WIDTH}] = ${expressions[k]};`)}\nendmodule`;
    const vectors = [0x3ff, 0x2a5, 0x1d2, 0];
    const bench = `module bench; reg [9:0] v; m u (v[3:0], v[7:4], v[9:8], );
      initial begin ${vectors.map((v) => `v = ${v}; #1 $display("%b", u.y);`).join(' ')} end endmodule`;
    const cwd = scratch();
    writeFileSync(join(cwd, 'm.v'), `${text}\n${bench}`);
    const built = spawnSync('iverilog', ['-gstrict-expr-width', '-o', 'm', 'm.v'], { cwd, encoding: 'utf8' });
    assert.equal(built.status, 0, built.stderr);
    const theirs = spawnSync('vvp', ['m'], { cwd, encoding: 'utf8' }).stdout.split('\n');

    const { netlist } = (await analyseText(text, { extract: { method: 'hierarchy' } })).design!;
    const nets = netlist.ports.map(({ net }) => net);
    vectors.forEach((vector, line) => {
      const level = simulator(netlist, new Map(nets.slice(0, 10).map((net, k) => [net, (vector >> k) & 1])));
      const [ours, wanted] = [nets.slice(10).map(level).join(''), [...theirs[line]].reverse().join('')];
      expressions.forEach((expression, k) =>
        assert.equal(ours.substr(k * WIDTH, WIDTH), wanted.substr(k * WIDTH, WIDTH), `${expression} at ${vector}`),
      );
    });
  });

  it("reads a library's simulation models along with a netlist", () => {
    const { cellCount, diagnostics } = report('check', corpusPath('addacc'), OSU[1].replace('.lef', '.v'), ...OSU);
    assert.deepEqual([cellCount, diagnostics.filter(({ severity }) => severity !== 'information')], [288, []]);
  });
});
