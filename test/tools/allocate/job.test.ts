import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { writeSvg } from '../../../server/src/view/svg/write';
import { example, problems, scratch, slicewright } from '../../support/host';
import { mutated, trials } from '../../support/properties';
import { allocated, corpus, inspect, run, runGraph } from './support';

const biquad = example('allocate/biquad.v');

/** Each line that should get an error or a warning ends in `//! code`. */
async function checkMarked(text: string) {
  const marked = text
    .split('\n')
    .flatMap((line, k) => (/\/\/! (.*)/.test(line) ? `${k + 1} ${line.split('//! ')[1]}` : []));
  assert.deepEqual(problems(await run(text)), marked, text);
}

describe('allocate, on what it cannot take', () => {
  it('names the line of a clock or a reset that is no iteration', async () => {
    const head = 'module m(input clk, other, input [3:0] x, output [3:0] y);\nreg [3:0] a;';
    await checkMarked(
      `${head}\nreg [3:0] b; //! allocate/unsupported\nalways @(posedge clk) a <= x; always @(posedge other) b <= a; assign y = b; endmodule`,
    );
    await checkMarked(
      `${head}\nwire gated = clk & other; //! allocate/unsupported\nalways @(posedge gated) a <= x; assign y = a; endmodule`,
    );
    await checkMarked(
      `${head}\nalways @(posedge clk) a <= x;\nassign y = clk ? a : x; //! allocate/unsupported\nendmodule`,
    );
    await checkMarked(
      `${head} //! allocate/unsupported\nwire full = a == 9; always @(posedge clk or posedge full) if (full) a <= 0; else a <= a + x; assign y = a; endmodule`,
    );
    await checkMarked('module m(output [3:0] y); //! allocate/unsupported\nassign y = 2 + 3; endmodule');
    await checkMarked('module m(input [599:0] a, //! allocate/limit\noutput [599:0] y); assign y = a + 1; endmodule');
  });

  it('tells how many steps the critical path needs, and shows it', async () => {
    const { diagnostics, product, report } = await run(corpus('dataflow/ewf'), { steps: 16 });
    const [{ code, message, related }] = diagnostics.all;
    assert.equal(code, 'allocate/too-few-steps');
    assert.match(message, /needs 17 steps.*a1 \(line 5, step 1\) -> a3 .* \(line 19, step 17\)/);
    assert.deepEqual([related.length, report.criticalSteps], [14, 17]);
    const [scene] = product.scenes();
    assert.deepEqual(
      scene.objects.filter(({ source }) => source).map(({ name }) => name),
      report.criticalPath,
    );
    assert.ok(scene.controls[0].options.some(({ label }) => label === '17'));
  });

  it('names the line of a fault in a graph', async () => {
    await checkMarked(
      'digraph {\na [label=add];\nb [label=div]; //! dot/not-dataflow\nk [label=const]; //! dot/not-dataflow\n}',
    );
    await checkMarked('graph g { //! dot/not-dataflow\na [label=add] }');
    await checkMarked('digraph { } //! dot/not-dataflow');
    await checkMarked('digraph { node [label=add];\nc -> a -> b;\nb -> a; //! dot/cycle\n}');
    await checkMarked('digraph { node [label=add];\na -> ; //! dot/syntax\n}');
    await checkMarked('digraph { node [label=add]; a -> d; b -> d;\nc -> d; //! dot/extra-edges\n}');
    await checkMarked('digraph { node [label=add];\na -> s [operand=2]; //! dot/not-dataflow\n}');
    await checkMarked('digraph { node [label=add];\n{a b} -> s [operand=0]; //! dot/not-dataflow\n}');
    await checkMarked('digraph { add }\ndigraph { sub } //! dot/not-dataflow');
    const chain = Array.from({ length: 20_000 }, (_, i) => `add${i}`).join(' -> ');
    assert.deepEqual(problems(await run(`digraph { ${chain} }`)), ['1 allocate/limit']);
    await checkMarked(`digraph { ${'{'.repeat(1000)} //! file/limit`);
  });
});

describe('a DOT graph', () => {
  it('has inputs for missing operands, and outputs for unread results', async () => {
    const { verilog, product } = await allocated(
      'digraph g { 1 [label=imp]; k [label=const, value=-3]; node1 [label="*"]; SUB_2; 1 -> node1; k -> node1; node1 -> SUB_2 }',
      { width: 4 },
    );
    assert.deepEqual(verilog.split(');')[0].match(/\w+ \[3:0\] \w+/g), [
      'input [3:0] in_1',
      'input [3:0] SUB_2_b',
      'output [3:0] SUB_2',
    ]);
    assert.deepEqual(
      product.hovers().map(({ title }) => title),
      ['node1 = in_1 * 13', 'SUB_2 = node1 - SUB_2_b'],
    );
  });

  it('takes its operands as they are numbered and drawn', async () => {
    const formulaOf = async (edges) =>
      (await allocated(`digraph { a, b [label=in]; s [opcode=sub, label="a - b"]; ${edges} }`)).product.hovers()[0]
        .title;
    for (const edges of [
      'b -> s [operand=1]; a -> s',
      'b -> s; a -> s [operand=0]',
      'b -> s [style=invis]; pad [style=invis]; a -> s; b -> s',
      'edge [dir=back]; s -> a; s -> b',
    ])
      assert.equal(await formulaOf(edges), 's = a - b', edges);
  });

  it('gives each port a name of its own', async () => {
    const { verilog } = await allocated(
      'digraph { 甲, 乙, 丙 [label=in]; node [label=add]; {甲 乙} -> s; {s 丙} -> wire }',
    );
    assert.deepEqual(verilog.split(');')[0].match(/(?<=\] )\S+?(?=,|\s)/g), ['in__', 'in___', 'in___2', '\\wire']);
  });

  it('has the property that any mutation gives a datapath or an error', () => {
    const memory =
      'digraph g { node [label=add]; k [label=const, value=3]; l [label=load]; s [label=store];\n{k l} -> a; a -> s [operand=1]; a -> n; n [label="<"] }';
    return fc.assert(
      fc.asyncProperty(fc.oneof(...[example('allocate/butterfly.dot'), memory].map(mutated)), async (text) => {
        const { product, diagnostics } = await runGraph(text);
        assert.equal(product === undefined, diagnostics.hasErrors);
        if (product) assert.doesNotMatch(product.writers['.gates.v'](), /\bundefined\b/);
      }),
      trials(150),
    );
  });

  it('orders a load after the store that it has an edge from', async () => {
    const { report } = await allocated('digraph { l [label=load]; s [label=store]; s -> l }');
    assert.deepEqual(
      report.operations.map(({ name, step }) => `${name}${step}`),
      ['s1', 'l2'],
    );
  });
});

describe('allocate, in the editor', () => {
  it('offers a view and a gate-level file', async () => {
    for (const [text, file] of [
      [biquad, 'biquad.gates.v'],
      [example('allocate/butterfly.dot'), 'design.gates.v'],
    ]) {
      const { annotations, diagnostics } = await inspect(text);
      assert.deepEqual(diagnostics.all, []);
      assert.deepEqual(
        annotations.lenses.map(({ target, writes }) => [target.tool, writes?.endsWith(file)]),
        [
          ['allocate', undefined],
          ['allocate', true],
        ],
      );
    }
  });

  it('is quiet on drawings and on ordinary RTL', async () => {
    for (const text of [
      'digraph { start -> in -> out -> start; in [label="add"] }',
      'digraph { 1 -> 2 -> 3 }',
      'graph { a -- b }',
      'digraph { a, b [shape=box][color=red] }',
      'module m(input a, b, output reg p, q); always @(posedge a) p <= ~p; always @(posedge b) q <= ~p; endmodule',
    ]) {
      const { annotations, diagnostics } = await inspect(text);
      assert.deepEqual([annotations.lenses, diagnostics.all], [[], []], text);
    }
    assert.deepEqual(problems(await inspect('digraph { a [label=add]; a -> }')), ['1 dot/syntax']);
  });

  it("tells an operation's step, unit and register", async () => {
    const { product, report } = await allocated(biquad);
    const { step, unit, registers, line } = report.operations.find(({ name }) => name === 'y');
    const { lines, range } = product.hovers().find(({ title }) => title.startsWith('y = '));
    assert.deepEqual([range.line, ...lines.slice(0, 2)], [line, `Step: ${step} of ${report.steps}`, `Unit: ${unit}`]);
    assert.match(lines[2], new RegExp(`^Register: ${registers[0]},`));
  });

  it('draws the figures of the report, and a sweep whose points give what they promise', async () => {
    const { product, report } = await allocated(biquad, { steps: 9 });
    const scenes = product.scenes();
    const [schedule, lifetimes, stack, , sweep] = scenes.map(({ objects }) =>
      objects.filter(({ kind }) => kind === 'cell'),
    );
    assert.deepEqual([schedule.length, lifetimes.length], [report.operations.length, report.lifetimes.length]);
    assert.deepEqual(
      stack.map(({ name }) => name),
      report.floorplan,
    );
    const tracks = scenes[2].objects
      .filter(({ kind }) => kind === 'net')
      .map(({ facts }) => Number(new Map(facts).get('Track')));
    assert.equal(Math.max(...tracks), report.tracks);
    assert.equal(sweep.length, 9);
    for (const { choose, facts } of sweep) {
      const picked = (await allocated(biquad, { steps: 9, ...choose.allocate })).report;
      assert.deepEqual(
        facts.slice(0, 3).map(([, value]) => Number(value)),
        [picked.tracks, picked.longestWire, picked.muxInputs],
      );
    }
    assert.doesNotMatch([...writeSvg(scenes)].join(''), /NaN|undefined/);
  });
});

describe('the allocate command', () => {
  it('takes its options, and writes both forms', () => {
    const [plain, gates] = ['x.v', 'x.gates.v'].map((name) => join(scratch(), name));
    const options =
      '--delay multiplier=3 --pipelined --size register=2 --weight tracks=4 --width 4 --effort 0.1 --json';
    const { stdout, status } = slicewright([
      'allocate',
      'examples/allocate/butterfly.dot',
      ...options.split(' '),
      '-o',
      plain,
      '-o',
      gates,
    ]);
    const { steps, width, weights } = JSON.parse(stdout);
    assert.deepEqual([status, steps, width, weights.tracks], [0, 5, 4, 4]);
    assert.deepEqual(
      [plain, gates].map((path) => readFileSync(path, 'utf8').includes('sw_dff')),
      [false, true],
    );
  });

  it('writes nothing with too few steps, and refuses a wrong call', () => {
    const path = join(scratch(), 'x.v');
    const status = (...options) =>
      slicewright(['allocate', 'examples/allocate/butterfly.dot', '-o', path, ...options]).status;
    assert.deepEqual([status('--steps', '3'), status('--steps', '0'), status('--delay', 'divider=2')], [1, 2, 2]);
    assert.ok(!existsSync(path));
  });
});
