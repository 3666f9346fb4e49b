import { type Diagnostic as ProtocolDiagnostic, DiagnosticSeverity } from 'vscode-languageserver/node';
import type { Diagnostic } from '../base/diagnostics/diagnostic';
import { rangeOf } from './convert';
import type { Client } from './session';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

export function asPublished({ capabilities, documents }: Client, diagnostic: Diagnostic): ProtocolDiagnostic {
  const { severity, code, message, related } = diagnostic;
  const shown = capabilities.textDocument?.publishDiagnostics?.relatedInformation ? related : undefined;
  return {
    range: rangeOf(diagnostic),
    severity: SEVERITIES[severity],
    source: 'slicewright',
    code,
    message,
    relatedInformation: shown?.map(({ range, message }) => ({ location: documents.locationOf(range), message })),
  };
}
