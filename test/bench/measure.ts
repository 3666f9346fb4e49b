import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../support/host';

export const SLICEWRIGHT = [process.execPath, join(ROOT, 'dist/cli.js')];

/** Times a whole process with GNU time: the median of the runs, and the most memory that any took. */
export function measure(command: string[], runs = 1) {
  const all = Array.from({ length: runs }, () => {
    const { stdout, stderr, status } = spawnSync('/usr/bin/time', ['-f', '\n%e %M', ...command], {
      encoding: 'utf8',
      maxBuffer: 1 << 30,
    });
    const [seconds, kilobytes] = stderr.trim().split('\n').at(-1)!.split(' ').map(Number);
    return { seconds, megabytes: Math.round(kilobytes / 1024), stdout, status };
  }).sort((a, b) => a.seconds - b.seconds);
  return { ...all[runs >> 1], megabytes: Math.max(...all.map(({ megabytes }) => megabytes)) };
}

export function geometricMean(values: number[]) {
  return Math.exp(values.reduce((total, value) => total + Math.log(value), 0) / values.length);
}

/** Prints a Markdown table row by row, so that a long run shows its results as they come. */
export function table(...head: string[]) {
  const row = (...entries: (string | number)[]) =>
    console.log(
      `| ${entries.map((entry) => (typeof entry === 'number' ? entry.toLocaleString('en-US') : entry)).join(' | ')} |`,
    );
  console.log();
  row(...head);
  row(...head.map(() => '---'));
  return row;
}

/** The value that this share of them are at or below, to a whole number. */
export function quantile(values: number[], share: number) {
  return Math.round(values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))]);
}
