import type { ClientCapabilities, Connection } from 'vscode-languageserver/node';
import type { Designs } from './designs';
import type { DiagnosticBoard } from './diagnostics';
import type { Layouts } from './layouts';
import type { ServerOptions } from './protocol';

/** What every feature is given. */
export interface Session {
  connection: Connection;
  capabilities: ClientCapabilities;
  options: ServerOptions;
  /** Those of the workspace. */
  folders: string[];
  designs: Designs;
  layouts: Layouts;
  board: DiagnosticBoard;
}
