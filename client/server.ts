import { EventEmitter, type ExtensionContext, languages, type TextDocument, workspace } from 'vscode';
import {
  type DocumentFilter,
  LanguageClient,
  RevealOutputChannelOn,
  State,
  TransportKind,
} from 'vscode-languageclient/node';
import { DEFAULT_OPTIONS, type ServerOptions } from '../server/src/lsp/protocol';
import { withoutDoubles } from './doubles';
import { LANGUAGE_IDS } from './languages';

const SELECTOR = [
  ...LANGUAGE_IDS.map((language) => ({ scheme: 'file', language })),
  { scheme: 'file', pattern: '**/*.{dot,pla,rules,rules.json,rules.jsonc}' },
  // Its unsaved text counts, like that of any other input.
  { scheme: 'file', pattern: '**/slicewright.json' },
] satisfies DocumentFilter[];

export function isServed(document: TextDocument): boolean {
  return languages.match(SELECTOR, document) > 0;
}

function serverOptions(): ServerOptions {
  const settings = workspace.getConfiguration('slicewright');
  const folders = (workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  return {
    inlayHints: settings.get('inlayHints', DEFAULT_OPTIONS.inlayHints),
    highlightStage: settings.get('highlightStage', DEFAULT_OPTIONS.highlightStage),
    memoryLimit: settings.get('memoryLimit', DEFAULT_OPTIONS.memoryLimit),
    confinement: workspace.isTrusted ? undefined : folders,
  };
}

/** The language server. It starts when it is first needed, and again when its options change or it dies. */
export class Server {
  readonly client: LanguageClient;
  private readonly changed = new EventEmitter<boolean>();
  /** Tells whether it is now running. */
  readonly onDidChange = this.changed.event;
  private startedWith = '';

  constructor(context: ExtensionContext) {
    this.client = new LanguageClient(
      'slicewright',
      'Slicewright',
      { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc },
      {
        documentSelector: SELECTOR,
        // A failure is told once, as a diagnostic; the requests that fail with it only go to the log.
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        initializationOptions: () => JSON.parse((this.startedWith = JSON.stringify(serverOptions()))) as unknown,
        middleware: { handleDiagnostics: withoutDoubles(context) },
      },
    );
    const startFor = (document: TextDocument): void => void (isServed(document) && this.start());
    const restart = (): void => {
      if (this.client.isRunning() && this.startedWith !== JSON.stringify(serverOptions())) void this.client.restart();
    };
    context.subscriptions.push(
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
    if (this.client.state === State.Stopped) void this.client.start();
  }

  /** What is said while it is not running is lost; `onDidChange` tells when to say it again. */
  notify(method: string, params: object): void {
    if (this.client.isRunning()) this.client.sendNotification(method, params).catch(() => undefined);
  }

  /** For what is merely shown: a server that is down has nothing to show. */
  async list<T>(method: string, params: object): Promise<T[]> {
    return this.client.isRunning() ? this.client.sendRequest<T[]>(method, params).catch(() => []) : [];
  }
}
