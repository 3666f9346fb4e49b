import { type Connection, type Diagnostic as ProtocolDiagnostic, DiagnosticSeverity } from 'vscode-languageserver/node';
import type { Diagnostic } from '../model/diagnostic';
import { rangeOf, uriOf } from './convert';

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
      location: { uri: uriOf(one.range.file), range: rangeOf(one.range) },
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
    if (diagnostics.length > 0) this.byOwner.set(owner, diagnostics);
    else this.byOwner.delete(owner);
    for (const file of files)
      void this.connection.sendDiagnostics({ uri: uriOf(file), diagnostics: this.of(file).map(protocolDiagnostic) });
  }

  of(file: string): Diagnostic[] {
    const all = [...this.byOwner.values()].flat().filter((diagnostic) => diagnostic.file === file);
    return [...new Map(all.map((one) => [`${one.line} ${one.column} ${one.code} ${one.message}`, one])).values()];
  }
}
