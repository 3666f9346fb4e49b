import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder, stored } from '../../server/src/runtime/disk-cache';
import { laidOut, lefOf } from '../support/database';
import { CLI, example, scratch } from '../support/host';

describe('the cache on disk', () => {
  it('makes a value once for its texts, and again if the entry is damaged or cannot be kept', () => {
    const folder = scratch();
    let count = 0;
    const ask = (texts, where = folder) => stored(where, texts, () => new Map([['made', ++count]])).get('made');
    assert.deepEqual([ask(['ab', 'c']), ask(['ab', 'c'])], [1, 1]);
    const entry = join(folder, readdirSync(folder)[0]);
    truncateSync(entry, statSync(entry).size - 1);
    assert.deepEqual(
      [ask(['ab', 'c']), ask(['ab', 'c']), ask(['a', 'bc']), ask(['x'], join(entry, 'no'))],
      [2, 2, 3, 4],
    );
  });

  it('keeps its own entries few, and no one else’s file is touched', () => {
    const folder = scratch();
    writeFileSync(join(folder, 'notes.txt'), '');
    for (let k = 0; k < 40; k++) stored(folder, [String(k)], () => k);
    assert.ok(readdirSync(folder).length === 33 && readdirSync(folder).includes('notes.txt'));
    assert.equal(cacheFolder({ SLICEWRIGHT_CACHE: 'off' }), undefined);
  });

  it('gives the layout that reading the library does, and follows a change of it', async () => {
    const [folder, cache] = [scratch(), scratch()];
    const lef = `${'# a large library\n'.repeat(20_000)}${lefOf(await laidOut(example('shifter.v'), { route: false }))}`;
    writeFileSync(join(folder, 'a.v'), example('shifter.v'));
    const layOut = (text) => {
      writeFileSync(join(folder, 'a.lef'), text);
      const env = { ...process.env, SLICEWRIGHT_CACHE: cache };
      spawnSync(process.execPath, [CLI, 'layout', 'a.v', '--lef', 'a.lef', '-o', 'a.def'], { cwd: folder, env });
      return readFileSync(join(folder, 'a.def'), 'utf8');
    };
    const first = layOut(lef);
    const { ino } = statSync(join(cache, readdirSync(cache)[0]));
    assert.equal(layOut(lef), first);
    assert.deepEqual(
      readdirSync(cache).map((name) => statSync(join(cache, name)).ino),
      [ino],
    );
    assert.ok(layOut(lef.replaceAll('metal2', 'metalB')).includes('metalB'));
  });
});
