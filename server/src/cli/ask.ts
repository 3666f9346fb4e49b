import { readSync } from 'node:fs';
import { isatty } from 'node:tty';
import { printable } from './terminal';

const NEWLINE = 10;
const LONGEST_LINE = 1 << 20;

/** The next line of standard input, or nothing at its end. The prompt is shown only to someone who is typing. */
export function askOnTerminal(prompt: string): string | undefined {
  if (isatty(0)) process.stderr.write(`\r\x1b[K${printable(prompt)}`);
  const line: number[] = [];
  let byte = nextByte();
  for (; byte !== undefined && byte !== NEWLINE && line.length < LONGEST_LINE; byte = nextByte()) line.push(byte);
  return byte === undefined && line.length === 0 ? undefined : Buffer.from(line).toString();
}

function nextByte(): number | undefined {
  const buffer = Buffer.alloc(1);
  for (;;) {
    try {
      return readSync(0, buffer) === 1 ? buffer[0] : undefined;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return undefined;
      // The input does not block and is not there yet.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }
  }
}
