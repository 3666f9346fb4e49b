import assert from 'node:assert/strict';
import fc from 'fast-check';
import { silent } from '../../../server/src/base/progress';
import { Random } from '../../../server/src/base/random';
import { loadDataflow } from '../../../server/src/tools/job/word-level';
import { hostWith } from '../../support/host';
import { trials } from '../../support/properties';
import { assertSameRows, graphOf, mapped, requestFor, simulate, simulateCells, stimulus } from './support';

const PORTS = 'input clk, input [3:0] s, t, input [23:0] a, b, c, d, output reg [23:0] y = 0';
const VALUES = [
  'a',
  'b',
  'c',
  'd',
  'y',
  '~a',
  '0',
  '-1',
  "24'h5a3c0f",
  'a + b',
  'a - b',
  'a + c',
  'a >> 4',
  '$signed(a) >>> 4',
  'b << 1',
  '$signed(c[7:0])',
  'c[15:0]',
  '{d[7:0], b[15:0]}',
  '{24{t[0]}}',
  'a ^ d',
];
const TESTS = [
  's[0]',
  't[3]',
  's == t',
  'a < b',
  '$signed(a) < $signed(b)',
  'c >= d && s[1]',
  'state == 2',
  'state != 8',
  'state == 0',
  'state == 3',
];

/** A processor in small: nested `if` and `case` that choose a word and a state. */
function randomChoices(seed: number): string {
  const random = new Random(seed);
  const pick = (items) => items[random.below(items.length)];
  const statement = (depth: number, leaf: () => string): string => {
    if (depth === 0 || random.below(6) === 0) return leaf();
    const inner = () => `begin ${statement(depth - 1, leaf)} end`;
    if (random.below(2)) return `if (${pick(TESTS)}) ${inner()} else ${inner()}`;
    const labels = [...new Set(Array.from({ length: 4 }, () => random.below(9)))];
    return `case (${pick(['s', 't[2:0]', 'state'])}) ${labels.map((label) => `${label}: ${inner()}`).join('\n')} default: ${inner()} endcase`;
  };
  return `module m(${PORTS}); reg [3:0] state = 0;
    always @(posedge clk) begin
      ${statement(3, () => `y <= ${pick(VALUES)};`)}
      ${statement(2, () => `state <= ${pick([1, 2, 4, 8])};`)}
    end endmodule`;
}

function check(graph, reference, text) {
  const vectors = stimulus(reference, 100);
  for (const goal of ['delay', 'area'])
    assertSameRows(simulateCells(mapped(graph, { goal }), vectors), simulate(reference, vectors), text);
}

describe('multiplexers of many ways', () => {
  it('have the property of choosing as their source does, alone and within a hierarchy', () =>
    fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat()), async (seed) => {
        const text = randomChoices(seed);
        const flat = await graphOf(text);
        check(flat, flat, text);
        const whole = `${text}\nmodule top(${PORTS.replace('reg ', '').replace(' = 0', '')}); m m(clk, s, t, a, b, c, d, y); endmodule`;
        const { graph } = await loadDataflow(requestFor(), hostWith({ 'design.v': whole }), silent, () => ({}));
        check(graph, flat, whole);
      }),
      trials(4),
    ));

  it('take one LUT a slice for every two words', async () => {
    const graph = await graphOf(`module m(input [4:0] s, input [31:0] a, b, c, d, e, f, output [31:0] y);
      assign y = s[0] ? a : s[1] ? b : s[2] ? c : s[3] ? d : s[4] ? e : f; endmodule`);
    assert.ok(mapped(graph).cells.length <= 3 * 32 + 8);
  });
});
