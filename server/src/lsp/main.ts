import { join } from 'node:path';
import { createConnection, ProposedFeatures, type ServerCapabilities, TextDocuments } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Access } from '../jobs/messages';
import { Runner } from '../jobs/runner';
import { pathOf } from './convert';
import { Designs } from './designs';
import { DiagnosticBoard } from './diagnostics';
import { serveCodeActions } from './features/code-actions';
import { serveCodeLenses } from './features/code-lens';
import { serveCompletion } from './features/completion';
import { serveFolding } from './features/folding';
import { serveHovers } from './features/hover';
import { serveInlayHints } from './features/inlay-hints';
import { serveNavigation } from './features/navigation';
import { servePanels } from './features/panels';
import { serveRename } from './features/rename';
import { serveSignatureHelp } from './features/signature-help';
import { serveSymbols } from './features/symbols';
import { Layouts } from './layouts';
import { DEFAULT_OPTIONS, type ServerOptions } from './protocol';
import type { Session } from './session';
import { synchronise } from './synchronise';

const FEATURES = [
  serveCodeActions,
  serveCodeLenses,
  serveCompletion,
  serveFolding,
  serveHovers,
  serveInlayHints,
  serveNavigation,
  servePanels,
  serveRename,
  serveSignatureHelp,
  serveSymbols,
];

const connection = createConnection(ProposedFeatures.all);
const documents = new TextDocuments(TextDocument);

connection.onInitialize(({ capabilities, initializationOptions, workspaceFolders, rootUri }) => {
  const options = { ...DEFAULT_OPTIONS, ...(initializationOptions as Partial<ServerOptions> | undefined) };
  const folders = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(pathOf);
  const access = (): Access => ({
    overlays: Object.fromEntries(documents.all().map((document) => [pathOf(document.uri), document.getText()])),
    confinement: options.confinement,
  });
  // Two workers, so that diagnostics and hovers follow the keyboard while a layout runs.
  const [inspector, builder] = [0, 1].map(() => new Runner(join(__dirname, 'worker.js'), options.memoryLimit));
  inspector.prepare();
  const board = new DiagnosticBoard(connection);
  const designs = new Designs(access, inspector, board);
  const layouts = new Layouts(connection, access, builder, board);
  const session: Session = { connection, capabilities, options, folders, designs, layouts, board };
  connection.onShutdown(async () => void (await Promise.all([inspector.stop(), builder.stop()])));
  const offered = [synchronise(session, documents), ...FEATURES.map((serve) => serve(session))];
  return { serverInfo: { name: 'slicewright' }, capabilities: Object.assign({}, ...offered) as ServerCapabilities };
});

documents.listen(connection);
connection.listen();
