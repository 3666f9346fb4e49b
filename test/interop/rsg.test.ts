import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { indices } from '../../server/src/base/collections';
import { example, ROOT, scratch, slicewright } from '../support/host';
import { describeShared, judge, OSU, report, SHARED } from '../support/tools';
import { klayoutVerdicts } from './mask-rules';
import { bus, Circuit } from './switch-level';

/** Generates an example once for each list of options, and has KLayout check and extract the results. */
function extract(name, ...optionLists) {
  const folder = scratch();
  const paths = optionLists.map((options, k) => {
    const path = join(folder, `${k}.${k % 2 ? 'gds' : 'cif'}`);
    report('generate', `examples/rsg/${name}.rsg`, '-o', path, ...options);
    return path;
  });
  return klayoutVerdicts('scmos', paths);
}

function set(values) {
  return Object.entries(values).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
}

function levels(circuit, name, width) {
  return Object.fromEntries(indices(width).map((k) => [name + k, circuit.level(name + k)]));
}

describe('the RSG examples before KLayout', () => {
  it('finds no rule fault in the samples, and finds a planted one', () => {
    const spoilt = join(scratch(), 'spoilt.cif');
    writeFileSync(spoilt, example('rsg/pla.cif').replace('9 andlink;', '9 andlink; L CM1; B 10 10 20 -20;'));
    const samples = ['pla', 'ram', 'multiplier'].map((name) => join(ROOT, `examples/rsg/${name}.cif`));
    assert.deepEqual(
      klayoutVerdicts('scmos', samples).flatMap(({ faults }) => faults),
      [],
    );
    assert.notDeepEqual(extract('pla', ['--sample', spoilt])[0].faults, []);
  });

  it('extracts PLAs that follow their truth tables', () => {
    const majority = join(scratch(), 'majority.pla');
    writeFileSync(majority, '.i 3\n.o 1\n.ilb d2 d1 d0\n.ob a\n11- 1\n1-1 1\n-11 1\n');
    const segments =
      'abcdef bc abdeg abcdg bcfg acdfg acdefg abc abcdefg abcdfg abcefg cdefg adef bcdeg adefg aefg'.split(' ');
    const cases = [
      { inputs: 4, outputs: 'abcdefg', lit: segments },
      { inputs: 3, outputs: 'a', lit: ['', '', '', 'a', '', 'a', 'a', 'a'] },
    ];
    extract('pla', [], set({ truthtable: majority })).forEach((verdict, k) => {
      assert.deepEqual(verdict.faults, []);
      const { inputs, outputs, lit } = cases[k];
      const circuit = new Circuit(verdict);
      lit.forEach((wanted, digit) => {
        circuit.drive(bus('d', inputs, digit));
        assert.deepEqual(
          [...outputs].map((name) => circuit.level(name)),
          [...outputs].map((name) => Number(wanted.includes(name))),
          `digit ${digit}`,
        );
      });
    });
  });

  it('extracts RAMs that give back each word written', () => {
    const sizes = [
      { addressbits: 3, width: 8 },
      { addressbits: 1, width: 1 },
    ];
    extract('ram', ...sizes.map(set)).forEach((verdict, k) => {
      assert.deepEqual(verdict.faults, []);
      const { addressbits, width } = sizes[k];
      const words = indices(2 ** addressbits).map((address) => (address * 73 + 29) % 2 ** width);
      const circuit = new Circuit(verdict);
      const lines = (bit, bitb) => circuit.drive({ ...bus('bit', width, bit), ...bus('bitb', width, bitb) });
      circuit.drive({ enable: 0 });
      words.forEach((word, address) => {
        circuit.drive(bus('a', addressbits, address));
        lines(word, ~word);
        circuit.drive({ enable: 1 });
        circuit.drive({ enable: 0 });
      });
      words.forEach((word, address) => {
        circuit.drive(bus('a', addressbits, address));
        lines(-1, -1);
        lines(undefined, undefined);
        circuit.drive({ enable: 1 });
        assert.deepEqual(levels(circuit, 'bit', width), bus('bit', width, word), `word ${address}`);
        circuit.drive({ enable: 0 });
      });
    });
  });

  it('extracts multipliers that give a product each cycle, at every degree of pipelining', () => {
    const sizes = [
      { abits: 4, bbits: 4, beta: 2 },
      { abits: 3, bbits: 2, beta: 1 },
      { abits: 2, bbits: 3, beta: 0 },
      { abits: 5, bbits: 3, beta: 3 },
    ];
    extract('multiplier', ...sizes.map(set)).forEach((verdict, k) => {
      assert.deepEqual(verdict.faults, []);
      const { abits, bbits, beta } = sizes[k];
      const latency = beta && Math.floor((abits + bbits - 1) / beta);
      const pairs = indices(32)
        .map((n) => -(1 + n * 37) & (2 ** (abits + bbits) - 1))
        .map((n) => [n % 2 ** abits, n >> abits]);
      const circuit = new Circuit(verdict);
      pairs.forEach(([a, b], cycle) => {
        circuit.drive({ clk: 0, clkb: 1 });
        circuit.drive({ ...bus('a', abits, a), ...bus('b', bbits, b) });
        const [x, y] = pairs[cycle - latency] ?? [];
        if (x !== undefined)
          assert.deepEqual(levels(circuit, 'p', abits + bbits), bus('p', abits + bbits, x * y), `${x} times ${y}`);
        circuit.drive({ clk: 1, clkb: 0 });
      });
    });
  });
});

describe('a generated layout as a macro', () => {
  it('has the transistors that KLayout finds, and is placed and wired among OSU cells', () => {
    const folder = scratch();
    const at = (name) => join(folder, name);
    const { transistors } = report('generate', 'examples/rsg/pla.rsg', '--views', at('pla'));
    const [theirs] = klayoutVerdicts('scmos', [at('pla/pla.gds')]);
    const sizes = Array.from(readFileSync(at('pla/pla.spice'), 'utf8').matchAll(/(\w)fet w=(\S+)u l=(\S+)u/g));
    assert.equal(sizes.length, transistors);
    assert.deepEqual(
      sizes.map(([, kind, width, length]) => `${kind} ${Math.round(10 * width)} ${Math.round(10 * length)}`).sort(),
      theirs.transistors.map(({ kind, width, length }) => `${kind} ${width} ${length}`).sort(),
    );
    const inputs = indices(4).map((k) => `.d${k}(y[${k}])`);
    const top = `module top(input [3:0] x, output a, b, c, d, e, f, g);
      wire [3:0] y;
      ${indices(4)
        .map((k) => `INVX1 n${k}(.Y(y[${k}]), .A(x[${k}]));`)
        .join(' ')}
      pla decoder(${inputs}, ${[...'abcdefg'].map((name) => `.${name}(${name})`)});\nendmodule`;
    writeFileSync(at('top.v'), top);
    report('layout', at('top.v'), ...OSU, '--macro', at('pla'), '-o', at('top.def'));
    assert.deepEqual(judge('check-layout', at('top.v'), at('top.def'), ...OSU, '--lef', at('pla/pla.lef')).faults, {});
  });
});

describeShared("the thesis's multiplier", () => {
  const cases = join(SHARED, 'cases/rsg');
  const sameGeometry = (path) =>
    spawnSync(join(ROOT, 'test/judge/same-geometry'), [path, join(cases, 'expected.cif')]).status === 0;

  it('has the expected shapes, from a sample in CIF or in GDSII', () => {
    const [direct, smaller, sample, stream] = ['a.cif', 'b.cif', 'sample.gds', 'c.gds'].map((name) =>
      join(scratch(), name),
    );
    const design = join(cases, 'multiplier.rsg');
    report('generate', design, '-o', direct);
    assert.ok(sameGeometry(direct));
    report('generate', design, '-o', smaller, '--set', 'asize=15');
    assert.ok(!sameGeometry(smaller));

    const expected = join(scratch(), 'expected.gds');
    report('generate', design, '-o', expected);
    report('render', join(cases, 'sample.cif'), '-o', sample);
    report('generate', design, '--sample', sample, '-o', stream);
    assert.deepEqual(readFileSync(stream), readFileSync(expected));
  });

  it('as printed, gets an error at each of its slips and nowhere else', () => {
    const { stdout } = slicewright([
      'generate',
      join(cases, 'multiplier-as-printed.rsg'),
      '--params',
      join(cases, 'multiplier.par'),
      '--json',
    ]);
    const errors = JSON.parse(stdout).diagnostics.filter(({ severity }) => severity === 'error');
    assert.deepEqual(
      errors.map(({ line, code, message }) => [line, /Did you mean (\w+)/.exec(message)?.[1] ?? code]),
      [
        [9, 'rsg/parentheses'],
        [40, 'rsg/parentheses'],
        [93, 'cell_to_topreginum'],
        [98, 'cell_to_bottomreginum'],
        [102, 'cell_to_rightreginum'],
      ],
    );
  });
});
