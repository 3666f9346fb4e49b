import type { Point, Shape } from '../base/geometry';
import type { SourceRange } from '../base/source';

export type Direction = 'input' | 'output' | 'inout';
export type Supply = 'power' | 'ground';

export interface Layer {
  name: string;
  kind: 'routing' | 'cut' | 'other';
  horizontal: boolean;
  /** Across the preferred direction. */
  pitch: number;
  width: number;
  spacing: number;
  /** The least area of a piece of metal, or 0. */
  area: number;
}

/** Shapes are relative to the via's centre. */
export interface Via {
  name: string;
  bottom: Shape;
  cuts: Shape[];
  top: Shape;
  /** Made from a VIARULE, so a DEF that uses it must define it. */
  generated: boolean;
}

export interface Site {
  name: string;
  width: number;
  height: number;
}

export interface MacroPin {
  name: string;
  direction: Direction;
  threeState: boolean;
  supply?: Supply;
  shapes: Shape[];
  range?: SourceRange;
}

/** A cell's footprint, with its lower left corner at the origin. */
export interface Macro {
  name: string;
  /** LEF's CLASS, such as `CORE` or `CORE WELLTAP`. */
  kind: string;
  site?: string;
  width: number;
  height: number;
  pins: MacroPin[];
  obstructions: Shape[];
  /** Where the origin of the cell's own masks lies, if not at that corner. */
  origin?: Point;
  range?: SourceRange;
}

export interface Technology {
  unitsPerMicron: number;
  /** The manufacturing grid. */
  grid: number;
  /** From the substrate up. */
  layers: Layer[];
  vias: Via[];
  sites: Site[];
  macros: Map<string, Macro>;
}

/** The routing layers, from the bottom. */
export function metalsOf(technology: Technology): number[] {
  return technology.layers.flatMap((layer, index) => (layer.kind === 'routing' ? [index] : []));
}

export function viasAbove(technology: Technology, layer: number): Via[] {
  return technology.vias.filter((via) => via.bottom.layer === layer);
}

export function signalPins(macro: Macro): MacroPin[] {
  return macro.pins.filter((pin) => !pin.supply);
}

export function snap(technology: Technology, length: number): number {
  return Math.round(length / technology.grid) * technology.grid;
}
