import { type Diagnostic, DiagnosticSeverity, type Event, type ExtensionContext, languages, type Uri } from 'vscode';

type Publish = (uri: Uri, diagnostics: Diagnostic[]) => void;

/** What any Verilog compiler or linter finds too, and what the JSON schema does. */
const COMMON =
  /^(verilog\/(syntax|directive)|netlist\/(?!unknown-cell)|rtl\/(error|warning|missing-module|latch|loop)|settings\/|rules\/|project\/invalid|sdc\/invalid)/;

/** Holds back a common diagnostic for as long as another extension has one as severe on the same line. */
export function withoutDoubles(
  context: ExtensionContext,
  onServerChange: Event<boolean>,
): (uri: Uri, diagnostics: Diagnostic[], next: Publish) => void {
  const files = new Map<string, { all: Diagnostic[]; shown?: string; publish: Publish }>();
  const update = (uri: Uri): void => {
    const file = files.get(uri.toString());
    if (!file) return;
    const others = languages.getDiagnostics(uri).filter(({ source }) => source !== 'slicewright');
    const isDoubled = ({ code, range, severity }: Diagnostic): boolean =>
      COMMON.test(String(code)) &&
      others.some(
        (other) =>
          other.range.start.line === range.start.line &&
          other.severity <= Math.min(severity, DiagnosticSeverity.Warning),
      );
    const doubled = file.all.map(isDoubled);
    // Publishing is itself a change of diagnostics.
    if (file.shown === doubled.join()) return;
    file.shown = doubled.join();
    file.publish(
      uri,
      file.all.filter((_, k) => !doubled[k]),
    );
  };
  context.subscriptions.push(
    languages.onDidChangeDiagnostics(({ uris }) => uris.forEach(update)),
    onServerChange((isRunning) => isRunning || files.clear()),
  );
  return (uri, all, publish) => {
    files.set(uri.toString(), { all, publish });
    update(uri);
    if (all.length === 0) files.delete(uri.toString());
  };
}
