import type { Diagnostic } from '../base/diagnostics/diagnostic';
import type { Progress } from '../base/progress';

/** Control characters in a user's names would otherwise act on the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\ufffd');
}

export function printDiagnostics(diagnostics: Diagnostic[]): void {
  const lines = diagnostics.map(
    ({ file, line, column, severity, message, code }) =>
      `${file}:${line}:${column}: ${severity}: ${message} [${code}]\n`,
  );
  process.stderr.write(printable(lines.join('')));
}

/** One line that is written over, and only where a person is watching. */
export function terminalProgress(): Progress & { clear(): void } {
  let shown = '';
  const show = (text: string): void => {
    if (process.stderr.isTTY && text !== shown) process.stderr.write(`\r\x1b[K${(shown = text)}`);
  };
  return { report: (step, fraction) => show(`${step} ${Math.round(100 * fraction)}%`), clear: () => show('') };
}
