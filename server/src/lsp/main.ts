import { PositionEncodingKind, type ServerCapabilities } from 'vscode-languageserver/node';
import { overlay, type Overrides } from '../base/target';
import { LanguageService } from '../language/service';
import { Documents } from './documents';
import { editorOf } from './editor';
import { serveCodeActions } from './features/code-actions';
import { serveCodeLenses } from './features/code-lens';
import { serveCommands } from './features/commands';
import { serveCompletion } from './features/completion';
import { serveFolding } from './features/folding';
import { serveHovers } from './features/hover';
import { serveInlayHints } from './features/inlay-hints';
import { serveNavigation } from './features/navigation';
import { servePanels } from './features/panels';
import { serveProjects } from './features/project';
import { serveRename } from './features/rename';
import { serveSignatureHelp } from './features/signature-help';
import { serveSymbols } from './features/symbols';
import { synchronise } from './features/synchronise';
import { orderlyConnection } from './lifecycle';
import { followSettings, optionsFrom } from './options';
import type { Session } from './session';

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
  serveProjects,
  serveRename,
  serveSignatureHelp,
  serveSymbols,
];

const connection = orderlyConnection();

connection.onInitialize(({ capabilities, initializationOptions, workspaceFolders, rootUri }) => {
  const options = optionsFrom(initializationOptions);
  const folders = workspaceFolders ?? (rootUri ? [{ uri: rootUri }] : []);
  const client = { connection, capabilities, documents: new Documents(capabilities) };
  const service = new LanguageService(editorOf(client), { ...options, assets: __dirname, preferences: options });
  const session: Session = { ...client, options, folders, service };
  connection.onShutdown(() => service.stop());
  const offered = FEATURES.map((serve) => serve(session) as Overrides);
  return {
    serverInfo: { name: 'slicewright' },
    capabilities: offered.reduce(overlay, { positionEncoding: PositionEncodingKind.UTF16 }) as ServerCapabilities,
  };
});

connection.listen();
