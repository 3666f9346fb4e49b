import { type Connection, type Diagnostic as ProtocolDiagnostic, DiagnosticSeverity } from 'vscode-languageserver/node';
import { groupBy } from '../model/collections';
import type { Diagnostic } from '../model/diagnostic';
import { locationOf, rangeOf, uriOf } from './convert';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

export function protocolDiagnostic(diagnostic: Diagnostic): ProtocolDiagnostic {
  const { severity, code, message, related } = diagnostic;
  return {
    range: rangeOf(diagnostic),
    severity: SEVERITIES[severity],
    source: 'slicewright',
    code,
    message,
    relatedInformation: related?.map((one) => ({
      location: locationOf(one.range),
      message: one.message,
    })),
  };
}

/** Several jobs may speak of one file. This keeps each job's latest word, and publishes their union. */
export class DiagnosticBoard {
  private readonly byOwner = new Map<string, Diagnostic[]>();

  constructor(private readonly connection: Connection) {}

  post(owner: string, diagnostics: Diagnostic[]): void {
    const files = new Set([...(this.byOwner.get(owner) ?? []), ...diagnostics].map(({ file }) => file));
    this.byOwner.delete(owner);
    if (diagnostics.length > 0) this.byOwner.set(owner, diagnostics);
    for (const file of files)
      void this.connection.sendDiagnostics({ uri: uriOf(file), diagnostics: this.of(file).map(protocolDiagnostic) });
  }

  /** Where two jobs give one code at one place, the later to speak is heard. */
  of(file: string): Diagnostic[] {
    const heard = new Map<string, Diagnostic[]>();
    for (const diagnostics of this.byOwner.values()) {
      const own = diagnostics.filter((diagnostic) => diagnostic.file === file);
      for (const [key, group] of groupBy(own, ({ line, column, code }) => `${line} ${column} ${code}`))
        heard.set(key, group);
    }
    return [...heard.values()].flat();
  }
}
