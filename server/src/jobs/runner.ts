import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { DIAGNOSTICS } from '../model/diagnostic-table';
import { wholeFile } from '../model/source';
import { grouped } from '../model/wording';
import type { Job, JobResult, JobUpdate, WorkerMessage } from './messages';

interface Entry {
  key: string;
  job: Job;
  onUpdate?(update: JobUpdate): void;
  settle(result: JobResult | undefined): void;
}

/** A cancelled job that has not stopped by now is deep in one step, and its thread is ended instead. */
const PATIENCE_MILLISECONDS = 2500;

/** Runs jobs one at a time in a worker thread. A newer job under the same key cancels the older. */
export class Runner {
  private worker?: Worker;
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(4));
  private waiting: Entry[] = [];
  private running?: Entry;
  private deadline?: NodeJS.Timeout;

  constructor(
    private readonly script: string,
    private readonly heapMegabytes: number,
  ) {}

  /** Starts the thread ahead of its first job. */
  prepare(): void {
    this.worker ??= this.spawn();
  }

  /** Resolves to nothing if the job is cancelled. A crash comes back as a diagnostic. */
  run(key: string, job: Job, onUpdate?: Entry['onUpdate']): Promise<JobResult | undefined> {
    this.cancel(key);
    return new Promise((settle) => {
      this.waiting.push({ key, job, onUpdate, settle });
      this.startNext();
    });
  }

  cancel(key: string): void {
    for (const entry of this.waiting) if (entry.key === key) entry.settle(undefined);
    this.waiting = this.waiting.filter((entry) => entry.key !== key);
    if (this.running?.key !== key || Atomics.exchange(this.cancelled, 0, 1)) return;
    this.running.settle(undefined);
    this.deadline = setTimeout(() => this.abandonWorker(), PATIENCE_MILLISECONDS);
  }

  /** Its last words must not be taken for those of the next job. */
  private abandonWorker(): void {
    void this.worker?.removeAllListeners('message').removeAllListeners('exit').terminate();
    this.worker = undefined;
    this.finish(undefined);
  }

  async stop(): Promise<void> {
    for (const entry of this.waiting.splice(0)) entry.settle(undefined);
    this.running?.settle(undefined);
    await this.worker?.terminate();
  }

  private startNext(): void {
    if (this.running) return;
    this.running = this.waiting.shift();
    if (!this.running) return;
    Atomics.store(this.cancelled, 0, 0);
    this.prepare();
    this.worker!.postMessage(this.running.job);
  }

  private spawn(): Worker {
    // A short job would spend a quarter of its time collecting, while the young heap grows from nothing again.
    setFlagsFromString('--min-semi-space-size=16');
    const worker = new Worker(this.script, {
      workerData: this.cancelled,
      resourceLimits: { maxOldGenerationSizeMb: this.heapMegabytes },
    });
    let cause = 'it was stopped';
    worker.on('message', (message: WorkerMessage) => {
      if (message.type === 'done') this.finish(message.result);
      else if (message.type === 'cancelled') this.finish(undefined);
      else if (message.type === 'failed') this.fail(message.message);
      else if (!Atomics.load(this.cancelled, 0)) this.running?.onUpdate?.(message);
    });
    worker.on(
      'error',
      (error: NodeJS.ErrnoException) =>
        (cause =
          error.code === 'ERR_WORKER_OUT_OF_MEMORY'
            ? `it needed more than its ${grouped(this.heapMegabytes)} MB of memory (the setting slicewright.memoryLimit)`
            : String(error)),
    );
    worker.on('exit', () => {
      this.worker = undefined;
      this.fail(cause);
    });
    return worker;
  }

  private fail(cause: string): void {
    if (!this.running) return;
    const { file } = this.running.job;
    const code = 'internal/failure';
    const message = `Slicewright could not finish: ${cause}. Save to try again.`;
    this.finish({
      diagnostics: [{ ...wholeFile(file), severity: DIAGNOSTICS[code].severity, code, message }],
    });
  }

  private finish(result: JobResult | undefined): void {
    clearTimeout(this.deadline);
    this.running?.settle(result);
    this.running = undefined;
    this.startNext();
  }
}
