import type { Point, Rect } from '../base/geometry';
import type { Orientation } from '../base/isometry';
import type { SourceRange } from '../base/source';
import type { Overrides } from '../base/target';
import { grouped } from '../base/wording';
import type { HeatMap, Survey } from './survey';

export interface SceneLayer {
  name: string;
  colour: string;
  /** It covers much and says little, as a well does, so its fill is barely there. */
  faint?: boolean;
}

/** Five numbers a rectangle: its layer, then x0, y0, x1 and y1. Plain numbers cross to the panel cheaply. */
export type PackedShapes = number[];

export interface Geometry {
  shapes?: PackedShapes;
  /** Each is its layer, then x and y of every corner. */
  polygons?: number[][];
}

/** Shapes that many objects share, such as the pins of one kind of cell. It may call the symbols before it. */
export interface SceneSymbol extends Geometry {
  name: string;
  box: Rect;
  /** Five numbers a call: the symbol, its place in `ORIENTATIONS`, x, y, and its place in the scene's `sources` or -1. */
  calls?: number[];
  labels?: (Point & { layer: number; text: string })[];
  source?: SourceRange;
}

export interface SceneObject extends Geometry {
  /**
   * A `cell` is a filled box with its label. An `instance` is its symbol alone, and a `region` an outline with its label
   * at the corner. A `marker` flags a fault. The others are their geometry and lines.
   */
  kind: 'cell' | 'fill' | 'instance' | 'region' | 'net' | 'supply' | 'port' | 'marker';
  name: string;
  box: Rect;
  /** A symbol whose own box, once turned, lands on this one. */
  symbol?: number;
  orientation?: Orientation;
  /** Thin open lines, each the x and y of its corners. */
  lines?: number[][];
  /** The pins that a net joins, which are drawn with it only when it is lit. */
  pins?: PackedShapes;
  /** The colour of its box and lines, where slice, stage and type do not decide that. */
  colour?: string;
  /** What is written in the box, in place of the name. */
  label?: string;
  datapath?: number;
  slice?: number;
  stage?: number;
  /** It differs from its peers in the other slices. */
  odd?: boolean;
  /** It is drawn with emphasis, as a critical path is. */
  critical?: boolean;
  source?: SourceRange;
  /** One more line for the inspector. */
  note?: string;
  /** Rows for the inspector: a name and its value. */
  facts?: [string, string][];
  /** Picking the object runs the job again with these settings. */
  choose?: Overrides;
}

/** Text in the picture itself, such as an axis's numbers. It is as high as its box, and shrinks with it. */
export interface Caption extends Rect {
  text: string;
  align: 'left' | 'center' | 'right';
}

export interface Figure {
  name: string;
  value: number;
  unit: string;
}

/** A drop-down list in the panel. Choosing runs the job again with that option's settings. */
export interface Control {
  name: string;
  chosen: string;
  options: { label: string; overrides: Overrides }[];
}

/** What every engine hands to the viewer and to the SVG writer. The y axis points up. */
export interface Scene {
  title: string;
  /** The name of its tab, where a job has several scenes. */
  view: string;
  /** A `placement` is shown as floorplan, slices and routing. A `diagram` has no scale, so no ruler. */
  style: 'placement' | 'masks' | 'diagram';
  unitsPerMicron: number;
  bounds: Rect;
  layers: SceneLayer[];
  symbols: SceneSymbol[];
  objects: SceneObject[];
  figures: Figure[];
  /** Caveats that belong with the picture, such as that it is an estimate. */
  notes: string[];
  sources?: SourceRange[];
  captions?: Caption[];
  /** What the objects' own colours mean. */
  legend?: { name: string; colour: string }[];
  controls?: Control[];
  rows?: Rect[];
  datapaths?: string[];
  heatMaps?: HeatMap[];
  /** Of a finished layout in a panel. */
  survey?: Survey;
}

export function figureText({ value, unit }: Figure): string {
  return `${grouped(value)}${unit === '%' ? '' : ' '}${unit}`.trim();
}

const METAL_COLOURS = ['#4f86f7', '#e4572e', '#17a398', '#c05fd8', '#d9a400', '#7a9e2e', '#ec7fb0', '#38b6d9'];

export function metalColour(level: number): string {
  return METAL_COLOURS[level % METAL_COLOURS.length];
}

export const GLUE_COLOUR = '#8f959e';

/** Neighbouring numbers get far-apart hues, in three shades that are readable on light and dark alike. */
export function categoryColour(index: number): string {
  const hue = (((index * 137.508) % 360) + 360 + 205) % 360;
  const channel = (offset: number): string => {
    const k = (offset + hue / 30) % 12;
    return Math.round(255 * (0.6 + 0.06 * (Math.abs(index) % 3) - 0.2 * Math.max(-1, Math.min(k - 3, 9 - k, 1))))
      .toString(16)
      .padStart(2, '0');
  };
  return `#${channel(0)}${channel(8)}${channel(4)}`;
}
