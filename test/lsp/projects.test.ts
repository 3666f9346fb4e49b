import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { serverOn, stopServers } from '../support/client';
import { RTL_SOURCES, tileKit, tinyProject } from '../support/projects';

async function onTile(files = { 'slicewright.json': JSON.stringify({ pdk: tileKit() }) }) {
  const server = await serverOn({});
  tinyProject(files, server.folder);
  const read = (name) => readFileSync(join(server.folder, name), 'utf8');
  const opened = async (name, languageId = 'verilog') => {
    const document = await server.open(server.uriOf(name), read(name), languageId);
    const lenses = async () => (await document.ask('textDocument/codeLens')).map(({ command }) => command.title);
    return { ...document, lenses };
  };
  return { ...server, read, opened, ended: () => server.next(({ state }) => state === 'done' || state === 'failed') };
}

describe('projects in the language server', () => {
  afterEach(stopServers);

  it('tells above each module what the layout made of it, what a save changed, and when that is out of date', async () => {
    const { opened, read, ended } = await onTile();
    const [top, adder] = [await opened('src/project.v'), await opened('src/adder.v')];
    await top.watch();
    await ended();
    assert.match(
      (await top.lenses()).join('|'),
      /\|[\d,]+ µm², [\d.]+% of the tile, [\d.]+ ns slack\|Sign-off: no failure.*\|Export views…$/,
    );
    await adder.type(read('src/adder.v').replace('assign c[0] = 0;', 'sw_dff held (.D(a[0]), .CLK(a[1]), .Q(c[0]));'));
    assert.match((await top.lenses()).join('|'), /Before the edit: (?!.*Sign-off)/);
    await adder.notify('textDocument/didSave');
    await ended();
    assert.match((await adder.lenses())[0], /µm² \(\+\d+\), [\d.]+% of the tile \(\+[\d.]+\)/);
    await adder.type('module adder; nothing u(); = endmodule');
    await adder.notify('textDocument/didSave');
    await ended();
    assert.doesNotMatch((await top.lenses()).join('|'), /µm²|no failure|Export/);
  });

  it('exports the layout that a panel shows without making it again, as it would be made again', async () => {
    const { opened, ended, heard, forget, read } = await onTile();
    const top = await opened('src/project.v');
    await top.watch();
    await ended();
    const isLaidOut = async (folder) => {
      forget();
      const target = { tool: 'layout', panel: 'panel', views: true };
      const { written } = await top.ask('workspace/executeCommand', {
        command: 'slicewright.writeLayout',
        arguments: [top.uri, target, folder],
      });
      assert.equal(written.length, 12);
      return heard.some(({ method, message }) => method === 'progress' && message && !message.startsWith('Finishing'));
    };
    assert.deepEqual([await isLaidOut('kept'), await isLaidOut('again')], [false, true]);
    for (const ending of ['def', 'lib', 'sdf', 'spef', 'checks.md'])
      assert.ok(read(`src/kept/tt_um_sums.${ending}`) === read(`src/again/tt_um_sums.${ending}`), ending);
  });

  it('completes the present text of RTL without waiting for its synthesis', async () => {
    const { opened, next, heard } = await onTile({
      ...RTL_SOURCES,
      'slicewright.json': JSON.stringify({ pdk: tileKit() }),
    });
    const adder = await opened('src/adder.v');
    const isAnalysed = ({ method }) => method === 'slicewright/analysed';
    await next(isAnalysed);
    await adder.type(
      'module adder (input [7:0] a, b, output [7:0] sum);\nwire [7:0] fresh = a * b;\nassign sum = fresh;\nendmodule',
    );
    const { items } = await adder.ask('textDocument/completion', { position: { line: 2, character: 16 } });
    assert.deepEqual([items.map(({ label }) => label), heard.filter(isAnalysed).length], [['fresh'], 1]);
  });

  it("serves a project's own file, and no other file of such a name", async () => {
    const { opened, next, heard, uriOf } = await onTile();
    const [config, info] = [await opened('src/config.json', 'json'), await opened('info.yaml', 'yaml')];
    assert.deepEqual([await info.lenses(), await config.lenses()], [['Generate layout of tt_um_sums'], []]);
    const codes = heard
      .findLast(({ uri, diagnostics }) => diagnostics && uri === config.uri)
      .diagnostics.map(({ code }) => code);
    assert.deepEqual(codes, ['project/unused']);
    await config.type('{ "RUN_MAGIC": 0 }');
    await next(
      ({ uri, diagnostics }) => uri === config.uri && /does not use RUN_MAGIC\.$/.test(diagnostics?.[0]?.message),
    );
    await config.type('{ "CLOCK_PERIOD": "soon" }');
    await next(
      ({ uri, diagnostics }) => uri === uriOf('src/config.json') && diagnostics?.[0]?.code === 'project/invalid',
    );
  });

  it('offers to choose a kit that is missing, and leads from any file to the top', async () => {
    const { opened, connection, uriOf, folder } = await onTile({});
    assert.equal((await (await opened('src/adder.v')).lenses())[0], 'Choose the kit…');
    for (const name of ['info.yaml', 'src/adder.v']) {
      const places = await connection.sendRequest('slicewright/projectPlaces', { uri: uriOf(name) });
      assert.deepEqual(places, {
        settingsPath: join(folder, 'slicewright.json'),
        design: join(folder, 'src/project.v'),
      });
    }
  });

  it('offers the tops with their sources and clocks, and no test bench', async () => {
    const { connection, uriOf, folder } = await serverOn({
      'rtl/top.v':
        'module top (input wire rst, input [1:0] clks, input sys_clk, output y); leaf u (.a(rst), .y(y)); endmodule',
      'lib/leaf.v': 'module leaf (a, y); input a; output y; assign y = ~a ^ `BIT ^ kinds::ODD; endmodule',
      'lib/config.v': '`define BIT 0',
      'lib/kinds.sv': 'package kinds; localparam ODD = 1; endpackage',
      'lib/unused.v': '`define OTHER 0',
      'models.v': 'module sw_inv (input A, output Y); assign Y = ~A; endmodule',
      'tb.v': 'module tb; top dut (); endmodule',
      'top.sdc': '',
    });
    const { tops, constraints, settingsPath } = await connection.sendRequest('slicewright/setUpChoices', {
      uri: uriOf(''),
      folders: [uriOf('')],
    });
    assert.deepEqual(
      tops.map(({ name, sources, clocks }) => [name, sources.map((path) => relative(folder, path)), clocks]),
      [
        ['top', ['lib/kinds.sv', 'lib/config.v', 'rtl/top.v', 'lib/leaf.v'], ['sys_clk', 'rst']],
        ['leaf', ['lib/kinds.sv', 'lib/config.v', 'lib/leaf.v'], ['a']],
      ],
    );
    assert.deepEqual(
      [constraints.map((path) => basename(path)), settingsPath],
      [['top.sdc'], join(folder, 'slicewright.json')],
    );
  });

  it('renames a file or a folder where the project lists it', async () => {
    const { connection, uriOf, offered } = await onTile({
      'slicewright.json': '{ "timing": { "sdc": ["rules/a.sdc"] } }',
      'other/config.yaml': 'DESIGN_NAME: x\nVERILOG_FILES: [dir::x.v, dir::y*.v]\n',
      'other/y1.v': '',
    });
    const edits = async (from, to) => {
      const edit = await connection.sendRequest('workspace/willRenameFiles', {
        files: [{ oldUri: uriOf(from), newUri: uriOf(to) }],
      });
      return Object.entries(edit?.changes ?? {}).flatMap(([uri, all]) =>
        all.map(({ range, newText }) => `${basename(uri)}:${range.start.line + 1} ${newText}`),
      );
    };
    assert.deepEqual(Object.keys(offered.workspace).sort(), ['fileOperations', 'workspaceFolders']);
    assert.deepEqual(await edits('src/adder.v', 'src/more/sum.v'), ['info.yaml:10 "more/sum.v"']);
    assert.deepEqual(await edits('rules', 'sdc'), ['slicewright.json:1 "sdc/a.sdc"']);
    assert.deepEqual(await edits('other/x.v', 'other/a b.v'), ['config.yaml:2 "dir::a b.v"']);
    for (const name of ['other/y1.v', 'test/tb.v', 'other']) assert.deepEqual(await edits(name, 'moved'), []);
  });
});
