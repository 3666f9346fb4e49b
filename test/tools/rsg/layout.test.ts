import assert from 'node:assert/strict';
import { calls, check, layout, run, SAMPLE } from './support';

const pair = '(mk_instance p a) (mk_instance q a)';

describe('RSG layouts', () => {
  it('follow an edge between two of one cell from the reference, whichever is the root', async () => {
    assert.deepEqual(await calls(`${pair} (connect p q 2) (mk_cell "c" p)`), ['a N 0 0', 'a N 0 2']);
    assert.deepEqual(await calls(`${pair} (connect p q 2) (mk_cell "c" q)`), ['a N 0 -2', 'a N 0 0']);
  });

  it('use an interface between two cells either way round', async () => {
    for (const edge of ['p q', 'q p']) {
      const graph = `(mk_instance p a) (mk_instance q b) (connect ${edge} 1)`;
      assert.deepEqual(await calls(`${graph} (mk_cell "c" p)`), ['a N 0 0', 'b W 4 2']);
      assert.deepEqual(await calls(`${graph} (mk_cell "c" q)`), ['a E -2 4', 'b N 0 0']);
    }
  });

  it('take the first called as the reference, with a hint, where no label picks one', async () => {
    const files = { 'sample.cif': SAMPLE.replace('94 ref 100 1100;', '') };
    const design = `${pair} (connect p q 2) (mk_cell "c" p)`;
    assert.deepEqual(await calls(design, files), ['a N 0 -2', 'a N 0 0']);
    assert.deepEqual(
      (await run(design, files)).diagnostics.all.map(({ line, code }) => `${line} ${code}`),
      ['5 rsg/no-reference'],
    );
  });

  it('report stray labels and conflicting interfaces in the sample', async () => {
    const sample = SAMPLE.replace(
      'DF; C 3',
      '94 7 9000 0;\n94 8 10 10;\nC 1 T 0 3000; C 2 T 0 3000; 94 1 0 3000;\nDF; C 3',
    );
    const { diagnostics } = await run('(print 1)', { 'sample.cif': sample });
    assert.deepEqual(
      diagnostics.all.map(({ line, code }) => `${line} ${code}`),
      ['7 rsg/stray-label', '8 rsg/stray-label', '9 rsg/interface-conflict'],
    );
  });

  it('name the interfaces that exist, and the chain of calls, where one is missing', async () => {
    const messages = await check(`(macro mjoin (number) (locals p q) ${pair}
        (connect p q number)) ;! rsg/no-interface
      (macro mall () (mk_cell "c" (subcell (mjoin 3) p)))
      (mall)`);
    assert.match(
      messages,
      /no interface 3 between a and a\. Those that exist: 1 and 2\. In \(mjoin 3\) on line 3, from \(mall\) on line 4/,
    );
  });

  it('accept a cycle that agrees, and name both connects of one that does not, from any root', async () => {
    const square = (last, root) => `${pair} (mk_instance r a) (mk_instance s a)
      (connect p q 1)
      (connect q s 2)
      (connect p r 2)
      (connect r s ${last}) ${last === 1 ? '' : ';! rsg/cycle'}
      (mk_cell "c" ${root})`;
    for (const root of 'pqrs') {
      await check(square(1, root));
      assert.match(
        await check(square(2, root)),
        /connect on line 5 puts a at vector \(0, 2\).*connect on line 3 puts it at vector \(4, 0\)/,
      );
    }
    await check(`(mk_instance p a)\n(connect p p 1) ;! rsg/cycle\n(mk_cell "c" p)`);
  });

  it('warn of instances and connections that no cell takes in', async () => {
    await check(`${pair}
      (array b 3 1) ;! rsg/unplaced
      (mk_cell "one" p) (mk_cell "two" q)
      (connect p q 1) ;! rsg/unplaced`);
  });

  it('let an interface be inherited after the connect that uses it', async () => {
    const design = `(setq row (array a 3 1)) (mk_cell "row" (subcell row c.2))
      (connect (mk_instance p "row") (mk_instance q "row") 5)
      (declare_interface "row" "row" 5 (subcell row c.3) (subcell row c.1) 2)
      (mk_cell top p)`;
    assert.deepEqual(await calls(design), ['row N 0 0', 'row N 8 2']);
    await check(`${pair} (mk_cell "c" p) (mk_cell "d" q)\n(declare_interface c d 1 q p 1) ;! rsg/wrong-value`);
  });

  it('keep both cells when a name is used twice, and write only what the top calls', async () => {
    const design = `(defun row (n) (locals r) (setq r (subcell (array a n 1) c.1)) (mk_cell "row" r) r)
      (setq x (row 1)) (setq short row) (setq y (row 2))
      (declare_interface short row 1 x y 2)
      (connect (mk_instance p short) (mk_instance q row) 1) (mk_cell "top" p)`;
    const names = async (settings) =>
      (await layout(design, {}, settings)).cells.map(({ name, calls }) => `${name} ${calls.length}`);
    assert.deepEqual(await names({}), ['a 0', 'row 1', 'row_2 2', 'top 2']);
    assert.deepEqual(await names({ top: 'row' }), ['a 0', 'row_2 2']);
  });

  it("put a label where an instance's pin comes to lie", async () => {
    const { cells, unitsPerMicron } = await layout(
      '(connect (mk_instance p a) (mk_instance q b) 1) (mk_label p "in" "x0") (mk_cell "c" q)',
    );
    assert.deepEqual(
      cells.at(-1)!.labels.map(({ text, x, y }) => [text, x / unitsPerMicron, y / unitsPerMicron]),
      [['x0', -1, 4]],
    );
  });

  it("give each instance its mk_instance as its source, and show the sample's interfaces", async () => {
    const { product } = await run('(mk_instance p a)\n(mk_instance q b)\n(connect p q 1) (mk_cell "c" p)', {
      'design.par': '.output_file:out/c.gds',
    });
    const [{ symbols, sources }, interfaces] = product!.scenes();
    const packed = symbols.at(-1)!.calls!;
    assert.deepEqual(
      [0, 5].map((k) => [symbols[packed[k]].name, sources![packed[k + 4]].line]),
      [
        ['a', 1],
        ['b', 2],
      ],
    );
    assert.deepEqual(
      interfaces.captions!.map(({ text }) => text),
      ['a → a 1', 'a → a 2', 'a → b 1'],
    );
    assert.match(product!.defaultOutput!, /slicewright-test.out.c\.gds$/);
  });
});
