import { join } from 'node:path';
import { PositionEncodingKind, type ServerCapabilities } from 'vscode-languageserver/node';
import type { Access } from '../runtime/messages';
import { Runner } from '../runtime/runner';
import { Designs } from './designs';
import { DiagnosticBoard } from './diagnostics';
import { Documents } from './documents';
import { serveCodeActions } from './features/code-actions';
import { serveCodeLenses } from './features/code-lens';
import { serveCommands } from './features/commands';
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
import { orderlyConnection } from './lifecycle';
import { followSettings, optionsFrom } from './options';
import { Runs } from './runs';
import type { Session } from './session';
import { synchronise } from './synchronise';

const FEATURES = [
  synchronise,
  followSettings,
  serveCodeActions,
  serveCodeLenses,
  serveCommands,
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

/** Each may take the whole memory limit, so they are few. */
const MOST_BUILDERS = 3;

const connection = orderlyConnection();

connection.onInitialize(({ capabilities, initializationOptions, workspaceFolders, rootUri }) => {
  const options = optionsFrom(initializationOptions);
  const folders = workspaceFolders ?? (rootUri ? [{ uri: rootUri }] : []);
  const documents = new Documents(capabilities);
  const access = (): Access => ({ overlays: documents.texts(), confinement: options.confinement });
  // They are apart, so that diagnostics and hovers follow the keyboard while a layout runs.
  const threads = { script: join(__dirname, 'worker.js'), heapMegabytes: options.memoryLimit };
  const [inspector, builders] = [new Runner(threads), new Runner(threads, MOST_BUILDERS)];
  inspector.prepare();
  const board = new DiagnosticBoard(connection, capabilities, documents);
  const designs = new Designs(access, inspector, board);
  const layouts = new Layouts(connection, new Runs(connection, access, builders), board);
  const session: Session = { connection, capabilities, options, folders, documents, designs, layouts, board };
  connection.onShutdown(async () => void (await Promise.all([inspector.stop(), builders.stop()])));
  const offered = FEATURES.map((serve) => serve(session));
  return {
    serverInfo: { name: 'slicewright' },
    capabilities: Object.assign({ positionEncoding: PositionEncodingKind.UTF16 }, ...offered) as ServerCapabilities,
  };
});

connection.listen();
