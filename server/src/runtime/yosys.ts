import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { Refusal } from '../base/diagnostics/diagnostic';
import { LIMITS } from '../base/limits';
import type { Progress } from '../base/progress';
import { grouped } from '../base/wording';
import type { YosysJob, YosysResult } from '../frontend/rtl/yosys';

const POLL_MILLISECONDS = 50;
/** A cancelled job that ends within this time leaves its thread warm for the next. */
const PATIENCE_MILLISECONDS = 1000;
const STACK_MEGABYTES = 64;

const idle: Worker[] = [];
/** Settles once the job that was cancelled last has given up its thread. */
let freed: Promise<unknown> = Promise.resolve();

/** Runs a job in a thread that is started when first needed. `progress` is asked meanwhile, and may cancel it. */
export async function runYosys(assets: string, job: YosysJob, progress: Progress): Promise<YosysResult> {
  await freed;
  progress.report(job.step, 0);
  const worker =
    idle.pop() ?? new Worker(join(assets, 'yosys.js'), { resourceLimits: { stackSizeMb: STACK_MEGABYTES } });
  worker.ref();
  const finished = new Promise<YosysResult>((resolve, reject) => worker.once('message', resolve).once('error', reject));
  const release = (): void => {
    idle.push(worker.removeAllListeners('error'));
    worker.unref();
  };
  const [started, memory] = [performance.now(), process.memoryUsage.rss()];
  const usage = process.cpuUsage();
  // On a busy machine the clock runs on while nothing is done, and in a busy process others do the work.
  const spent = (): number => Math.min(performance.now() - started, process.cpuUsage(usage).user / 1000);
  let poll: NodeJS.Timeout | undefined;
  const stopped = new Promise<never>((_, reject) => {
    poll = setInterval(() => {
      try {
        progress.report(job.step, 0);
        if (job.mayRunAway) refuseIfPastLimits(spent(), process.memoryUsage.rss() - memory);
      } catch (error) {
        reject(error as Error);
      }
    }, POLL_MILLISECONDS);
  });
  worker.postMessage(job);
  try {
    const result = await Promise.race([finished, stopped]);
    release();
    return result;
  } catch (error) {
    const late = new Promise<never>((_, reject) => setTimeout(reject, PATIENCE_MILLISECONDS).unref());
    freed = Promise.race([finished, late]).then(release, () => worker.terminate());
    throw error;
  } finally {
    clearInterval(poll);
  }
}

function refuseIfPastLimits(milliseconds: number, bytes: number): void {
  const { elaborationSeconds, elaborationBytes } = LIMITS;
  const passed =
    milliseconds > 1000 * elaborationSeconds
      ? `${elaborationSeconds} s`
      : bytes > elaborationBytes && `${grouped(elaborationBytes / 1e6)} MB`;
  if (passed)
    throw new Refusal(
      'file/limit',
      `Elaboration was stopped past ${passed}. Look for a loop or a recursion that does not end, or for a huge array.`,
    );
}
