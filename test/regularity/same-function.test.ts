import assert from 'node:assert/strict';
import fc from 'fast-check';
import { indices } from '../../server/src/base/collections';
import { DecisionDiagram } from '../../server/src/regularity/decision-diagram';
import { repeat } from '../support/generate';
import { analyseText } from '../support/host';
import { trials } from '../support/properties';

const ODD = 7;

/** The regularity codes of sixteen slices that each have `usual` before their register, but for one that has `odd`. */
async function codesOf(usual: string, odd: string) {
  const body = repeat(16, (k) =>
    `${k === ODD ? odd : usual} sw_dff r#w (y[#], d#w, clk);`.replaceAll('#', String(k)).replaceAll('@', String(k + 1)),
  );
  const { diagnostics } = await analyseText(`module m (input clk, input [15:0] a, b, c, input [19:0] key, input [1:0] s,
    input cin, output [15:0] y); wire k0w = cin, rare = &key, s0 = ~s[0] & s[1], s1 = s[0] & s[1];\n${body}\nendmodule`);
  return [...new Set(diagnostics.all.map(({ code }) => code))].filter((code) => /regularity\/(?!end)/.test(code));
}

describe('a slice that is built differently', () => {
  const sum = 'xor (p#w, a[#], b[#]); xor (d#w, p#w, c[#]);';
  const pick = 'nand (p#w, a[#], s0); nand (q#w, b[#], s1); nand (d#w, p#w, q#w);';
  const add = 'xor (p#w, a[#], b[#]); xor (d#w, p#w, k#w); nand (g#w, a[#], b[#]); nand (t#w, p#w, k#w);';
  const cases = {
    'terms in another order': [sum, 'xor (p#w, a[#], c[#]); xor (d#w, p#w, b[#]);', ['b[#]', 'b[@]']],
    'inverted twice': [sum, 'xnor (p#w, a[#], b[#]); xnor (d#w, p#w, c[#]);', ['xnor (d', 'nand (d']],
    'controls taken apart': [
      pick,
      'sw_mux2 x (p#w, a[#], b[#], s[0]); and (d#w, p#w, s[1]);',
      ['a[#], b[#]', 'b[#], a[#]'],
    ],
    'a carry made another way': [
      `${add} nand (k@w, g#w, t#w);`,
      `${add.replaceAll('nand', 'and')} or (k@w, g#w, t#w);`,
      ['or (k', 'nor (k'],
    ],
  };
  for (const [title, [usual, odd, [from, to]]] of Object.entries(cases)) {
    it(`is information with ${title}, and a warning once that is wrong`, async () => {
      assert.deepEqual(await codesOf(usual, odd), ['regularity/same-function']);
      const wrong = await codesOf(usual, odd.replace(from, to));
      assert.ok(wrong.length > 0 && !wrong.includes('regularity/same-function'), wrong.join());
    });
  }

  it('is a warning if it differs for one key in a million', async () => {
    const odd = 'xnor (p#w, a[#], b[#]); xnor (q#w, p#w, c[#]); xor (d#w, q#w, rare);';
    assert.ok((await codesOf(sum, odd)).includes('regularity/cell-type'));
  });

  it('is a warning if it is the only difference, though harmless', async () => {
    const usual = 'and (p#w, a[#], b[#]); nor (q#w, a[#], b[#]); or (d#w, p#w, q#w);';
    assert.deepEqual(await codesOf(usual, usual.replace('or (d', 'xor (d')), ['regularity/cell-type']);
  });
});

describe('decision diagrams', () => {
  it('property: give two gates one number just if their truth tables are equal', () => {
    const gate = fc.tuple(fc.nat(255), fc.array(fc.nat(), { minLength: 1, maxLength: 3 }));
    fc.assert(
      fc.property(fc.array(gate, { maxLength: 30 }), (gates) => {
        const diagram = new DecisionDiagram(Infinity);
        const rows = indices(16);
        const nets = indices(4).map((k) => ({
          node: diagram.variable(`${k}`, k === 1),
          values: rows.map((row) => (row >> k) & 1),
        }));
        for (const [table, picks] of gates) {
          const inputs = picks.map((pick) => nets[pick % nets.length]);
          const entry = (row) => inputs.reduce((total, { values }, k) => total + (values[row] << k), 0);
          const nodes = inputs.map(({ node }) => node);
          nets.push({
            node: diagram.apply(BigInt(table), nodes),
            values: rows.map((row) => (table >> entry(row)) & 1),
          });
        }
        for (const a of nets) for (const b of nets) assert.equal(a.node === b.node, `${a.values}` === `${b.values}`);
      }),
      trials(200),
    );
  });

  it('take nothing for equal once their work is spent', () => {
    const diagram = new DecisionDiagram(5);
    const parity = () => indices(9).reduce((sum, k) => diagram.apply(6n, [sum, diagram.variable(`${k}`)]), 0);
    assert.ok(parity() !== parity());
  });
});
