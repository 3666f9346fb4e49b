import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openInServer, stopServers } from '../support/client';
import { example, slicewright } from '../support/host';

const filesOf = (...names) => Object.fromEntries(names.map((name) => [name.replace(/.*\//, ''), example(name)]));

async function shown(files, target) {
  const server = await openInServer(files);
  const { ask, uri, next, watch } = server;
  await watch({ target });
  const done = await next(({ state }) => state === 'done' || state === 'failed');
  const write = (path, more = {}) =>
    ask('workspace/executeCommand', {
      command: 'slicewright.writeLayout',
      arguments: [uri, { ...target, panel: 'panel', ...more }, path],
    });
  return { ...server, done, write, read: (name) => readFileSync(join(server.folder, name), 'latin1') };
}

describe("writing a panel's result", () => {
  afterEach(stopServers);
  const MULTIPLIER = filesOf('rsg/multiplier.par', 'rsg/multiplier.rsg', 'rsg/multiplier.cif');

  it('keeps to the last good picture, and refuses once that cannot be made again', async () => {
    const { write, read, type, notify, next, folder } = await shown(MULTIPLIER, { tool: 'generate' });
    assert.equal((await write('first.cif')).warnings, undefined);
    await type('abits=');
    await notify('textDocument/didSave');
    await next(({ state }) => state === 'failed');
    assert.equal((await write('second.cif')).warnings.length, 1);
    assert.equal(read('second.cif'), read('first.cif'));
    writeFileSync(join(folder, 'multiplier.cif'), `(changed);\n${MULTIPLIER['multiplier.cif']}`);
    const { written, errors } = await write('third.cif');
    assert.deepEqual([written, errors.length, existsSync(join(folder, 'third.cif'))], [[], 1, false]);
  });

  it('goes on from the last layout on a save, writes what is shown, and starts over when asked', async () => {
    const files = filesOf('accumulator.v');
    const { write, read, type, notify, next, folder, connection } = await shown(files, {
      tool: 'layout',
      overrides: { layout: { utilisation: 0.9 } },
    });
    const places = (name) => read(name).match(/^- \S+ sw_\w+ \+ PLACED.*/gm);
    await write('first.def');
    const text = files['accumulator.v'].replace(/endmodule\s*$/, 'sw_inv spare (.A(clk), .Y());\nendmodule\n');
    await type(text);
    await notify('textDocument/didSave');
    await next(({ state }) => state === 'done');
    await write('kept.def');
    const kept = places('kept.def').filter((line) => places('first.def').includes(line));
    assert.ok(read('kept.def').includes('- spare ') && kept.length > 0.9 * places('first.def').length);
    await connection.sendNotification('slicewright/startOver', {});
    await next(({ state }) => state === 'done');
    await write('anew.def');
    writeFileSync(join(folder, 'accumulator.v'), text);
    slicewright(['layout', 'accumulator.v', '--utilisation', '0.9', '-o', 'expected.def'], folder);
    assert.equal(read('anew.def'), read('expected.def'));
    assert.notEqual(read('anew.def'), read('kept.def'));
  });

  it('waits for the run that is under way', async () => {
    const { write, read, watch, folder } = await shown(MULTIPLIER, { tool: 'generate' });
    await watch({ target: { tool: 'generate', overrides: { generate: { set: { abits: 3 } } } } });
    await write('shown.dat', { format: '.cif' });
    slicewright(['generate', 'multiplier.par', '--set', 'abits=3', '-o', 'expected.cif'], folder);
    assert.equal(read('shown.dat'), read('expected.cif'));
  });

  it('tells the panel only of formats that can be written', async () => {
    const formats = async (files, target) => (await shown(files, target)).done.formats.sort();
    assert.deepEqual(await formats(filesOf('rsg/ram.cif'), { tool: 'render' }), ['.cif', '.gds', '.svg']);
    const tooFew = { tool: 'allocate', overrides: { allocate: { steps: 1 } } };
    assert.deepEqual(await formats(filesOf('allocate/diffeq.v'), tooFew), ['.svg']);
  });

  it("keeps the project's steps and weights on offer after others are chosen", async () => {
    const allocate = { steps: 41, effort: 0.05, weights: { tracks: 7, longestWire: 3 } };
    const files = { ...filesOf('allocate/diffeq.v'), 'slicewright.json': JSON.stringify({ allocate }) };
    const overrides = { allocate: { steps: 7, weights: { tracks: 0, longestWire: 0 } } };
    const scenes = JSON.parse((await shown(files, { tool: 'allocate', overrides })).done.scenes);
    assert.ok(scenes[0].controls[0].options.some(({ label }) => label === '41'));
    assert.ok(scenes.at(-1).objects.some(({ label }) => label === '7, 3'));
  });
});
