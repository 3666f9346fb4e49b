import type { ClientCapabilities, Connection, WorkspaceFolder } from 'vscode-languageserver/node';
import type { LanguageService } from '../language/service';
import type { Documents } from './documents';
import type { ServerOptions } from './protocol';

/** The other end of the connection. */
export interface Client {
  connection: Connection;
  capabilities: ClientCapabilities;
  documents: Documents;
}

/** What every feature is given. */
export interface Session extends Client {
  options: ServerOptions;
  /** Those that the workspace began with. */
  folders: Pick<WorkspaceFolder, 'uri'>[];
  service: LanguageService;
}
