import type { Target } from '../base/target';
import type { Preferences } from '../language/workspace';

export type { LayoutUpdate } from '../language/editor';
export type { ProjectPlaces } from '../language/features/project';
export type { WriteResult, WriteTarget } from '../language/features/write';

/** What Slicewright adds to the Language Server Protocol. */

/** The `initializationOptions`. The preferences also follow the client's settings, under `slicewright`. */
export interface ServerOptions extends Preferences {
  /** In megabytes, for each worker. */
  memoryLimit: number;
  /** The only folders that may be read. */
  confinement?: string[];
  /** Whether to send `ANALYSED`. */
  announce?: boolean;
}

export const DEFAULT_OPTIONS: ServerOptions = { inlayHints: true, highlightStage: true, memoryLimit: 4096 };

/** The client's commands behind lenses, with `[uri, target]`; the second also takes the path to suggest. */
export const SHOW_LAYOUT = 'slicewright.showLayout';
export const EXPORT_LAYOUT = 'slicewright.exportLayout';
export const EXPORT_VIEWS = 'slicewright.exportViews';
export const SET_UP = 'slicewright.setUp';
/** The server's command that writes files: `[uri, ...paths]`, with a `WriteTarget` after the URI or not. It answers with a `WriteResult`. */
export const WRITE_LAYOUT = 'slicewright.writeLayout';
/** The server's command behind a quick fix, for a client that takes no edit in a code action: `[edit]`. */
export const APPLY_FIX = 'slicewright.applyFix';
/** Client to server, with `WatchParams`: run this now and after each save, or stop doing so. */
export const WATCH_LAYOUT = 'slicewright/watchLayout';
/** Client to server, with `{ id }`: give up the present run, and wait for the next save. */
export const CANCEL_LAYOUT = 'slicewright/cancelLayout';
/** Client to server: give up all work that is under way. */
export const CANCEL_ALL = 'slicewright/cancelAll';
/** A notification: the panels lay their designs out from nothing, and no longer from their last layouts. */
export const START_OVER = 'slicewright/startOver';
/** A request with `{ uri }`. It answers with `ProjectPlaces`. */
export const PROJECT_PLACES = 'slicewright/projectPlaces';
/** A request with `{ uri, folders }`. It answers with `SetUpChoices`. */
export const SET_UP_CHOICES = 'slicewright/setUpChoices';
/** Client to server, with `CompareParams`: start or stop comparing, and leave the layout as it is. */
export const COMPARE_LAYOUT = 'slicewright/compareLayout';
/** Server to client, with a `LayoutUpdate`. */
export const LAYOUT_UPDATE = 'slicewright/layoutUpdate';
/** A request with a document and a position. It answers with the cells and nets there, as `Picked[]`. */
export const PICKED_AT = 'slicewright/pickedAt';
/** A request with `TreeParams`. It answers with `TreeNode[]`. */
export const DATAPATH_TREE = 'slicewright/datapathTree';
/** Server to client, with `{ uri }`: a document has been analysed again. */
export const ANALYSED = 'slicewright/analysed';

export interface CompareParams {
  /** The client's name for the panel. Watching again under it replaces what was asked before. */
  id: string;
  /** Also lay the design out without regularity, for its figures. */
  compare?: boolean;
}

export interface WatchParams extends CompareParams {
  uri: string;
  watch: boolean;
  target?: Target;
}

export interface TreeParams {
  uri: string;
  path: number[];
}
