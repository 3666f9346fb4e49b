import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createMessageConnection } from 'vscode-languageserver/node';
import { Runner } from '../../server/src/jobs/runner';
import { corpusText } from '../support/corpus';
import { example, ROOT, scratch } from '../support/host';

/** A client of `slicewright lsp --stdio`, with one document open. */
async function open(text: string) {
  const folder = scratch();
  writeFileSync(join(folder, 'a.v'), text);
  const uri = pathToFileURL(join(folder, 'a.v')).href;
  const server = spawn(process.execPath, [join(ROOT, 'dist/cli.js'), 'lsp', '--stdio']);
  const connection = createMessageConnection(server.stdout, server.stdin);
  const heard = [];
  let wake = () => {};
  connection.onNotification((method, params) => {
    heard.push({ method, ...params });
    wake();
  });
  connection.onRequest('window/workDoneProgress/create', () => null);
  connection.onUnhandledProgress(({ value }) => heard.push({ method: 'progress', ...value }));
  connection.listen();
  await connection.sendRequest('initialize', {
    processId: null,
    rootUri: null,
    capabilities: { window: { workDoneProgress: true } },
  });
  const notify = (method, params = {}) => connection.sendNotification(method, { textDocument: { uri }, ...params });
  await notify('textDocument/didOpen', { textDocument: { uri, languageId: 'verilog', version: 1, text } });
  let [version, read] = [1, 0];
  const client = {
    uri,
    folder,
    heard,
    notify,
    ask: (method, params = {}) => connection.sendRequest(method, { textDocument: { uri }, ...params }),
    type: (changed) =>
      notify('textDocument/didChange', {
        textDocument: { uri, version: ++version },
        contentChanges: [{ text: changed }],
      }),
    async next(wanted) {
      for (; !heard[read] || !wanted(heard[read]); read += Number(read < heard.length && !wanted(heard[read]))) {
        if (read === heard.length) await new Promise<void>((resolve) => (wake = resolve));
      }
      return heard[read++];
    },
  };
  stops.push(() => server.kill());
  return client;
}

const stops = [];

describe('the language server', () => {
  afterEach(() => stops.splice(0).forEach((stop) => stop()));
  const source = example('accumulator.v');
  const lineOf = (text, within = source) => within.split('\n').findIndex((line) => line.includes(text));

  it('offers lenses and hovers, with names as plain text', async () => {
    const text = source.replace('g44', '\\[x](command:y)');
    const { ask } = await open(text);
    assert.deepEqual(
      (await ask('textDocument/codeLens')).map(({ command }) => command.title),
      ['16 slices, 8 stages, 130 cells', 'Generate layout'],
    );
    const hover = async (word) =>
      (await ask('textDocument/hover', { position: { line: lineOf(word, text), character: 8 } }))?.contents.value;
    assert.match(await hover('command:'), /^\*\*\\\[x\\\]\\\(command\\:y\\\)\*\*[^]*slice 5\*\*, \*\*stage \d/);
    assert.match(await hover('(zero,'), /Glue/);
    assert.equal(await hover('input clk'), undefined);
  });

  it('tells the slices of a line that stands for many', async () => {
    const text = example('shifter.v');
    const { ask } = await open(text);
    assert.match(
      (await ask('textDocument/hover', { position: { line: lineOf('sw_dff', text), character: 4 } })).contents.value,
      /slices 0 to 11/,
    );
  });

  it('follows typing with diagnostics and a quick fix, and clears them', async () => {
    const { ask, type, next, uri } = await open(source);
    await type(source.replace('.B(a[5])', '.B(a[6])'));
    const [{ code, range, relatedInformation }] = (await next(({ diagnostics }) => diagnostics?.length)).diagnostics;
    assert.deepEqual(
      [code, range.start.line, relatedInformation.length],
      ['regularity/bus-bit', lineOf('.B(a[5])'), 1],
    );
    const [fix] = await ask('textDocument/codeAction', { range, context: { diagnostics: [] } });
    assert.deepEqual(fix.edit.changes[uri], [{ range, newText: 'a[5]' }]);
    await type(source);
    assert.deepEqual((await next(({ diagnostics }) => diagnostics)).diagnostics, []);
  });

  it('cancels a layout for a newer save, shows progress, and writes nothing unasked', async () => {
    const { ask, notify, type, next, heard, uri, folder } = await open(corpusText('riscdp'));
    await notify('slicewright/watchLayout', { uri, watch: true });
    await next(({ message }) => message?.startsWith('Placing'));
    await type(source);
    await notify('textDocument/didSave');
    assert.equal((await next(({ state }) => state === 'placed')).scene.title, 'accumulator');
    assert.equal((await next(({ state }) => state === 'done')).scene.title, 'accumulator');
    assert.ok(heard.some(({ method, kind }) => method === 'progress' && kind === 'begin'));
    assert.deepEqual(readdirSync(folder), ['a.v']);
    const target = join(folder, 'a.def');
    assert.deepEqual(
      await ask('workspace/executeCommand', { command: 'slicewright.writeLayout', arguments: [uri, target] }),
      { written: [target], errors: [] },
    );
    assert.ok(!heard.some(({ scene }) => scene?.title === 'riscdp'));
  });

  it('turns a dead worker into one message, ends a stuck one, and goes on with a new one', async () => {
    const script = join(scratch(), 'worker.js');
    writeFileSync(
      script,
      `const { parentPort } = require('node:worker_threads');
      parentPort.on('message', ({ file }) => {
        if (file === 'die') process.exit(1);
        while (file === 'stuck');
        parentPort.postMessage({ type: 'done', result: { diagnostics: [] } });
      });`,
    );
    const runner = new Runner(script);
    const run = async (file) =>
      (await runner.run('key', { kind: 'analyse', file, overlays: {} }))?.diagnostics.map(({ code }) => code);
    assert.deepEqual([await run('die'), await run('live')], [['internal/failure'], []]);
    assert.deepEqual(await Promise.all([run('stuck'), run('live')]), [undefined, []]);
    await runner.stop();
  });
});
