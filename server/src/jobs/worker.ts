import { parentPort, workerData } from 'node:worker_threads';
import { Cancelled, type Progress } from '../model/progress';
import type { Scene } from '../model/scene';
import { answer } from './guides/guide';
import { Shelf } from './guides/shelf';
import { diskHost } from './host';
import { inspect } from './inspect';
import type { Job, JobResult, WorkerMessage } from './messages';
import { writeOutputs } from './outputs';
import { loadTool } from './tools';
import { workspaceModules } from './workspace-modules';

/** Shared with the server, which sets it while this thread is too busy to read a message. */
const cancelled = workerData as Int32Array;
const PROGRESS_MILLISECONDS = 100;
const shelf = new Shelf();

const send = (message: WorkerMessage): void => parentPort?.postMessage(message);

let reported = 0;
const progress: Progress = {
  report(step, fraction) {
    if (Atomics.load(cancelled, 0)) throw new Cancelled();
    if (performance.now() - reported < PROGRESS_MILLISECONDS) return;
    reported = performance.now();
    send({ type: 'progress', step, fraction });
  },
};

async function run(job: Job): Promise<JobResult> {
  const { file } = job;
  if (job.kind === 'forget') {
    shelf.forget(file);
    return {};
  }
  if (job.kind === 'ask') {
    const guides = shelf.guides(file);
    return { answers: guides && answer(guides, job.question) };
  }
  const host = diskHost({ assets: __dirname, ...job.access });
  if (job.kind === 'modules') return { answers: workspaceModules(job.folders, host) };
  if (job.kind === 'inspect') {
    const findings = await inspect({ files: [file], overrides: {} }, { host, progress });
    shelf.keep(file, findings);
    return { diagnostics: findings.diagnostics.sorted(), inputs: findings.inputs };
  }

  const { target, purpose } = job;
  const preview = (scenes: Scene[]): void => send({ type: 'preview', scenes: JSON.stringify(scenes) });
  const context = { host, progress, preview: purpose === 'show' ? preview : undefined };
  const outcome = await (
    await loadTool(target.tool)
  ).run({ files: [file], overrides: target.overrides ?? {} }, context);
  const { diagnostics, inputs, product } = outcome;
  const result: JobResult = { inputs, defaultOutput: product?.defaultOutput };
  if (typeof purpose === 'object') result.written = writeOutputs(purpose.outputs, outcome);
  else if (purpose === 'figures') result.figures = product?.scenes()[0].figures;
  else Object.assign(result, { hovers: product?.hovers?.(), remarks: product?.remarks?.() });
  if (purpose === 'show' && product) result.scenes = JSON.stringify(product.scenes());
  return { ...result, diagnostics: diagnostics.sorted() };
}

parentPort?.on('message', (job: Job) => {
  run(job).then(
    (result) => send({ type: 'done', result }),
    (error: unknown) =>
      send(error instanceof Cancelled ? { type: 'cancelled' } : { type: 'failed', message: String(error) }),
  );
});
