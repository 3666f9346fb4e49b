import assert from 'node:assert/strict';
import { check, printed, run } from './support';

describe('the RSG language', () => {
  it('works out whole numbers, tests and strings', async () => {
    assert.deepEqual(
      await printed(`(print (+ 1 2 3) (- 5) (- 9 2 3) (* -1 0) (/ 7 2) (/ -7 2) (mod -7 2) (mod 7 2) (expt 2 10) (min 3 1 2))
        (print (= 1 1) (< 2 1) (and 1 false (/ 1 0)) (or nil 0 (/ 1 0)) (not 0) (concat "r" 1 a) (cond (false 1)) (cond (7)))`),
      ['6 -5 4 0 3 -4 1 1 1024 1', 'true false false 0 false r1a false 7'],
    );
  });

  it("returns a function's last value and a macro's environment, wherever they are defined", async () => {
    assert.deepEqual(
      await printed(`(print (fib 10) (subcell (mpair 3) twice) (subcell (mpair 4) n))
        (defun fib (n) (local) (cond ((< n 2) n) (true (+ (fib (- n 1)) (fib (- n 2))))))
        (macro mpair (n) (locals twice) (assign twice (* 2 n)) 99)`),
      ['55 6 4'],
    );
  });

  it('tests a loop before each round, and gives each call its own loop variable', async () => {
    assert.deepEqual(
      await printed(`(defun total (n) (locals s) (setq s 0) (do (i 1 (+ i 1) (> i n)) (setq s (+ s i))) s)
        (do (i 5 (+ i 1) (> i 4)) (print "never"))
        (do (i 2 (+ i 1) (> i 3)) (print i (total 10) i))`),
      ['2 55 2', '3 55 3'],
    );
  });

  it('keeps variables of one and two indexes, which are any statements', async () => {
    assert.deepEqual(
      await printed(`(macro mgrid () (locals g. g i)
          (setq g "plain") (setq g.1 "one") (setq g.-1 "minus")
          (do (i 1 (+ i 1) (> i 2)) (do (j 1 (+ j 1) (> j 2)) (setq g.i.j (+ (* 10 i) j))))
          (print g g.1 g.(- 1) g.1.2 g.(+ 1 1).1 g.2.(+ 1 1) g.(- i 2).(- i 2) (second g.))
          (setq i 1))
        (defun second (row.) row.2.1)
        (setq i 2) (setq e (mgrid))
        (print (subcell e g.i.(- i 1)) (subcell e (+ i 1)))`),
      ['plain one minus 12 21 22 11 21', '21 2'],
    );
  });

  it('looks a name up in the procedure, then the globals, then the cells, and never in the caller', async () => {
    const files = { 'design.par': 'b=7\ncore=other\nother=a\nvia=n\nn=1\na=a\nkind.2=core' };
    assert.deepEqual(
      await printed(
        `(defun inner () n) (defun outer (n) (print n via (inner))) (defun shadow (other) core)
        (outer 5) (print b core (shadow 9) kind.2)`,
        files,
      ),
      ['5 5 1', '7 a 9 a'],
    );
  });

  it('takes an undeclared variable as the global of that name, or else as a local', async () => {
    assert.deepEqual(
      await printed(`(defun bump () (setq count (+ count 1)))
        (macro mown (n) (setq own n) (cond ((> n 0) (mown (- n 1)))))
        (setq count 0) (bump) (bump) (print count (subcell (mown 3) own))`),
      ['2 3'],
    );
  });

  it('lets a design define array, and names that mean something to JavaScript', async () => {
    assert.deepEqual(
      await printed(
        '(defun array (__proto__) __proto__) (defun constructor () 2d) (print (array toString) (constructor))',
        {
          'design.par': 'toString=4\n2d=5',
        },
      ),
      ['4 5'],
    );
  });

  it('reads its input in order, and says when none is left', async () => {
    assert.deepEqual(await printed('(print (+ (read) (read)) (read))', {}, { read: [3, '4', 'word'] }), ['7 word']);
    await check('(print (read)) ;! rsg/no-value');
  });

  it('lets settings take the place of parameters', async () => {
    const files = { 'design.par': 'n = 1 ; a comment\nm=n\ntext="a;b" # another' };
    assert.deepEqual(await printed('(print m text)', files, { set: { n: 8 } }), ['8 a;b']);
    assert.match(
      await check('(print size) ;! rsg/unused-setting rsg/no-cell', { 'design.par': 'size=1' }, { set: { sise: 2 } }),
      /Did you mean size/,
    );
  });

  it('reports faults in a parameter file on their lines', async () => {
    const par = `size 4 ;! rsg/parameter-syntax
      ratio=1.5 ;! rsg/parameter-syntax
      core=a
      core=cel ;! rsg/set-twice rsg/unknown-name
      unused=nothing`;
    await check('(print core)', { 'design.par': par });
    const { diagnostics } = await run('(print 1)', { 'design.par': '.concept_file:x.con' });
    assert.equal(diagnostics.all.find(({ code }) => code === 'rsg/unused-directive')?.severity, 'information');
  });

  it('finds unknown names and wrong counts without running, with the nearest match', async () => {
    const messages = await check(
      `(macro mrow (length) (locals first l.)
        (mk_instance first a)
        (conect first first 1) ;! rsg/unknown-function
        (connect first first) ;! rsg/argument-count
        (print lenght) ;! rsg/unknown-name
        (print (subcell (mrow 1) frst)) ;! rsg/unknown-name
        (mrow 1 2) ;! rsg/argument-count
        (setq 3 4) ;! rsg/syntax
        (print 'x l.1.2.3) ;! rsg/syntax
        (do (i 1 2) i)) ;! rsg/syntax
      (defun mrow ()) ;! rsg/defined-twice`,
    );
    for (const name of ['connect', 'length', 'first']) assert.match(messages, new RegExp(`Did you mean ${name}`));
  });

  it('locates an odd parenthesis of either kind, though the indentation is uneven', async () => {
    await check(`(macro mrow (n)
  (locals first)
  (do (i 1 (+ i 1) (> i n))
    (mk_instance first a))) ;! rsg/parentheses

      (mk_cell "row" first))
(defun sign (n)
  (cond (< n 0) -1) ;! rsg/parentheses
        (true 1)))
(mrow 2)`);
  });

  it('only warns of an unknown name that the run never reaches', async () => {
    assert.deepEqual(await printed('(cond (false (print absent)) (true (print 1)))'), ['1']);
  });

  it('names the value that is wrong, the calls that led there, and what was printed', async () => {
    const design = '(defun f (n) (locals l.)\n(setq l.1 n) (print n)\n(+ l.n 1)) ;! rsg/no-value\n(f 1) (f 2)';
    assert.match(await check(design), /l\.2 has been given no value in f\. It has l\.1\. In \(f 2\) on line 4/);
    assert.ok((await run(design)).diagnostics.all.some(({ message }) => message === 'Printed: 2'));
    for (const statement of [
      '(/ 1 0)',
      '(+ a 1)',
      '(expt 2 60)',
      '(connect 1 2 3)',
      '(mk_instance x "c")',
      '(setq l.a 1)',
      '(array a -1 1)',
    ])
      await check(`${statement} ;! rsg/wrong-value`);
  });

  it('stops at its limits on the line of the loop or the call that does not end', async () => {
    const settings = { maxSteps: 5000, maxInstances: 100 };
    const work = '(defun work () (do (j 1 (+ j 1) (> j 200))))\n';
    await check(`${work}(do (i 1 i (> i 1)) ;! rsg/limit\n(work))`, {}, settings);
    await check('(do (k 1 (+ k 1) (> k 2))\n(do (i 1 i false) ;! rsg/limit\n(mk_instance x a)))', {}, settings);
    await check('(do (k 1 (+ k 1) (> k 2))\n(array a 1000000000 1)) ;! rsg/limit', {}, settings);
    assert.match(await check('(defun down (n)\n(down (+ n 1))) ;! rsg/limit\n(down 0)'), /10,000 calls.*--max-depth/);
    const deep = '(defun depth (n) (cond ((= n 0) 0) (true (+ 1 (depth (- n 1)))))) (print (depth 100000))';
    assert.deepEqual(await printed(deep, {}, { maxDepth: 100_001 }), ['100000']);
  });

  it('refuses a parameter file that is missing or of another kind, and says nothing more', async () => {
    for (const params of ['absent.par', 'sample.cif']) await check('(print size) ;! file/unreadable', {}, { params });
  });

  it('raises to a power exactly', async () => {
    const powers = '(print (expt 3 33) (expt -7 5) (expt -1 -9007199254740991) (expt 0 0) (expt 0 9999999999))';
    assert.deepEqual(await printed(powers), [`${3n ** 33n} -16807 -1 1 0`]);
    for (const wrong of ['2 53', '2 -1', '2 9999999999']) await check(`(expt ${wrong}) ;! rsg/wrong-value`);
  });

  it('takes any character in a comment', async () => assert.deepEqual(await printed('; \0 " ( \\\n(print 1)'), ['1']));

  it('does not take a number with a comma for two', async () => {
    assert.match(await check('(print (* 2 1,000)) ;! rsg/syntax\n(print 1,5) ;! rsg/syntax'), /1,000 has a comma/);
    assert.deepEqual(await printed('(setq x1 4) (print 1, 2 x1,3)'), ['1 2 4 3']);
  });

  it('refuses a layout whose coordinates would be rounded', () =>
    check(`(mk_instance p a) (setq last a)
      (do (i 1 (+ i 1) (> i 60))
        (connect (mk_instance p last) (mk_instance q last) 1)
        (setq last (mk_cell (concat "c" i) p)) ;! file/limit
        (declare_interface last last 1 q p 1))`));

  it('refuses an empty design, an open string and endless nesting', async () => {
    await check(' ;! rsg/no-cell');
    await check('(print 1)\n(print "a) ;! rsg/syntax\n(print "b")');
    await check(`${'(+ '.repeat(5000)}${')'.repeat(5000)} ;! file/limit`);
  });
});

describe('truth tables', () => {
  const design = `(setq t (read_table "t.pla"))
    (do (k 1 (+ k 1) (> k (table_terms t)))
      (print (table_input t k 1) (table_input t k 2) (table_input t k 3) (table_output t k 1) (table_output t k 2)))
    (print (table_inputs t) (table_outputs t) (table_input_name t 2) (table_output_name t 2))`;

  it('are read as Espresso writes them', async () => {
    const table =
      '# note\r\n.i 3\r\n.o 2\r\n.ilb x y z\r\n.type fr\r\n.p 3\r\n01- 1~\r\n1 2 0|0 4 # note\r\n--\r\n1-1\r\n.e\r\nrest';
    assert.deepEqual(await printed(design, { 't.pla': table }), ['0 1 2 1 0', '1 2 0 0 1', '2 2 1 0 1', '3 2 y out2']);
  });

  it('get an error on the line of a term that does not fit', async () => {
    for (const [table, line] of [
      ['.i 3\n.o 2\n01 11\n010 11\n', 3],
      ['.i 3\n.o 2\n010 11\n01', 4],
      ['.i 3\n.o 2\n.type r\n', 3],
      ['.i 3\n.o 2\n.TYPE R\n', 3],
      ['.i 3\n.o 2\n.p 2\n010 11\n', 4],
      ['module m;', 1],
      ['', 1],
    ]) {
      const { diagnostics, inputs } = await run(design, { 't.pla': table });
      assert.equal(diagnostics.all.find(({ file }) => file.endsWith('.pla'))?.line, line, table);
      assert.ok(inputs.some((path) => path.endsWith('t.pla')));
    }
  });
});
