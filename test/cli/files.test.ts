import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, statSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, ROOT, scratch, slicewright } from '../support/host';

function examplesIn(name) {
  const folder = join(scratch(), name);
  cpSync(join(ROOT, 'examples'), folder, { recursive: true });
  return folder;
}

describe('paths', () => {
  it('may have spaces, other scripts and Windows separators, wherever they are written', () => {
    const folder = examplesIn('схема 加算器 #1 & 100%');
    const succeeds = (...args) => {
      const { status, stderr } = slicewright(args, folder);
      assert.deepEqual([status, stderr], [0, '']);
    };
    succeeds('layout', '.\\shifter.v', '--no-route', '-o', 'my lib\\größe.lef', '-o', 'first.def');
    succeeds('render', 'first.def', '--lef', 'my lib\\größe.lef');
    succeeds('generate', 'rsg\\pla.rsg', '--params', 'rsg\\pla.par', '--sample', 'rsg\\pla.cif', '-o', 'a b\\π.gds');
    writeFileSync(join(folder, 'top.v'), '`include "my lib\\..\\shifter.v"\n');
    writeFileSync(join(folder, 'slicewright.json'), JSON.stringify({ lef: ['my lib\\größe.lef'] }));
    succeeds('layout', 'top.v', '--no-route', '-o', 'second.def');
    assert.deepEqual(readdirSync(join(folder, 'a b')), ['π.gds']);
    assert.equal(readFileSync(join(folder, 'second.def'), 'utf8'), readFileSync(join(folder, 'first.def'), 'utf8'));
  });

  it('may be pipes', () => {
    const piped = (file, command) =>
      spawnSync('sh', ['-c', `cat ${file} | "$@" ${command} /dev/stdin`, 'sh', process.execPath, CLI], { cwd: ROOT });
    assert.equal(piped('examples/accumulator.v', 'check').status, 0);
    assert.equal(piped('examples/rsg/pla.cif', 'render').status, 0);
  });

  it('say what became of a lone backslash in JSON', () => {
    const folder = examplesIn('design');
    const messageFor = (path) => {
      writeFileSync(join(folder, 'slicewright.json'), `{\n"lef": ["${path}"] }`);
      return slicewright(['check', 'shifter.v'], folder).stderr;
    };
    assert.match(messageFor('pdk\\tech.lef'), /json:2:9: error: .*write a backslash twice/);
    assert.match(messageFor('pdk\\cells.lef'), /json:2:9: error: .*must be written twice/);
  });
});

describe('earlier outputs', () => {
  function folderWithOutput() {
    const folder = examplesIn('design');
    mkdirSync(join(folder, 'out'));
    writeFileSync(join(folder, 'out/x.cif'), 'earlier');
    const state = () => [readdirSync(join(folder, 'out')), readFileSync(join(folder, 'out/x.cif'), 'utf8')];
    return { folder, state };
  }
  const generate = [CLI, 'generate', 'rsg/multiplier.rsg', '-o', 'out/x.cif'];

  it('stay whole when there is no room for the new ones', () => {
    const { folder, state } = folderWithOutput();
    // A limit on file size stops a write part of the way, as a full disk does.
    const limited = ['-c', 'ulimit -f 2 && exec "$@"', 'sh', process.execPath, ...generate];
    const { status, stderr } = spawnSync('sh', limited, { cwd: folder, encoding: 'utf8' });
    assert.match(stderr, /out\/x\.cif cannot be written: it would be larger.*\[file\/unwritable\]/);
    assert.deepEqual([status, ...state()], [1, ['x.cif'], 'earlier']);
  });

  it('are replaced whole, with nothing left beside them, when an interrupt comes in the middle of writing', async () => {
    const { folder, state } = folderWithOutput();
    const large = [...generate, '--set', 'abits=128', '--set', 'bbits=128'];
    const child = spawn(process.execPath, large, { cwd: folder, stdio: 'ignore' });
    const watcher = watch(join(folder, 'out'), () => child.killed || child.kill('SIGINT'));
    await once(child, 'exit').finally(() => watcher.close());
    const interrupted = state();
    spawnSync(process.execPath, large, { cwd: folder });
    assert.ok(child.killed);
    assert.deepEqual(interrupted, state());
  });

  it('pass their permissions on', () => {
    const { folder } = folderWithOutput();
    chmodSync(join(folder, 'out/x.cif'), 0o660);
    assert.equal(slicewright(generate.slice(1), folder).status, 0);
    assert.equal(statSync(join(folder, 'out/x.cif')).mode & 0o777, 0o660);
  });

  it('are refused and kept if they are read-only, whoever the user is', () => {
    const { folder, state } = folderWithOutput();
    chmodSync(join(folder, 'out/x.cif'), 0o444);
    const { status, stderr } = slicewright(generate.slice(1), folder);
    assert.match(stderr, /out\/x\.cif cannot be written: it is read-only.*\[file\/unwritable\]/);
    assert.deepEqual([status, ...state()], [1, ['x.cif'], 'earlier']);
  });
});
