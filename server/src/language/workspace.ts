import type { Access } from '../runtime/messages';
import type { Host } from '../tools/job/host';
import type { DiagnosticStore } from './diagnostic-store';
import type { Inspector } from './inspector';
import type { Runs } from './runs';
import type { Watches } from './watches';

/** The user may change these while the service runs. */
export interface Preferences {
  inlayHints: boolean;
  highlightStage: boolean;
}

/** The state of the language service, which every feature is given. */
export interface Workspace {
  preferences: Preferences;
  /** The text of each open file. */
  texts: Map<string, string>;
  access(): Access;
  /** The files as they are saved. */
  disk: Host;
  /** The same, with the open texts over them. */
  host(): Host;
  inspector: Inspector;
  runs: Runs;
  watches: Watches;
  diagnostics: DiagnosticStore;
}
