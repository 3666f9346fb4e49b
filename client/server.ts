import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { EventEmitter, type ExtensionContext, languages, type TextDocument, type Uri, workspace } from 'vscode';
import {
  type DocumentFilter,
  LanguageClient,
  RevealOutputChannelOn,
  State,
  TransportKind,
} from 'vscode-languageclient/node';
import { PROJECT_PLACES, type ProjectPlaces, type ServerOptions } from '../server/src/lsp/protocol';
import { flowOf, PROJECT_NAMES } from '../server/src/tools/job/foreign/find';
import { withoutDoubles } from './doubles';
import { copiesOfExamples } from './examples';
import { LANGUAGE_IDS } from './languages';

const SELECTOR = [
  ...LANGUAGE_IDS.flatMap((language) => ['file', 'untitled'].map((scheme) => ({ scheme, language }))),
  { scheme: 'file', pattern: '**/*.{dot,pla,sdc,rules,rules.json,rules.jsonc}' },
  // Its unsaved text counts, like that of any other input.
  { scheme: 'file', pattern: '**/slicewright.json' },
  { scheme: 'file', pattern: `**/{${PROJECT_NAMES.join()}}` },
] satisfies DocumentFilter[];

/** The language client reports its own failures to start. */
const toldAlready = (): void => undefined;

export function isServed(document: TextDocument): boolean {
  const { fsPath } = document.uri;
  // Most files of these names are no project.
  if (PROJECT_NAMES.includes(basename(fsPath)) && !flowOf(fsPath, document.getText())) return false;
  return languages.match(SELECTOR, document) > 0;
}

/** Those that hold for the server's whole life. It asks for the other settings itself. */
function fixedOptions(context: ExtensionContext): Partial<ServerOptions> {
  const folders = (workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  return {
    memoryLimit: workspace.getConfiguration('slicewright').get('memoryLimit'),
    confinement: workspace.isTrusted ? undefined : [...folders, copiesOfExamples(context)],
    announce: true,
  };
}

/** The language server. It starts when it is first needed, and again when its options change or it dies. */
export class Server {
  readonly client: LanguageClient;
  private readonly changed = new EventEmitter<boolean>();
  /** Tells whether it is now running. */
  readonly onDidChange = this.changed.event;
  private startedWith: Partial<ServerOptions> = {};

  constructor(private readonly context: ExtensionContext) {
    this.client = new LanguageClient(
      'slicewright',
      'Slicewright',
      { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc },
      {
        documentSelector: SELECTOR,
        // A failure is told once, as a diagnostic; the requests that fail with it only go to the log.
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        initializationOptions: () => (this.startedWith = fixedOptions(context)),
        middleware: { handleDiagnostics: withoutDoubles(context, this.onDidChange) },
      },
    );
    const startFor = (document: TextDocument): void => void (isServed(document) && this.start());
    const restart = (): void => this.restartIfDue();
    context.subscriptions.push(
      this.changed,
      this.client.onDidChangeState(({ oldState, newState }) => {
        if (oldState === State.Running || newState === State.Running) this.changed.fire(newState === State.Running);
      }),
      workspace.onDidOpenTextDocument(startFor),
      workspace.onDidSaveTextDocument(startFor),
      workspace.onDidChangeConfiguration(restart),
      workspace.onDidChangeWorkspaceFolders(restart),
      workspace.onDidGrantWorkspaceTrust(restart),
    );
    workspace.textDocuments.forEach(startFor);
  }

  start(): void {
    if (this.client.state === State.Stopped) this.client.start().then(() => this.restartIfDue(), toldAlready);
  }

  /** What is said while it is not running is lost; `onDidChange` tells when to say it again. */
  notify(method: string, params: object): void {
    if (this.client.isRunning()) this.client.sendNotification(method, params).catch(() => undefined);
  }

  /** For what the user has asked for, which waits for the server to start. */
  request<T>(method: string, params: object): Promise<T> {
    this.start();
    return this.client.sendRequest<T>(method, params);
  }

  placesOf(design: Uri): Promise<ProjectPlaces> {
    return this.request(PROJECT_PLACES, { uri: design.toString() });
  }

  /** For what is merely shown: a server that is down has nothing to show. */
  async list<T>(method: string, params: object): Promise<T[]> {
    return this.client.isRunning() ? this.client.sendRequest<T[]>(method, params).catch(() => []) : [];
  }

  private restartIfDue(): void {
    if (this.client.isRunning() && !isDeepStrictEqual(this.startedWith, fixedOptions(this.context)))
      this.client.restart().then(() => this.restartIfDue(), toldAlready);
  }
}
