import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Threads } from '../base/threads';

/** Past this many, the first thread's share of the work is all that is left to wait for. */
const MOST_BY_DEFAULT = 8;

/** They are started when first needed, and wait for the next job without keeping the process alive. */
const workers: (Worker | undefined)[] = [];

/** `assets` is the folder of the bundles. By default there is a thread for each core. */
export function routeThreads(assets: string, count = Math.min(MOST_BY_DEFAULT, availableParallelism())): Threads {
  const start = (k: number): Worker => {
    const worker = new Worker(join(assets, 'router.js'));
    // The first thread does whatever another has not.
    worker.on('error', () => (workers[k] = undefined));
    worker.unref();
    return worker;
  };
  return {
    count,
    lend(work) {
      for (let k = 0; k < count - 1; k++) (workers[k] ??= start(k)).postMessage(work);
    },
  };
}
