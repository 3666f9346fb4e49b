import assert from 'node:assert/strict';
import { Random } from '../../server/src/base/random';
import { analyseCorpus, corpusText, SLICED, truthOf } from '../support/corpus';
import { repeat } from '../support/generate';
import { analyseText, example, problems } from '../support/host';
import { FAULTS, plant } from '../support/plant';

function applied(text, { edits: [{ range, text: replacement }] }) {
  const lines = text.split('\n');
  lines[range.line - 1] =
    lines[range.line - 1].slice(0, range.column - 1) + replacement + lines[range.line - 1].slice(range.endColumn - 1);
  return lines.join('\n');
}

describe('regularity diagnostics', () => {
  const source = example('accumulator.v');

  it('are waived by a comment in the file', async () => {
    const changed = source.replace('nand g44', 'nor g44');
    assert.equal(problems(await analyseText(changed)).length, 1);
    assert.deepEqual(problems(await analyseText(`${changed}// slicewright: allow irregular\n`)), []);
  });

  const slips = [
    ['cell-type', 'nand g44', 'nor g44', /g44 in slice 5 is a sw_nor2; the other slices have a sw_nand2/, true],
    ['bus-bit', '.B(a[5])', '.B(a[6])', /connected to a\[6\].*here is a\[5\]/, true],
    ['control', '.CLK(clk), .Q(q[5])', '.CLK(load), .Q(q[5])', /connected to load; the other slices use clk/, true],
    ['chain', 'g45 (n39, n36, n33)', 'g45 (n39, n36, n26)', /from the slice below, which here is n33/, true],
    ['connection', '.A(n37)', '.A(n36)', /here is n37/, true],
    ['extra-cell', 'sw_dff g48 (.D(n41)', 'not x (n, n41); sw_dff g48 (.D(n)', /extra sw_inv x/, false],
    ['missing-cell', 'xor g43 (n37, n36, n33);\n', '', /the other slices have a sw_xor2/, false],
  ] as const;
  for (const [kind, from, to, sentence, fixable] of slips) {
    it(`reports ${kind} once, with a link to a sound slice${fixable ? ' and a fix' : ''}`, async () => {
      const text = source.replace(from, to);
      const warnings = (await analyseText(text)).diagnostics.all.filter(({ severity }) => severity === 'warning');
      assert.deepEqual(
        warnings.map(({ code }) => code),
        [`regularity/${kind}`],
      );
      const [{ message, line, related, fix }] = warnings;
      assert.match(message, sentence);
      assert.ok(text.split('\n')[line - 1].includes(to || 'g47'));
      assert.match(related![0].message, /Slice [46] conforms/);
      assert.equal(fix && applied(text, fix), fixable ? source : undefined);
    });
  }

  it('lets the inputs of an unknown cell trade places, but not those of a known multiplexer', async () => {
    const warnings = async (type) => {
      const body = repeat(16, (k) => {
        const [first, second] = k === 7 ? 'BA' : 'AB';
        return `not (n${k}w, a[${k}]); ${type} g${k} (.${first}(n${k}w), .${second}(b[${k}]), .S(s), .Y(y[${k}]));`;
      });
      const analysis = await analyseText(`module m (input [15:0] a, b, input s, output [15:0] y);\n${body}\nendmodule`);
      return problems(analysis).filter((problem) => problem.includes('regularity'));
    };
    assert.deepEqual(await warnings('mystery'), []);
    assert.match((await warnings('sw_mux2'))[0], /^9 /);
  });

  it('takes a differing end slice for information', async () => {
    const analysis = await analyseText(source.replace('nand g4 ', 'nor g4 '));
    assert.deepEqual(problems(analysis), []);
    assert.ok(analysis.diagnostics.all.some(({ code }) => code === 'regularity/end-slice'));
  });

  for (const [kind, from, to] of [
    ['bus-bit', '.b(b[12])', '.b(b[13])'],
    ['bus-bit', '.a(a[12])', '.a(a[13])'],
    ['chain', '.cin(c[12])', '.cin(c[11])'],
  ]) {
    it(`blames the slice's instance, not the module that all slices share, for ${to}`, async () => {
      const sound = corpusText('addacc', '.hier.v');
      const text = sound.replace(from, to);
      const analysis = await analyseCorpus(text);
      assert.deepEqual(
        [...new Set(problems(analysis))],
        [`${sound.slice(0, sound.indexOf(from)).split('\n').length} regularity/${kind}`],
      );
      assert.equal(applied(text, analysis.diagnostics.all.find(({ fix }) => fix)!.fix), sound);
    });
  }

  it('blames two swapped bits of the seed itself, and not all that follows from them', async () => {
    const { text, lines } = plant(corpusText('gfdiv'), truthOf('gfdiv'), 'swapped-bits', new Random(5))!;
    assert.deepEqual(
      problems(await analyseCorpus(text)).sort(),
      lines.map((line) => `${line} regularity/bus-bit`).sort(),
    );
  });

  it('puts a warning on the planted line, with at most two others, for 95% of planted faults', async () => {
    const misses: string[] = [];
    let planted = 0;
    for (const name of SLICED) {
      for (const kind of FAULTS) {
        for (let seed = 1; seed <= 4; seed++) {
          const fault = plant(corpusText(name), truthOf(name), kind, new Random(seed));
          if (!fault) continue;
          planted++;
          const found = problems(await analyseCorpus(fault.text));
          const isPlanted = (problem) => fault.lines.includes(parseInt(problem));
          const hit = found.some((problem) => isPlanted(problem) && problem.includes('regularity/'));
          if (!hit || found.filter((problem) => !isPlanted(problem)).length > 2) misses.push(`${name} ${kind} ${seed}`);
        }
      }
    }
    console.log(`      ${planted - misses.length} of ${planted} found`);
    assert.ok(planted >= 150 && misses.length <= 0.05 * planted, misses.join(', '));
  });
});
