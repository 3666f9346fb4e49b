import { LIMITS } from '../limits';
import type { SourceRange } from '../source';
import type { Severity } from './codes/entry';
import { type Code, DIAGNOSTICS } from './table';

export interface Fix {
  title: string;
  edits: { range: SourceRange; text: string }[];
}

export interface Details {
  severity?: Severity;
  related?: { range: SourceRange; message: string }[];
  fix?: Fix;
}

export interface Diagnostic extends SourceRange, Details {
  severity: Severity;
  code: Code;
  message: string;
}

const LEFT_OUT = ' Further diagnostics of this kind are left out.';

/** Collects diagnostics. A line that is instantiated many times speaks once, and no code floods the list. */
export class Diagnostics {
  readonly all: Diagnostic[] = [];
  private readonly seen = new Set<string>();
  private readonly counts = new Map<string, number>();

  add(code: Code, range: SourceRange, message: string, details: Details = {}): void {
    const severity = details.severity ?? DIAGNOSTICS[code].severity;
    const kind = `${code} ${severity}`;
    const count = this.counts.get(kind) ?? 0;
    // One that was the last of its kind in another list says so already.
    const text = message.endsWith(LEFT_OUT) ? message.slice(0, -LEFT_OUT.length) : message;
    const key = `${code} ${range.file} ${range.line} ${range.column} ${text}`;
    if (count > LIMITS.diagnosticsPerCode || this.seen.has(key)) return;
    this.seen.add(key);
    this.counts.set(kind, count + 1);
    this.all.push({
      ...range,
      ...details,
      severity,
      code,
      message: count === LIMITS.diagnosticsPerCode ? text + LEFT_OUT : message,
    });
  }

  /** Whether more of this code would be left out, so that what is dear to put into words can be spared. */
  isFull(code: Code): boolean {
    return (this.counts.get(`${code} ${DIAGNOSTICS[code].severity}`) ?? 0) > LIMITS.diagnosticsPerCode;
  }

  addAll(diagnostics: Diagnostic[]): void {
    for (const diagnostic of diagnostics) this.add(diagnostic.code, diagnostic, diagnostic.message, diagnostic);
  }

  get hasErrors(): boolean {
    return this.all.some(({ severity }) => severity === 'error');
  }

  /** In the order of the files and their lines. */
  sorted(): Diagnostic[] {
    const files = [...new Set(this.all.map(({ file }) => file))];
    return this.all.toSorted(
      (a, b) => files.indexOf(a.file) - files.indexOf(b.file) || a.line - b.line || a.column - b.column,
    );
  }
}

/** Thrown by an engine that cannot go on; the job turns it into a diagnostic on the design. */
export class Refusal extends Error {
  constructor(
    readonly code: Code,
    message: string,
    /** Where the fault lies, if the engine knows that better than the job. */
    readonly range?: SourceRange,
  ) {
    super(message);
  }
}

/** Runs a step that may refuse, and reports the refusal at `range`. */
export function attempt<T>(diagnostics: Diagnostics, range: SourceRange, step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    diagnostics.add(error.code, error.range ?? range, error.message);
    return undefined;
  }
}
