import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { Cancelled, type Progress } from '../base/progress';
import type { Dismissal, Inquiry, Job, JobResult, Reply, WorkerData, WorkerMessage } from './messages';

const PROGRESS_MILLISECONDS = 100;
const LISTENING_MILLISECONDS = 5;

/** What a job in a worker has of the thread that waits for it. */
export interface Caller {
  progress: Progress;
  preview(scenes: string): void;
}

/** The worker's end of a `Thread`: runs each job that comes, and answers questions between and during them. */
export function serve<Question>(
  run: (job: Job, caller: Caller) => Promise<JobResult>,
  answer: (inquiry: Inquiry<Question>) => unknown[] | undefined,
  forget: (file: string) => void,
): void {
  const { cancelled, questions } = workerData as WorkerData;
  const send = (message: WorkerMessage): void => parentPort?.postMessage(message);
  const reply = (inquiry: Inquiry<Question> | Dismissal): void => {
    if ('forget' in inquiry) return forget(inquiry.forget);
    try {
      questions.postMessage({ answers: answer(inquiry) } satisfies Reply);
    } catch (error) {
      questions.postMessage({ failure: String(error) } satisfies Reply);
    }
  };

  let [reported, listened] = [0, 0];
  /** A job keeps the thread from its messages, so this is also where questions are answered meanwhile. */
  const progress: Progress = {
    report(step, fraction) {
      if (Atomics.load(cancelled, 0)) throw new Cancelled();
      const now = performance.now();
      if (now - listened < LISTENING_MILLISECONDS) return;
      listened = now;
      for (let next; (next = receiveMessageOnPort(questions));) reply(next.message as Inquiry<Question> | Dismissal);
      if (now - reported < PROGRESS_MILLISECONDS) return;
      reported = now;
      send({ type: 'progress', step, fraction });
    },
  };

  const caller: Caller = { progress, preview: (scenes) => send({ type: 'preview', scenes }) };

  questions.on('message', reply);
  parentPort?.on('message', (job: Job) => {
    run(job, caller).then(
      (result) => send({ type: 'done', result }),
      (error: Error) => {
        // A WebAssembly module is of no use after a trap, so the thread must go.
        if (error.name === 'RuntimeError') throw error;
        send(error instanceof Cancelled ? { type: 'cancelled' } : { type: 'failed', message: String(error) });
      },
    );
  });
}
