import type { Editor } from '../language/editor';
import { asPublished } from './diagnostics';
import { LAYOUT_UPDATE } from './protocol';
import type { Client } from './session';

/** Passes on what the language service says unasked. */
export function editorOf(client: Client): Editor {
  const { connection, capabilities, documents } = client;
  const takesVersions = capabilities.textDocument?.publishDiagnostics?.versionSupport;
  return {
    showDiagnostics: (file, diagnostics, isCurrent) =>
      void connection.sendDiagnostics({
        uri: documents.uriOf(file),
        version: isCurrent && takesVersions ? documents.get(file)?.version : undefined,
        diagnostics: diagnostics.map((diagnostic) => asPublished(client, diagnostic)),
      }),
    updatePanel: (update) => void connection.sendNotification(LAYOUT_UPDATE, update),
    showProgress: (onCancel) =>
      connection.window.createWorkDoneProgress().then(
        (reporter) => {
          reporter.begin('Slicewright', undefined, undefined, true);
          reporter.token.onCancellationRequested(onCancel);
          return reporter;
        },
        () => undefined,
      ),
  };
}
