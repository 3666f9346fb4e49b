import { basename, join } from 'node:path';
import {
  CodeActionKind,
  createConnection,
  DidChangeWatchedFilesNotification,
  ErrorCodes,
  ProposedFeatures,
  ResponseError,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { SETTINGS_NAME } from '../jobs/file-kind';
import { Runner } from '../jobs/runner';
import { quickFixes } from './code-actions';
import { codeLenses } from './code-lens';
import { pathOf } from './convert';
import { Designs } from './designs';
import { DiagnosticBoard } from './diagnostics';
import { hover } from './hover';
import { Layouts } from './layouts';
import { WATCH_LAYOUT, type WatchParams, WRITE_LAYOUT } from './protocol';

const connection = createConnection(ProposedFeatures.all);
const documents = new TextDocuments(TextDocument);
const board = new DiagnosticBoard(connection);
// Two workers, so that diagnostics follow the keyboard while a layout runs.
const [analyser, builder] = [new Runner(join(__dirname, 'worker.js')), new Runner(join(__dirname, 'worker.js'))];
const designs = new Designs(documents, analyser, board);
const layouts = new Layouts(connection, designs, builder, board);
let canWatchFiles = false;

connection.onInitialize(({ capabilities }) => {
  canWatchFiles = capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration === true;
  return {
    serverInfo: { name: 'slicewright' },
    capabilities: {
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
      hoverProvider: true,
      codeLensProvider: {},
      codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
      executeCommandProvider: { commands: [WRITE_LAYOUT] },
    },
  };
});

connection.onInitialized(() => {
  const watchers = [
    { globPattern: '**/*.{v,vg,vh,sv,svh,gv,lef,tlef,lib,gz}' },
    { globPattern: `**/${SETTINGS_NAME}` },
  ];
  if (canWatchFiles) void connection.client.register(DidChangeWatchedFilesNotification.type, { watchers });
});

documents.onDidChangeContent(({ document }) => designs.edited(document.uri));
documents.onDidClose(({ document }) => designs.closed(document.uri));
documents.onDidSave(({ document }) => {
  const file = pathOf(document.uri);
  designs.edited(document.uri);
  layouts.saved((input) => input === file || basename(file) === SETTINGS_NAME);
});
connection.onDidChangeWatchedFiles(({ changes }) => {
  // An open document's save has been handled already. New settings may concern any design.
  const files = changes.filter(({ uri }) => !documents.get(uri)).map(({ uri }) => pathOf(uri));
  const affects = (input: string): boolean => files.some((file) => file === input || basename(file) === SETTINGS_NAME);
  designs.changed(affects);
  layouts.saved(affects);
});

connection.onHover(async ({ textDocument: { uri }, position }) => {
  const outline = (await designs.current(uri))?.outline;
  return outline && hover(uri, position, outline);
});
connection.onCodeLens(async ({ textDocument: { uri } }) => {
  const outline = (await designs.current(uri))?.outline;
  return outline ? codeLenses(uri, outline) : [];
});
connection.onCodeAction(async ({ textDocument: { uri }, range }) =>
  quickFixes(uri, range, (await designs.current(uri))?.diagnostics ?? []),
);
connection.onExecuteCommand(({ arguments: given = [] }) => {
  if (given.length < 2 || given.some((one) => typeof one !== 'string')) {
    return new ResponseError(ErrorCodes.InvalidParams, `${WRITE_LAYOUT} takes a document's URI and one or more paths.`);
  }
  const [uri, ...paths] = given as string[];
  return layouts.write(uri, paths);
});
connection.onNotification(WATCH_LAYOUT, ({ uri, watch }: WatchParams) =>
  watch ? layouts.watch(uri) : layouts.unwatch(uri),
);
connection.onShutdown(async () => void (await Promise.all([analyser.stop(), builder.stop()])));

documents.listen(connection);
connection.listen();
