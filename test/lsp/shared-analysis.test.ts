import assert from 'node:assert/strict';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { serverOn, stopServers } from '../support/client';
import { corpusText } from '../support/corpus';
import { example, ROOT, slicewright } from '../support/host';

const PROBE = [`--import=${pathToFileURL(join(ROOT, 'test/support/read-probe.mjs'))}`];
const withInclude = (text) => `\`include "counted.vh"\n${text}`;
const shifter = (width) => withInclude(example('shifter.v').replace('W = 12', `W = ${width}`));

/** Every analysis begins by reading the design, so the reads of an included file count them. */
async function counting(files) {
  const server = await serverOn({ 'counted.vh': '// empty\n', ...files }, { nodeOptions: PROBE });
  const [[name, text]] = Object.entries<string>(files);
  return {
    ...server,
    ...(await server.open(server.uriOf(name), text)),
    analyses: () => statSync(join(server.folder, 'counted.vh.reads')).size,
    async until(wanted) {
      const { state, message } = await server.next(({ state }) => state === wanted || state === 'failed');
      assert.equal(state, wanted, message);
    },
  };
}

describe('the analysis of a save', () => {
  afterEach(stopServers);

  it('is made once for diagnostics, lenses, the layout, its comparison and its export', async () => {
    const { ask, type, notify, watch, until, analyses, uri, folder } = await counting({ 'a.v': shifter(4) });
    await watch({ compare: true });
    await until('compared');
    assert.equal(analyses(), 1);
    for (const [round, width] of [5, 6].entries()) {
      await type(shifter(width));
      writeFileSync(join(folder, 'a.v'), shifter(width));
      await notify('textDocument/didSave');
      assert.match((await ask('textDocument/codeLens'))[0].command.title, new RegExp(`^${width} slices`));
      await until('compared');
      await ask('workspace/executeCommand', { command: 'slicewright.writeLayout', arguments: [uri, 'shared.def'] });
      assert.equal(analyses(), round + 2);
    }
    // Three layouts have used this analysis, and none has left a mark on it.
    slicewright(['layout', 'a.v', '-o', 'alone.def'], folder);
    assert.equal(readFileSync(join(folder, 'shared.def'), 'utf8'), readFileSync(join(folder, 'alone.def'), 'utf8'));
  });

  it('is made again for other options, and for an input that has changed', async () => {
    const { watch, until, analyses, folder } = await counting({ 'a.v': shifter(4) });
    await watch({ target: { tool: 'layout', overrides: { extract: { minSlices: 3 } } } });
    await until('done');
    assert.equal(analyses(), 2);
    await watch();
    await until('done');
    assert.equal(analyses(), 2);
    writeFileSync(join(folder, 'counted.vh'), 'module broken (;\n');
    await until('failed');
    assert.equal(analyses(), 3);
  });

  it('serves every open file of a design', async () => {
    const { open, uriOf, ask, watch, until, analyses } = await counting({
      'a.v': shifter(4),
      'b.v': 'module spare; endmodule\n',
      'slicewright.json': '{ "sources": ["a.v", "b.v"] }',
    });
    await ask('textDocument/codeLens');
    const other = await open(uriOf('b.v'), 'module spare; endmodule\n');
    await other.ask('textDocument/codeLens');
    const before = analyses();
    await other.type('module unused; endmodule\n');
    await watch();
    await until('done');
    await other.ask('textDocument/codeLens');
    assert.equal(analyses(), before + 1);
  });

  it('answers hovers during the layout, and leaves the next edit to another thread', async () => {
    const text = withInclude(corpusText('riscdp'));
    const { ask, type, watch, next, until, heard, analyses } = await counting({ 'a.v': text });
    await watch();
    await until('preview');
    const line = text.split('\n').findIndex((one) => one.startsWith('module'));
    assert.ok(await ask('textDocument/hover', { position: { line, character: 8 } }));
    assert.equal(analyses(), 1);
    await type(`${text}\nmodule broken (;`);
    await next(({ diagnostics }) => diagnostics?.some(({ code }) => code === 'verilog/syntax'));
    assert.ok(!heard.some(({ state }) => state === 'done' || state === 'failed'));
  });
});
