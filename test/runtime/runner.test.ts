import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Runner } from '../../server/src/runtime/runner';
import { scratch } from '../support/host';

const WORKER = `const { parentPort, workerData, threadId } = require('node:worker_threads');
  parentPort.on('message', ({ file }) => {
    if (file === 'die') process.exit(1);
    while (file === 'stuck');
    while (file === 'long' && !Atomics.load(workerData.cancelled, 0));
    parentPort.postMessage({ type: 'done', result: { diagnostics: [], threadId } });
  });`;

describe('the runner of jobs', () => {
  let runner: Runner;
  const start = (threads) => {
    const script = join(scratch(), 'worker.js');
    writeFileSync(script, WORKER);
    runner = new Runner({ script, heapMegabytes: 64 }, threads);
  };
  const run = (file, key = 'key', more = {}) => runner.run(key, { kind: 'run', file, ...more });
  const inspect = async (file) => (await run(file, file, { kind: 'inspect' })).threadId;
  const codes = async (file) => (await run(file))?.diagnostics.map(({ code }) => code);
  afterEach(() => runner.stop());

  it('turns a dead worker into one message, ends a stuck one, and goes on with a new one', async () => {
    start(1);
    assert.deepEqual([await codes('die'), await codes('live')], [['internal/failure'], []]);
    await inspect('a.v');
    const stuck = run('stuck', 'key', { analysedFor: 'a.v' });
    const unanswered = runner.ask({ file: 'a.v', question: { topic: 'folds', about: [''] } });
    assert.deepEqual(await Promise.all([stuck, unanswered, codes('live')]), [undefined, {}, []]);
  });

  it('starts a thread beside a long job, but waits for the thread of a cancelled one', async () => {
    start(3);
    const first = (await run('short')).threadId;
    void run('long');
    assert.equal((await run('short')).threadId, first);
    void run('long');
    assert.notEqual((await run('short', 'other')).threadId, first);
  });

  it('sends a run to its analysis, and the next inspection to another thread', async () => {
    start(3);
    const home = await inspect('a.v');
    assert.notEqual((await run('short')).threadId, home);
    assert.equal((await run('short', 'key', { analysedFor: 'a.v' })).threadId, home);
    void run('long', 'key', { analysedFor: 'a.v' });
    const next = await inspect('a.v');
    assert.notEqual(next, home);
    assert.equal((await run('short', 'key', { analysedFor: 'a.v' })).threadId, next);
  });

  it('inspects while the most runs are under way and another waits', async () => {
    start(2);
    const ended = [];
    for (const key of ['one', 'two']) void run('long', key);
    const third = run('short', 'three').then(() => ended.push('run'));
    ended.push((await inspect('a.v')) && 'inspection');
    runner.cancel('one');
    await third;
    assert.deepEqual(ended, ['inspection', 'run']);
  });
});
