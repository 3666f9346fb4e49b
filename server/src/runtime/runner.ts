import type { Inquiry, Job, JobResult, Reply } from './messages';
import { type Task, Thread, type ThreadOptions } from './thread';

/** How long further threads are kept once there is no work, so that the next save finds them warm. */
const SPARE_MILLISECONDS = 60_000;

/** Runs jobs in worker threads, which it starts as they are needed. A newer job under the same key cancels the older. */
export class Runner {
  private threads: Thread[] = [];
  private waiting: Task[] = [];
  private trimming?: NodeJS.Timeout;
  private isStopped = false;

  constructor(
    private readonly options: ThreadOptions,
    private readonly mostThreads = 1,
  ) {}

  /** Starts a thread ahead of its first job. */
  prepare(): void {
    if (this.threads.length === 0) this.addThread();
  }

  /** Resolves to nothing if the job is cancelled. A crash comes back as a diagnostic. */
  run(key: string, job: Job, onUpdate?: Task['onUpdate']): Promise<JobResult | undefined> {
    if (this.isStopped) return Promise.resolve(undefined);
    this.cancel(key);
    return new Promise((settle) => {
      this.waiting.push({ key, job, onUpdate, settle });
      this.startWaiting();
    });
  }

  /** Asks the first thread about what it has inspected, without waiting for its job to end. */
  async ask(inquiry: Inquiry): Promise<Reply> {
    return this.threads.at(0)?.ask(inquiry) ?? {};
  }

  cancel(key: string): void {
    for (const task of this.waiting) if (task.key === key) task.settle(undefined);
    this.waiting = this.waiting.filter((task) => task.key !== key);
    for (const thread of this.threads) if (thread.task?.key === key) thread.cancel();
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    for (const task of this.waiting.splice(0)) task.settle(undefined);
    await Promise.all(this.threads.map((thread) => thread.end()));
  }

  private startWaiting(): void {
    this.threads = this.threads.filter(({ hasEnded }) => !hasEnded);
    while (this.waiting.length > 0) {
      // A thread that is about to be free is warm, and worth waiting for.
      const mayGrow = this.threads.length < this.mostThreads && !this.threads.some(({ isStopping }) => isStopping);
      const thread = this.threads.find(({ task }) => !task) ?? (mayGrow ? this.addThread() : undefined);
      if (!thread) break;
      thread.start(this.waiting.shift()!);
    }
    clearTimeout(this.trimming);
    if (this.threads.length > 1) this.trimming = setTimeout(() => this.endSpares(), SPARE_MILLISECONDS).unref();
  }

  private addThread(): Thread {
    const thread = new Thread(this.options, () => this.startWaiting());
    this.threads.push(thread);
    return thread;
  }

  private endSpares(): void {
    for (const thread of this.threads.slice(1)) if (!thread.task) void thread.end();
  }
}
