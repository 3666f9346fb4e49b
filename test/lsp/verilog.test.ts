import assert from 'node:assert/strict';
import { basename, resolve } from 'node:path';
import fc from 'fast-check';
import { silent } from '../../server/src/base/progress';
import { endOf, SourceFile } from '../../server/src/base/source';
import { answer } from '../../server/src/language/guides/guide';
import { inspect } from '../../server/src/language/inspect';
import { Inspections } from '../../server/src/language/inspections';
import { example, hostWith, NOWHERE } from '../support/host';
import { mutated, trials } from '../support/properties';

/** In a fixture, `¦` is the cursor and `«…»` a range that is expected. The first file is the open one. */
async function opened(fixture: string | Record<string, string>) {
  const marked = typeof fixture === 'string' ? { 'a.v': fixture } : fixture;
  const texts = Object.fromEntries(Object.entries(marked).map(([name, text]) => [name, text.replace(/[¦«»]/g, '')]));
  const [first] = Object.keys(marked);
  const file = resolve(NOWHERE, first);
  const offset = marked[first].replace(/[«»]/g, '').indexOf('¦');
  const place = new SourceFile(file, texts[first]).range(offset, offset);
  const shelf = new Inspections();
  shelf.keep(file, await inspect({ files: [file], overrides: {} }, { host: hostWith(texts), progress: silent }));
  return { marked, texts, file, place, ask: (topic, ...about) => answer(shelf.guides(file)!, { topic, about }) };
}

/** The ranges that a topic gives for the cursor are just those that are marked. */
async function check(topic: string, fixture) {
  const { marked, texts, place, ask } = await opened(fixture);
  const ranges = ask(topic, place).map((one) => one.range ?? one);
  for (const [name, text] of Object.entries(texts)) {
    const source = new SourceFile(name, text);
    const own = ranges
      .filter(({ file }) => basename(file) === name)
      .map((range) => [source.offset(range), source.offset(endOf(range))]);
    const shown = own
      .sort(([a], [b]) => b - a)
      .reduce((all, [from, to]) => `${all.slice(0, from)}«${all.slice(from, to)}»${all.slice(to)}`, text);
    assert.equal(shown, marked[name].replace('¦', ''));
  }
}

async function at(topic: string, fixture, ...more) {
  const { place, ask } = await opened(fixture);
  return ask(topic, place, ...more);
}

const LEAF = 'module leaf (input a, output y);\n  not (y, a);\nendmodule\n';
const library = (lef: string, liberty: string) => ({
  'slicewright.json': '{ "lef": ["c.lef"], "lib": ["c.lib"] }',
  'c.lef': lef,
  'c.lib': liberty,
});

describe('Verilog in the editor', () => {
  describe('definitions', () => {
    it('of a net, a port declared twice and an implicit net', async () => {
      await check('definitions', 'module m; wire [1:0] x, «w»; not (x[0], w¦); endmodule');
      await check('definitions', 'module m (y¦); output «y»; wire y; endmodule');
      await check('definitions', 'module m (input a); not («n», a); not (o, ¦n); endmodule');
    });

    it('of the innermost of two names, and through a hierarchical name', async () => {
      const blocks = (outer, inner, use) => `module m; wire ${outer}; genvar i;
        for (i = 0; i < 2; i = i + 1) begin : b wire ${inner}; ${use} end endmodule`;
      await check('definitions', blocks('c', '«c»', 'not (o, ¦c);'));
      await check('definitions', blocks('c', '«c»', 'end if (1) begin not (o, b[i - 1].¦c);'));
      await check('definitions', blocks('«c»', 'c', 'end if (1) begin not (o, ¦c);'));
    });

    it('in another source, and in an included file', async () => {
      const sources = { 'slicewright.json': '{ "sources": ["a.v", "b.v"] }' };
      await check('definitions', {
        'a.v': 'module m; ¦leaf u (); endmodule',
        'b.v': LEAF.replace('leaf', '«leaf»'),
        ...sources,
      });
      await check('definitions', {
        'a.v': 'module m; leaf u (.¦y(n)); endmodule',
        'b.v': LEAF.replace(' y)', ' «y»)'),
        ...sources,
      });
      await check('definitions', {
        'a.v': '`include "w.vh"\nmodule m; wire [`¦W:0] x; endmodule',
        'w.vh': '`define «W» 3\n',
      });
      await check('definitions', {
        'a.v': 'module m;\n`include "w.vh"\nwire [¦W:0] x; endmodule',
        'w.vh': 'localparam «W» = 3;\n',
      });
    });

    it('in LEF and Liberty', async () => {
      const lef = 'MACRO INV SIZE 1 BY 2 ; PIN A DIRECTION INPUT ; END A END INV\n';
      const liberty = 'library (l) { cell (INV) { pin (A) { direction : input; } } }';
      await check('definitions', {
        'a.v': 'module m; I¦NV u (.A(n)); endmodule',
        ...library(lef.replace('INV', '«INV»'), liberty.replace('cell', '«cell»')),
      });
      await check('definitions', {
        'a.v': 'module m; INV u (.¦A(n)); endmodule',
        ...library(lef.replace('PIN A', 'PIN «A»'), liberty.replace('pin', '«pin»')),
      });
    });
  });

  describe('references', () => {
    it('of a port are its uses and its pins, and not its namesakes or comments', () =>
      check(
        'mentions',
        `module leaf («a», y); input «a¦»; output y; not (y, «\\a» ); /* a */ endmodule
         module m (input a); leaf u (.«a»(a)), v (.y(), .«a»(a)); other w (.a(a)); endmodule`,
      ));

    it('survive half-typed statements', () =>
      check(
        'mentions',
        `module m (input «n»);
           sw_inv u (.A(«n»
           wire
           sw_inv v (.A(«¦n»), .Y(
           nand (x, «n»,
           sw_d
           assign y = «n»;
         module other; wire n;`,
      ));

    it('pass through procedural code, and a name that SystemVerilog reserves', async () => {
      await check(
        'mentions',
        `module m (input «c¦», r); function f(input c); f = c; endfunction
        always @(posedge «c» or negedge r) if (!r) q <= 0; else q <= f(«c»); endmodule`,
      );
      await check('mentions', 'module m («logic»); input «lo¦gic»; not (y, «logic»); endmodule');
    });
  });

  describe('renaming', () => {
    const refusal = async (fixture, name = 'fresh') => (await at('rename', fixture, name))[0].refusal;

    it('escapes a name that needs it', async () => {
      const [{ text, ranges }] = await at('rename', 'module m; wire ¦n; not (y, n); endmodule', 'bus[3]');
      assert.deepEqual([text, ranges.length], ['\\bus[3] ', 2]);
    });

    it('refuses what would change the circuit', async () => {
      assert.equal(await refusal('module m; wire ¦n; not (y, n); endmodule'), undefined);
      assert.match(await refusal('module m; wire ¦n; not (y, n); endmodule', 'y'), /taken/);
      assert.match(await refusal('module m; wire ¦n; if (1) begin wire k; not (k, n); end endmodule', 'k'), /taken/);
      assert.match(await refusal('module m; ¦sw_inv u (); endmodule'), /not defined in these/);
      assert.match(await refusal('`define IN n\nmodule m; wire ¦n; not (y, `IN); endmodule'), /macro's body/);
      assert.match(await refusal(`${LEAF}module m; wire ¦a; leaf u (.a, .y()); endmodule`), /by the name alone/);
      assert.match(await refusal(`${LEAF}module m; wire ¦a, y; leaf u (.*); endmodule`), /by its name/);
      assert.match(await refusal('`define ¦W 1\nmodule m; endmodule', 'else'), /taken/);
      const including = { 'a.v': 'module m;\n`include "w.vh"\nwire ¦n; endmodule', 'w.vh': 'localparam W = 1;' };
      assert.match(await refusal(including, 'W'), /taken/);
      assert.match(await refusal('module m; wire ¦n; endmodule', 'two words'), /no spaces/);
    });
  });

  describe('completion', () => {
    const offered = async (body) =>
      at(
        'completions',
        `${LEAF}module m (input clock, data);\n  not inverter (implicit, data);\n  ${body}\n  not last (z, data);\nendmodule`,
      );
    const labels = async (body) => (await offered(body)).map(({ label }) => label);

    it('offers cells and modules with their pins where a statement starts', async () => {
      assert.deepEqual(await labels('sw_df¦'), ['sw_dff', 'sw_dffr']);
      assert.equal((await offered('lea¦'))[0].snippet, 'leaf ${1:name} (.a($2), .y($3));');
      assert.equal((await offered('lea¦ u (data, q);'))[0].snippet, undefined);
    });

    it('offers the pins that are not yet connected', async () => {
      assert.deepEqual(await labels('sw_dff u (.D(data), .¦'), ['Q', 'CLK']);
      assert.deepEqual(await labels('leaf u (.¦, .y(q));'), ['a']);
    });

    it('offers nets, implicit ones too, within a connection, and nothing within a comment', async () => {
      assert.deepEqual(await labels('sw_dff u (.D(¦'), ['clock', 'data', 'implicit', 'z']);
      assert.deepEqual(await labels('assign q = im¦'), ['implicit']);
      for (const comment of ['// da¦', '/* one\n da¦ */', '//¦']) assert.deepEqual(await labels(comment), []);
      assert.deepEqual(await labels('//****\n assign q = /* // */ im¦'), ['implicit']);
      assert.deepEqual(await labels('//****\n sw_df¦'), ['sw_dff', 'sw_dffr']);
    });

    it('tells which port a position is', async () => {
      const [{ signature, active }] = await at('signature', 'module m; sw_dff u (q, {a, b}, ¦');
      assert.deepEqual([signature, active], ['sw_dff (Q, D, CLK)', 2]);
    });
  });

  describe('slices', () => {
    const source = example('accumulator.v');
    const hover = async (from, to, text = source) => {
      const [{ title, lines }] = await at('hover', text.replace(from, to));
      return [title, ...lines].join(' | ');
    };

    it('are told on instances, pins, nets, ports and modules', async () => {
      assert.match(
        await hover('g17', '¦g17'),
        /^g17: sw_xor2 \| Y = A \^ B \| 5.6 × 8 µm \| In slice 2, stage \d+ of datapath a \| Peers: g9, g25/,
      );
      assert.match(await hover('.CLK', '.¦CLK'), /^input CLK of g8: sw_dff \| a flip-flop/);
      assert.match(
        await hover('(n12, ', '(¦n12, '),
        /^net n12 \| A chain net.*In slices 1 to 2 \| Driven by g14.Y \| Feeds g19.B and g21.B$/,
      );
      assert.match(await hover('a[2]', '¦a[2]'), /^input a\[2\] \| A data net.*In slice 2/);
      assert.match(await hover('[15:0] a', '[15:0] ¦a'), /^input a \| 16 data nets \| In slices 0 to 15$/);
      assert.match(await hover('S(load', 'S(¦load'), /^input load \| A control net/);
      assert.match(
        await hover('module acc', 'module ¦acc'),
        /130 cells \| 16 slices, 8 stages \| Ports: clk, load, sub, a, q and zero$/,
      );
      assert.match(
        await hover('module registers_', 'module ¦registers_', example('registers.v')),
        /16 instances, 256 cells in all \| In slices 0 to 15/,
      );
    });

    it('are told from the last analysis on the lines that an edit has left alone', async () => {
      const { file, ask } = await opened(source);
      const edited = new SourceFile(file, source.replace(/^.*g17.*$/m, '// one\n// two\n$&x'));
      const titles = (name) => {
        const offset = edited.text.indexOf(` ${name} `) + 1;
        return ask('earlierHover', edited.range(offset, offset), edited.text).map(({ title }) => title.split(':')[0]);
      };
      assert.deepEqual(['g16', 'g17', 'g18'].map(titles), [['g16'], [], ['g18']]);
    });

    it('are inlay hints after the instances in range', async () => {
      const { file, ask } = await opened(source);
      const hints = ask('hints', { file, line: 18, column: 1, endLine: 19, endColumn: 99 });
      assert.deepEqual(
        hints.map(({ place, label }) => `${place.line}:${place.column} ${label.split(',')[0]}`),
        ['18:26 slice 1', '19:26 slice 1'],
      );
    });

    it('have their stage highlighted from an instance, and are named for the picture', async () => {
      const peers = await at('peers', source.replace('g17', '¦g17'));
      assert.deepEqual(
        peers.map(({ line }) => line).sort((a, b) => a - b),
        Array.from({ length: 16 }, (_, k) => 9 + 9 * k),
      );
      assert.deepEqual(await at('picked', source.replace('a[2]', '¦a[2]')), [{ nets: ['a[2]'], cells: [] }]);
      assert.equal(
        (await at('picked', example('registers.v').replace('slice (clk', '¦slice (clk')))[0].cells.length,
        256,
      );
    });

    it('form a tree', async () => {
      const { ask } = await opened(source);
      const labels = (...path) => ask('tree', path).map(({ label }) => label);
      assert.deepEqual([labels(), labels(0), labels(0, 0)], [['accumulator'], ['a'], ['Slices', 'Stages']]);
      assert.deepEqual(labels(0, 0, 0, 1).sort(), ['g10', 'g11', 'g12', 'g13', 'g14', 'g15', 'g16', 'g9']);
      assert.equal(labels(0, 0, 1, 0).length, 16);
    });
  });

  it('folds modules, blocks, comments and long instances, with any line ends', async () => {
    const text =
      '// one\n// two\nmodule m;\n  if (1) begin\n    sw_inv \\u/* (\n      .A(a));\n  end\nendmodule\n/*\n*/';
    for (const end of ['\n', '\r\n', '\r']) {
      const { file, ask } = await opened(text.replaceAll('\n', end));
      const folds = ask('folds', file).map(({ line, endLine }) => `${line}-${endLine}`);
      assert.deepEqual(folds.sort(), ['1-2', '3-7', '4-6', '5-6', '9-10']);
    }
  });

  it('property: the outline of damaged text points at its names', () =>
    fc.assert(
      fc.asyncProperty(mutated(`\`define W(x) x\n${example('registers.v')}`), async (text) => {
        const { file, ask } = await opened(text);
        const source = new SourceFile(file, text);
        for (const { definition, name } of ask('outline', file))
          assert.ok(text.slice(source.offset(definition), source.offset(endOf(definition))).endsWith(name));
      }),
      trials(20),
    ));
});
