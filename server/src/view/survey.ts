import { clamp } from '../base/collections';
import type { Point, Rect } from '../base/geometry';
import type { SourceRange } from '../base/source';
import type { Side } from '../db/objects';
import type { SceneLayer, SceneSymbol } from './scene';

/** What a panel offers beside the picture of a layout. Like the scene, it is plain data. */

export type Verdict = 'passed' | 'failed' | 'unchecked';

/** One row of a listing. Picking it marks its objects and lines, and those of all rows below it. */
export interface Entry {
  label: string;
  detail?: string;
  value?: string;
  /** The length of its bar, from 0 to 1. */
  share?: number;
  verdict?: Verdict;
  /** Places among the scene's objects. */
  objects?: number[];
  /** One that is marked only while this very row is picked. */
  net?: number;
  /** Each is the x and y of its corners, in the direction that the signal goes. */
  lines?: number[][];
  source?: SourceRange;
  children?: Entry[];
}

export interface Listing {
  name: string;
  /** One line above the rows, which stands alone if there are none. */
  summary: string;
  /** How many of its things are wrong. */
  failures?: number;
  /** Its rows stand side by side, as bars. */
  isHistogram?: boolean;
  /** Picking a row zooms to it at once. */
  zooms?: boolean;
  entries: Entry[];
}

export interface HeatMap {
  name: string;
  unit: string;
  /** What follows a value, as in "40% of the tracks in use". */
  meaning: string;
  /** The values that get the two ends of the scale. Either may be the larger. */
  cool: number;
  hot: number;
  /** Five numbers a box: x0, y0, x1, y1 and its value. */
  boxes: number[];
}

/** The cells' own masks, as a hierarchy of their own. */
export interface CellMasks {
  layers: SceneLayer[];
  symbols: SceneSymbol[];
  /** For each of the scene's symbols, the one that draws its masks, or -1. */
  drawnBy: number[];
}

/** What can be changed in the picture, where `fixed` does not say why not. */
export interface Plan {
  die: Rect;
  /** What a macro's corner and the die's sides move by. */
  step: Point;
  fixedDie?: { reason: string; source: SourceRange };
  buses: { name: string; side: Side; at: Point }[];
  macros: { name: string; box: Rect; orientation: string }[];
}

export interface Survey {
  listings: Listing[];
  masks?: CellMasks;
  plan: Plan;
}

export function heatTiles(map?: HeatMap): (Rect & { value: number; heat: number })[] {
  const { boxes = [], cool = 0, hot = 1 } = map ?? {};
  return Array.from({ length: boxes.length / 5 }, (_, k) => {
    const [x0, y0, x1, y1, value] = boxes.slice(5 * k, 5 * k + 5);
    return { x0, y0, x1, y1, value, heat: (value - cool) / (hot - cool || 1) };
  });
}

/** From blue at 0, through green and yellow, to red at 1. */
export function heatColour(heat: number): string {
  return `hsl(${Math.round(230 * (1 - clamp(heat, 0, 1)))} 85% 52% / 0.65)`;
}
