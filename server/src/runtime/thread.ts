import { setFlagsFromString } from 'node:v8';
import { MessageChannel, Worker } from 'node:worker_threads';
import { DIAGNOSTICS } from '../base/diagnostics/table';
import { wholeFile } from '../base/source';
import { grouped } from '../base/wording';
import type { Dismissal, Inquiry, Job, JobResult, JobUpdate, Reply, WorkerData, WorkerMessage } from './messages';

export interface Task {
  key: string;
  job: Job;
  onUpdate?(update: JobUpdate): void;
  /** With nothing, if the job is cancelled. */
  settle(result: JobResult | undefined): void;
}

export interface ThreadOptions {
  script: string;
  heapMegabytes: number;
}

/** A cancelled job that has not stopped by now is deep in one step, and its thread is ended instead. */
const PATIENCE_MILLISECONDS = 2500;

/** One worker thread, from its start to its end. It runs one job at a time, and answers questions meanwhile. */
export class Thread {
  task?: Task;
  hasEnded = false;
  private readonly worker: Worker;
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(4));
  private readonly questions = new MessageChannel();
  /** Replies come in the order of the questions. */
  private readonly askers: ((reply: Reply) => void)[] = [];
  private deadline?: NodeJS.Timeout;

  constructor(
    { script, heapMegabytes }: ThreadOptions,
    private readonly onFree: () => void,
  ) {
    // A short job would spend a quarter of its time collecting, while the young heap grows from nothing again.
    setFlagsFromString('--min-semi-space-size=16');
    const { port1, port2 } = this.questions;
    this.worker = new Worker(script, {
      workerData: { cancelled: this.cancelled, questions: port2 } satisfies WorkerData,
      transferList: [port2],
      stdout: true,
      resourceLimits: { maxOldGenerationSizeMb: heapMegabytes },
    });
    // Standard output may carry the protocol, which a stray line from a library would break.
    this.worker.stdout.on('data', (chunk: Buffer) => process.stderr.write(chunk));
    port1.on('message', (reply: Reply) => this.askers.shift()?.(reply));
    this.worker.on('message', (message: WorkerMessage) => this.hear(message));
    this.worker.on('exit', () => void this.end('it was stopped'));
    this.worker.on('error', (error: NodeJS.ErrnoException) => {
      const shortage = `it needed more than its ${grouped(heapMegabytes)} MB of memory (the setting slicewright.memoryLimit)`;
      void this.end(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? shortage : String(error));
    });
  }

  /** Whether its job is no longer wanted, so that it will soon be free. */
  get isStopping(): boolean {
    return this.task !== undefined && Atomics.load(this.cancelled, 0) === 1;
  }

  start(task: Task): void {
    this.task = task;
    Atomics.store(this.cancelled, 0, 0);
    this.worker.postMessage(task.job);
  }

  ask(inquiry: Inquiry): Promise<Reply> {
    this.questions.port1.postMessage(inquiry);
    return new Promise((resolve) => this.askers.push(resolve));
  }

  forget(file: string): void {
    this.questions.port1.postMessage({ forget: file } satisfies Dismissal);
  }

  cancel(): void {
    if (!this.task || Atomics.exchange(this.cancelled, 0, 1)) return;
    this.task.settle(undefined);
    this.deadline = setTimeout(() => void this.end(), PATIENCE_MILLISECONDS);
  }

  /** Its job fails for the cause, or without one counts as cancelled. */
  async end(cause?: string): Promise<void> {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.questions.port1.close();
    for (const asker of this.askers.splice(0)) asker({});
    if (cause === undefined) this.finish(undefined);
    else this.fail(cause);
    await this.worker.terminate();
  }

  private hear(message: WorkerMessage): void {
    if (message.type === 'done') this.finish(message.result);
    else if (message.type === 'cancelled') this.finish(undefined);
    else if (message.type === 'failed') this.fail(message.message);
    else if (!this.isStopping) this.task?.onUpdate?.(message);
  }

  private fail(cause: string): void {
    const code = 'internal/failure';
    const { severity } = DIAGNOSTICS[code];
    const message = `Slicewright could not finish: ${cause}. Save to try again.`;
    this.finish(this.task && { diagnostics: [{ ...wholeFile(this.task.job.file), severity, code, message }] });
  }

  private finish(result: JobResult | undefined): void {
    clearTimeout(this.deadline);
    this.task?.settle(result);
    this.task = undefined;
    this.onFree();
  }
}
