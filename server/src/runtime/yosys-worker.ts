/** The thread that Yosys runs in, so that it can be ended. It stays compiled between jobs. */
import { parentPort } from 'node:worker_threads';
import { Exit, runYosys, type Tree } from '@yowasp/yosys';
import type { YosysJob, YosysResult } from '../frontend/rtl/yosys';

const SCRIPT = 'script.ys';
/** A `$display` in a long loop could print without end. The last of the log holds the error. */
const MOST_LOG_BYTES = 8_000_000;

async function run({ script, files }: YosysJob): Promise<YosysResult> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const hear = (bytes: Uint8Array | null): void => {
    if (!bytes) return;
    size += chunks[chunks.push(bytes.slice()) - 1].length;
    if (size > MOST_LOG_BYTES)
      for (const dropped of chunks.splice(chunks.length >> 2, chunks.length >> 1)) size -= dropped.length;
  };
  let [tree, failed] = [{} as Tree | undefined, true];
  try {
    const given = { ...files, [SCRIPT]: script.join('\n') };
    tree = await runYosys(['-Q', '-T', '-s', SCRIPT], given, { stdout: hear, stderr: hear, decodeASCII: false });
    failed = false;
  } catch (error) {
    // A trap, as when its stack or its memory runs out, ends this run alone.
    if (!(error instanceof Exit)) hear(Buffer.from(`\nERROR: Yosys stopped (${String(error)}).\n`));
  }
  const written = Object.entries(tree ?? {}).filter(([name, data]) => !(name in files) && data instanceof Uint8Array);
  return { log: Buffer.concat(chunks).toString(), files: Object.fromEntries(written) as YosysResult['files'], failed };
}

parentPort!.on('message', (job: YosysJob) => void run(job).then((result) => parentPort!.postMessage(result)));
