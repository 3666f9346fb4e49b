import type { Place, SourceRange } from '../server/src/base/source';
import type { Overrides, Target } from '../server/src/base/target';
import type { Figure } from '../server/src/view/scene';

/** Everything that passes between the extension and the panel. */

/** What a panel is about. It keeps this with its own state, so that it can be restored after a reload. */
export interface Subject {
  uri: string;
  target: Target;
  compare?: boolean;
}

/** What to light up: these names, or without any, what the place in the source made. */
export interface Light {
  cells?: string[];
  nets?: string[];
  place?: Place;
}

export interface Update {
  state: 'started' | 'working' | 'preview' | 'done' | 'compared' | 'failed';
  message: string;
  cause?: { range: SourceRange; code: string };
  /** A `Scene[]` as JSON. */
  scenes?: string;
  baseline?: Figure[];
}

/** One setting of slicewright.json. Without a value, it is taken out. */
export interface SettingEdit {
  path: string[];
  value?: unknown;
}

export type PictureFormat = 'svg' | 'png';
export type Wheel = 'auto' | 'zoom' | 'pan';

export type ToPanel =
  | ({ type: 'update' } & Update)
  | ({ type: 'light' } & Light)
  | { type: 'subject'; subject: Subject; wheel: Wheel }
  | { type: 'picture'; format: PictureFormat };

export type FromPanel =
  | { type: 'ready' }
  | { type: 'export' }
  | { type: 'exportViews' }
  | ({ type: 'edit' } & SettingEdit)
  | { type: 'undo' }
  | { type: 'setUp' }
  | { type: 'cancel' }
  | { type: 'reveal'; range: SourceRange }
  | { type: 'choose'; overrides: Overrides }
  | { type: 'compare'; compare: boolean }
  | { type: 'picture'; content: string; encoding: 'utf8' | 'base64' };
