import type { Orientation, Rect } from './geometry';
import type { SourceRange } from './source';

export interface SceneLayer {
  name: string;
  colour: string;
}

/** Five numbers a rectangle: its layer, then x0, y0, x1 and y1. Plain numbers cross to the panel cheaply. */
export type PackedShapes = number[];

/** Shapes that many objects share, such as the pins of one kind of cell. */
export interface SceneSymbol {
  name: string;
  width: number;
  height: number;
  shapes: PackedShapes;
}

export interface SceneObject {
  kind: 'cell' | 'fill' | 'net' | 'supply' | 'port' | 'marker';
  name: string;
  box: Rect;
  /** A symbol that fills the box, and how it is turned. */
  symbol?: number;
  orientation?: Orientation;
  shapes?: PackedShapes;
  datapath?: number;
  slice?: number;
  stage?: number;
  /** It differs from its peers in the other slices. */
  odd?: boolean;
  source?: SourceRange;
  /** One more line for the inspector. */
  note?: string;
}

export interface Figure {
  name: string;
  value: number;
  unit: string;
}

/** What every engine hands to the viewer and to the SVG writer. The y axis points up. */
export interface Scene {
  title: string;
  unitsPerMicron: number;
  bounds: Rect;
  rows: Rect[];
  layers: SceneLayer[];
  symbols: SceneSymbol[];
  objects: SceneObject[];
  datapaths: string[];
  figures: Figure[];
  /** Caveats that belong with the picture, such as that it is an estimate. */
  notes: string[];
}

const METAL_COLOURS = ['#4f86f7', '#e4572e', '#17a398', '#c05fd8', '#d9a400', '#7a9e2e', '#ec7fb0', '#38b6d9'];

export function metalColour(level: number): string {
  return METAL_COLOURS[level % METAL_COLOURS.length];
}

export const GLUE_COLOUR = '#8f959e';

/** Neighbouring numbers get far-apart hues of one lightness, readable on light and dark alike. */
export function categoryColour(index: number): string {
  const hue = (((index * 137.508) % 360) + 360 + 205) % 360;
  const channel = (offset: number): string => {
    const k = (offset + hue / 30) % 12;
    return Math.round(255 * (0.64 - 0.2 * Math.max(-1, Math.min(k - 3, 9 - k, 1))))
      .toString(16)
      .padStart(2, '0');
  };
  return `#${channel(0)}${channel(8)}${channel(4)}`;
}
