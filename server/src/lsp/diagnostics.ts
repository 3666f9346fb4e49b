import {
  type ClientCapabilities,
  type Connection,
  type Diagnostic as ProtocolDiagnostic,
  DiagnosticSeverity,
} from 'vscode-languageserver/node';
import { groupBy } from '../base/collections';
import type { Diagnostic } from '../base/diagnostics/diagnostic';
import { rangeOf } from './convert';
import type { Documents } from './documents';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

/** Several jobs may speak of one file. This keeps each job's latest word, and publishes their union. */
export class DiagnosticBoard {
  private readonly byOwner = new Map<string, Diagnostic[]>();

  constructor(
    private readonly connection: Connection,
    private readonly capabilities: ClientCapabilities,
    private readonly documents: Documents,
  ) {}

  /** What a job says of the present text. The `inspected` file is spoken of even if there is nothing to say. */
  post(owner: string, diagnostics: Diagnostic[], inspected?: string): void {
    const files = this.replace(owner, diagnostics);
    if (inspected) files.add(inspected);
    for (const file of files) this.publish(file, this.documents.get(file)?.version);
  }

  /** What is left may be about earlier text, so it goes without a version. */
  withdraw(owner: string): void {
    for (const file of this.replace(owner, [])) this.publish(file);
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

  asPublished(diagnostic: Diagnostic): ProtocolDiagnostic {
    const { severity, code, message, related } = diagnostic;
    const shown = this.capabilities.textDocument?.publishDiagnostics?.relatedInformation ? related : undefined;
    return {
      range: rangeOf(diagnostic),
      severity: SEVERITIES[severity],
      source: 'slicewright',
      code,
      message,
      relatedInformation: shown?.map(({ range, message }) => ({ location: this.documents.locationOf(range), message })),
    };
  }

  /** Returns the files that this concerns. */
  private replace(owner: string, diagnostics: Diagnostic[]): Set<string> {
    const files = new Set([...(this.byOwner.get(owner) ?? []), ...diagnostics].map(({ file }) => file));
    this.byOwner.delete(owner);
    if (diagnostics.length > 0) this.byOwner.set(owner, diagnostics);
    return files;
  }

  private publish(file: string, version?: number): void {
    void this.connection.sendDiagnostics({
      uri: this.documents.uriOf(file),
      version: this.capabilities.textDocument?.publishDiagnostics?.versionSupport ? version : undefined,
      diagnostics: this.of(file).map((diagnostic) => this.asPublished(diagnostic)),
    });
  }
}
