import type { Scene } from '../server/src/model/scene';
import type { SourceRange } from '../server/src/model/source';

/** Everything that passes between the extension and the panel. */
export interface ToPanel {
  state: 'working' | 'placed' | 'done' | 'failed';
  message: string;
  scene?: Scene;
}

export type FromPanel = { type: 'ready' } | { type: 'export' } | { type: 'reveal'; range: SourceRange };
