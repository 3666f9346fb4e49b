import type { Inquiry, Job, JobResult, Reply } from './messages';
import { type Task, Thread, type ThreadOptions } from './thread';

/** How long further threads are kept once there is no work, so that the next save finds them warm. */
const SPARE_MILLISECONDS = 60_000;
/** One for the keyboard and one for a run, both with their libraries read. */
const LASTING_THREADS = 2;

const isRun = (task?: Task): boolean => task?.job.kind === 'run';

/**
 * Runs jobs in worker threads, which it starts as they are needed. A newer job under the same key cancels the older.
 *
 * An analysis is too large to send, so jobs go to it: a file's home is the thread that last inspected it, and takes its
 * questions and the runs that build on its analysis. While a run holds the home, the next inspection makes another.
 */
export class Runner {
  private threads: Thread[] = [];
  private readonly homes = new Map<string, Thread>();
  private waiting: Task[] = [];
  private trimming?: NodeJS.Timeout;
  private isStopped = false;

  /** Beside the runs there is room for one other job, so that the keyboard never waits for a run. */
  constructor(
    private readonly options: ThreadOptions,
    private readonly mostRuns = 1,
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

  /** Asks the file's home about what it has inspected, without waiting for its job to end. */
  async ask(inquiry: Inquiry): Promise<Reply> {
    const home = this.homes.get(inquiry.file);
    return home && !home.hasEnded ? home.ask(inquiry) : {};
  }

  /** Has the threads drop what they keep of the file. */
  forget(file: string): void {
    this.homes.delete(file);
    for (const thread of this.threads) thread.forget(file);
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
    if (this.isStopped) return;
    this.threads = this.threads.filter(({ hasEnded }) => !hasEnded);
    for (const [file, home] of this.homes) if (home.hasEnded) this.homes.delete(file);
    this.waiting = this.waiting.filter((task) => {
      const { job } = task;
      const thread = job.kind === 'run' ? this.threadForRun(job.analysedFor) : this.threadForKeyboard(job.file);
      if (thread) this.start(thread, task);
      return !thread;
    });
    // The next edit should not wait for a thread to start.
    if (this.threads.length > 0 && this.threads.every(({ task }) => isRun(task))) this.addThread();
    clearTimeout(this.trimming);
    if (this.threads.length > LASTING_THREADS)
      this.trimming = setTimeout(() => this.endSpares(), SPARE_MILLISECONDS).unref();
  }

  private start(thread: Thread, task: Task): void {
    const { kind, file } = task.job;
    const settle = (result: JobResult | undefined): void => {
      if (kind === 'inspect' && result && !thread.isStopping) this.moveHome(file, thread);
      task.settle(result);
    };
    thread.start({ ...task, settle });
  }

  private moveHome(file: string, thread: Thread): void {
    for (const other of this.threads) if (other !== thread) other.forget(file);
    this.homes.set(file, thread);
  }

  /** These jobs take turns, and keep to as few threads as they can. */
  private threadForKeyboard(file: string): Thread | undefined {
    if (this.threads.some(({ task }) => task && !isRun(task))) return undefined;
    const free = this.threads.filter(({ task }) => !task);
    const home = free.find((thread) => thread === this.homes.get(file));
    return home ?? free.find((thread) => this.isHome(thread)) ?? free.at(0) ?? this.addThread();
  }

  private threadForRun(analysedFor?: string): Thread | undefined {
    const running = this.threads.filter(({ task }) => isRun(task));
    if (running.length >= this.mostRuns) return undefined;
    const home = analysedFor === undefined ? undefined : this.homes.get(analysedFor);
    // Only another run could hold it for longer than a new analysis would take.
    if (home && (!isRun(home.task) || home.isStopping)) return home.task ? undefined : home;
    // A thread that is about to be free is warm, and worth waiting for.
    if (running.some((thread) => thread.isStopping && !this.isHome(thread))) return undefined;
    // A home is left to its questions where that can be done: a solver answers none.
    const free = this.threads.filter(({ task }) => !task);
    const spare = free.find((thread) => !this.isHome(thread));
    if (spare) return spare;
    return this.threads.length <= this.mostRuns ? this.addThread() : free.at(-1);
  }

  private isHome(thread: Thread): boolean {
    return [...this.homes.values()].includes(thread);
  }

  private addThread(): Thread {
    const thread = new Thread(this.options, () => this.startWaiting());
    this.threads.push(thread);
    return thread;
  }

  private endSpares(): void {
    for (const thread of this.threads.slice(LASTING_THREADS))
      if (!thread.task && !this.isHome(thread)) void thread.end();
  }
}
