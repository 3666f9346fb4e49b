import { parentPort, workerData } from 'node:worker_threads';
import { Cancelled, type Progress } from '../model/progress';
import { diskHost } from './host';
import { inspect } from './inspect';
import type { Job, JobResult, WorkerMessage } from './messages';
import { outlineOf } from './outline';
import { writeOutputs } from './outputs';
import { loadTool } from './tools';

/** Shared with the server, which sets it while this thread is too busy to read a message. */
const cancelled = workerData as Int32Array;
const PROGRESS_MILLISECONDS = 100;

const send = (message: WorkerMessage): void => parentPort?.postMessage(message);

async function run({ kind, file, overlays, outputs }: Job): Promise<JobResult> {
  let reported = 0;
  const progress: Progress = {
    report(step, fraction) {
      if (Atomics.load(cancelled, 0)) throw new Cancelled();
      if (performance.now() - reported < PROGRESS_MILLISECONDS) return;
      reported = performance.now();
      send({ type: 'progress', step, fraction });
    },
  };
  const host = diskHost({ assets: __dirname, overlays });
  const request = { files: [file], overrides: {} };
  if (kind === 'analyse') {
    const { diagnostics, inputs, analysis } = await inspect(request, { host, progress });
    return { diagnostics: diagnostics.sorted(), inputs, outline: analysis?.design && outlineOf(analysis.design) };
  }
  const outcome = await (
    await loadTool('layout')
  ).run(request, { host, progress, preview: outputs ? undefined : ([scene]) => send({ type: 'placed', scene }) });
  const written = outputs && writeOutputs(outputs, outcome);
  const { diagnostics, inputs, product } = outcome;
  return { diagnostics: diagnostics.sorted(), inputs, scene: outputs ? undefined : product?.scenes()[0], written };
}

parentPort?.on('message', (job: Job) => {
  run(job).then(
    (result) => send({ type: 'done', result }),
    (error: unknown) =>
      send(error instanceof Cancelled ? { type: 'cancelled' } : { type: 'failed', message: String(error) }),
  );
});
