import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Diagnostics } from '../../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../../server/src/base/source';
import { readPla } from '../../../server/src/tools/rsg/syntax/pla';
import { readTokens } from '../../../server/src/tools/rsg/syntax/tokens';
import { writeSvg } from '../../../server/src/view/svg/write';
import { example, hostWith } from '../../support/host';
import { mutated, trials } from '../../support/properties';
import { check, inspect, run, SAMPLE } from './support';

const FILES = {
  'design.rsg': `; A row, and a second one above it.
(defun last (l. n) l.n)
(macro mrow (n)
  (locals l. first)
  (setq first (mk_instance l.1 core))
  (do (i 2 (+ i 1) (> i n))
    (connect l.(- i 1) (mk_instance l.i core) step.1))
  (cond ((and (> n 1) (not flag)) (connect (last l. n) (mk_instance first b) 1))
        (true (print "short" (mod n 2))))
  (mk_label l.1 "in" (concat "in" n))
  (mk_cell name l.1))
(setq t (read_table table))
(setq r (mrow (+ size (table_input t 1 2))))
(declare_interface row row 7 (subcell r l.1) (subcell r l.1) 2)
(mk_cell "top" (subcell (array row (table_terms t) 7) c.1))`,
  'design.par':
    'size=width ; how many\nwidth=3\ncore=a\nstep.1=1\nflag=false\nname="row"\ntable="t.pla"\n.output_file:x.cif',
  't.pla': '# two terms\n.i 2\n.o 1\n.ilb x y\n.ob z\n.type fd\n.p 2\n01 1\n1- 1\n.e',
  'sample.cif': SAMPLE,
};

async function runAndInspect({ 'design.rsg': design, ...others }: typeof FILES) {
  const { diagnostics, product } = await run(design, others, { maxSteps: 5000 });
  assert.equal(diagnostics.hasErrors, !product);
  if (product) [...writeSvg(product.scenes())].push(String(product.hovers!()));
  for (const file of ['design.rsg', 'design.par', 't.pla']) await inspect(design, others, file);
  return diagnostics;
}

describe('damaged RSG files', () => {
  it('start from a set that runs', async () => assert.ok(!(await runAndInspect(FILES)).hasErrors));

  for (const [name, text] of Object.entries(FILES)) {
    it(`property: any ${name} gives a layout or an error`, () =>
      fc.assert(
        fc.asyncProperty(mutated(text), async (changed) => void (await runAndInspect({ ...FILES, [name]: changed }))),
        trials(name === 'design.rsg' ? 150 : 50),
      ));
  }

  it('property: nothing but blanks, commas and comments is left out of the tokens', async () => {
    const parser = await hostWith({}).parser('clojure');
    fc.assert(
      fc.property(mutated(FILES['design.rsg']), (text) => {
        const tokens = readTokens(new SourceFile('x.rsg', text), parser, new Diagnostics());
        const squeezed = (some: string) => some.replace(/[\s,]/g, '');
        const uncommented = text.replace(/("(?:[^"\\\r\n]|\\.)*")|;[^\r\n]*/g, '$1');
        // To the grammar, these marks bind what follows them. A word with either gets an error later.
        if (tokens && !tokens.some(({ kind, text }) => kind === 'word' && /\\|^#/.test(text)))
          assert.equal(squeezed(tokens.map((token) => token.text).join('')), squeezed(uncommented));
      }),
      trials(200),
    );
  });

  it('give one error for a design that is cut off within a list', async () => {
    const text = FILES['design.rsg'];
    for (let length = text.indexOf('(') + 1; length < text.length; length += 3) {
      const design = text.slice(0, length);
      // After a list, one that is left open may just as well lack its parenthesis.
      const open = design.split('(').length - design.split(')').length;
      if (open <= Number(design.trimEnd().endsWith(')'))) continue;
      const { diagnostics } = await run(design, { ...FILES, 'design.rsg': design });
      const errors = diagnostics.all.filter(({ severity }) => severity === 'error');
      assert.deepEqual(
        errors.map(({ line }) => line),
        [design.trimEnd().split('\n').length],
        design,
      );
    }
  });

  it('refuse a parameter file that is cut off within a directive', async () => {
    for (const cut of ['.', '.exa', '.output_file:'])
      await check('(print 1) (mk_cell "c" (mk_instance i a))', { 'design.par': `${cut} ;! rsg/parameter-syntax` });
  });

  it("refuse another program's parameter file with one error", async () => {
    const par = `# a placer\nRULES ;! rsg/parameter-syntax\n${'  width metal1 30\n'.repeat(8)}ENDRULES\n`;
    await check('(print 1)', { 'design.par': par });
  });

  it('refuse a truth table that is cut off before its last term ends', () => {
    const text = example('rsg/segments.pla');
    for (let length = 0; length < text.lastIndexOf('\n.e'); length++) {
      const diagnostics = new Diagnostics();
      assert.equal(readPla(new SourceFile('t.pla', text.slice(0, length)), diagnostics), undefined, String(length));
      assert.equal(diagnostics.all.filter(({ severity }) => severity === 'error').length, 1);
    }
  });
});
