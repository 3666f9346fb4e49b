import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { example } from '../../support/host';
import { inspect } from './support';

const PARAMETERS = 'size=width ; how many\nwidth=3\ncore=a\nacross=1\nrowname="row"\nrowcell=row';
const DESIGN = `; A row of cells.
(macro mrow (n)
  (locals l. first)
  (setq first (mk_instance l.1 core))
  (do (i 2 (+ i 1) (> i n))
    (connect l.(- i 1) (mk_instance l.i core) across))
  (mk_cell rowname first))
(macro mother () (locals first) (mk_instance first rowcell))
(setq r (mrow size))
(connect (subcell r first) (mk_instance top b) 1)
(mk_cell "top" (subcell (mother) first))`;

const where = ({ file, line, column }) => `${basename(file).replace('design.', '')}:${line}:${column}`;

async function annotations(design = DESIGN, file = 'design.rsg') {
  return (await inspect(design, { 'design.par': PARAMETERS }, file)).annotations!;
}

describe('editing RSG files', () => {
  it("hovers with a parameter's value, a cell's size and an interface's vector and orientation", async () => {
    const { hovers } = await annotations();
    const at = (place) =>
      hovers!
        .filter(({ range }) => where(range) === place)
        .flatMap(({ title, lines }) => [title, ...lines])
        .join('\n');
    assert.equal(at('rsg:9:15'), 'size = width = 3\nhow many');
    assert.match(at('rsg:4:32'), /^core = a\nCell a, from the sample: 4 by 2 µm/);
    assert.match(at('rsg:8:52'), /Cell row, made of 3 instances: 12 by 2 µm/);
    for (const place of ['rsg:6:6', 'rsg:6:47', 'par:4:1'])
      assert.match(at(place), /Interface 1 from a to a: vector \(4, 0\) µm, orientation N/);
    assert.match(at('rsg:10:48'), /from a to b: vector \(4, 2\) µm, orientation W/);
    assert.equal(at('rsg:9:10'), '(mrow n)\nA row of cells.');
  });

  it('ties each name to its uses across the three files, and tells locals of one name apart', async () => {
    for (const file of ['design.rsg', 'design.par']) {
      const { names } = await annotations(DESIGN, file);
      const places = (wanted) =>
        names!
          .filter(({ name }) => name === wanted)
          .map(({ definition, uses }) => [definition, ...uses].map(where).join(' '));
      assert.deepEqual(places('first'), ['rsg:3:14 rsg:4:9 rsg:7:20 rsg:10:21', 'rsg:8:26 rsg:8:46 rsg:11:34']);
      assert.deepEqual(places('l'), ['rsg:3:11 rsg:4:28 rsg:6:14 rsg:6:37']);
      assert.deepEqual(places('width'), ['par:2:1 par:1:6']);
      assert.deepEqual(places('row'), ['par:5:10 par:6:9']);
      assert.deepEqual(places('a'), ['sample.cif:1:1 par:3:6']);
      assert.deepEqual(places('mrow'), ['rsg:2:8 rsg:9:10']);
      assert.deepEqual(
        names!.filter(({ fixed }) => fixed).map(({ name }) => name),
        ['a', 'b', 'sample.cif'],
      );
    }
  });

  it('will not rename a variable that a subcell may share with another macro', async () => {
    const { names } = await annotations(`${DESIGN}\n(defun pick (e) (subcell e first)) (pick r) (pick (mother))`);
    assert.ok(names!.filter(({ name }) => name === 'first').every(({ fixed }) => fixed));
  });

  it('completes and helps with a call that is still being typed', async () => {
    const { completions, calls, lenses } = await annotations(`${DESIGN}\n(connect (subcell r `);
    const offered = completions!.filter(({ within }) => !within || within.line === 12).map(({ label }) => label);
    for (const label of ['first', 'l.', 'size', 'a', 'mrow', 'connect']) assert.ok(offered.includes(label), label);
    assert.deepEqual(
      calls!.slice(-2).map(({ signature, range }) => `${signature} ${range.endColumn}`),
      ['(connect from to interface) 21', '(subcell environment variable) 21'],
    );
    assert.deepEqual(
      lenses!.map(({ title }) => title),
      ['Generate layout'],
    );
    const wanted = (await annotations('(print depth)', 'design.par')).completions!;
    assert.ok(wanted.some(({ label }) => label === 'depth'));
  });

  it('finds the line of nearly every parenthesis that is dropped or doubled in an example', async () => {
    const text = example('rsg/ram.rsg');
    let [tried, found] = [0, 0];
    for (const { index } of text.matchAll(/\)(?!\))/g)) {
      for (const replacement of ['', '))']) {
        const { diagnostics } = await inspect(text.slice(0, index) + replacement + text.slice(index + 1));
        const lines = diagnostics.all.filter(({ code }) => code === 'rsg/parentheses').map(({ line }) => line);
        assert.equal(lines.length, 1);
        tried++;
        if (lines[0] === text.slice(0, index).split('\n').length) found++;
      }
    }
    assert.ok(tried > 100 && found >= 0.97 * tried, `${found} of ${tried}`);
  });

  it('tells of a table and a sample on their own', async () => {
    const table = await inspect('', { 't.pla': '.i 2\n.o 1\n.ilb x y\n01 1' }, 't.pla');
    assert.deepEqual(table.annotations!.hovers![0].lines, ['!x & y', 'Sets out1']);
    const sample = await inspect('', {}, 'sample.cif');
    assert.equal(sample.annotations!.lenses![0].title, 'Show 3 interfaces');
  });
});
