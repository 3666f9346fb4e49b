import type { Scene } from '../model/scene';

/** What Slicewright adds to the Language Server Protocol. */

/** The client's command behind the "Generate layout" lens; its argument is the document's URI. */
export const SHOW_LAYOUT = 'slicewright.showLayout';
/** The server's command that writes files: `[uri, ...paths]`. It answers with a `WriteResult`. */
export const WRITE_LAYOUT = 'slicewright.writeLayout';
/** Client to server, with `WatchParams`: lay this design out now and after each save, or stop doing so. */
export const WATCH_LAYOUT = 'slicewright/watchLayout';
/** Server to client, with a `LayoutUpdate`. */
export const LAYOUT_UPDATE = 'slicewright/layoutUpdate';

export interface WatchParams {
  uri: string;
  watch: boolean;
}

export interface LayoutUpdate {
  uri: string;
  /** `placed` brings a scene without wires while routing goes on. */
  state: 'working' | 'placed' | 'done' | 'failed';
  message: string;
  scene?: Scene;
}

export interface WriteResult {
  written: string[];
  errors: string[];
}
