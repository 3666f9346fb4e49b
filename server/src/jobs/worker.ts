import { parentPort, workerData } from 'node:worker_threads';
import { Cancelled, type Progress } from '../model/progress';
import { analyse } from './analyse';
import { check } from './check';
import { kindOf } from './file-kind';
import { diskHost } from './host';
import { layOut } from './layout';
import { layoutScene } from './layout-scene';
import type { Job, JobResult, WorkerMessage } from './messages';
import { outlineOf } from './outline';
import { writeOutputs } from './outputs';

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
  if ((kindOf(file) ?? 'verilog') !== 'verilog')
    return { diagnostics: (await check(request, host, progress)).diagnostics, inputs: [file] };

  const analysis = await analyse(request, host, progress);
  const { design, inputs, diagnostics } = analysis;
  if (kind === 'analyse' || !design)
    return { diagnostics: diagnostics.sorted(), inputs, outline: design && outlineOf(design) };
  const result = layOut(
    analysis,
    progress,
    (placed) => outputs || send({ type: 'placed', scene: layoutScene(design, placed) }),
  );
  const written = result && outputs && writeOutputs(outputs, result, analysis, host);
  return {
    diagnostics: diagnostics.sorted(),
    inputs,
    scene: result && !outputs ? layoutScene(design, result) : undefined,
    written,
  };
}

parentPort?.on('message', (job: Job) => {
  run(job).then(
    (result) => send({ type: 'done', result }),
    (error: unknown) =>
      send(error instanceof Cancelled ? { type: 'cancelled' } : { type: 'failed', message: String(error) }),
  );
});
