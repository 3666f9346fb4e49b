import { minBy } from '../base/collections';
import type { Polygon, Shape } from '../base/geometry';
import type { Isometry } from '../base/isometry';
import type { SourceRange } from '../base/source';
import type { LayerRules, Statement } from './rules';

export type Direction = 'input' | 'output' | 'inout';
export type Supply = 'power' | 'ground';

/** Its plain least rules are fields, for the inner loops. */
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
  /** All of them, where a LEF gave the layer. */
  rules?: LayerRules;
}

/** A via as it is drawn, around its centre. */
export interface ViaDefinition {
  name: string;
  shapes: Shape[];
  polygons?: Polygon[];
}

/** A via that the router can use. Each pad is the box of its shapes on that metal. */
export interface Via extends ViaDefinition {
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
  /** As LEF spells it, where that is not `name`. */
  spelling?: string;
  supply?: Supply;
  /** Boxes that are all metal. */
  shapes: Shape[];
  /** Its metal with slanted edges, of which `shapes` has only the inside, and boxes that cover that. */
  slanted?: { polygons: Polygon[]; cover: Shape[] };
  /** What else LEF says of it, such as its antenna areas. */
  statements?: Statement[];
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
  /**
   * The cell of masks that it stands for, and how that lies in it. It is `inDoubt` for a FOREIGN with no point beside an
   * ORIGIN, which Magic means otherwise than LEF defines it.
   */
  foreign?: Isometry & { name: string; inDoubt?: boolean };
  /** No LEF has it, and its size is taken from where a DEF puts it. */
  guessed?: boolean;
  /** What else LEF says of it, such as its symmetry. */
  statements?: Statement[];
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
  /** The statements of each VIARULE, by its name. */
  viaRules?: Map<string, Statement[]>;
  /** What LEF says outside any block, such as how clearance is measured. */
  statements?: Statement[];
}

/** One that is only named. */
export function unknownLayer(name: string, kind: Layer['kind']): Layer {
  return { name, kind, horizontal: true, pitch: 0, width: 0, spacing: 0, area: 0 };
}

/** Nothing, for a via that no file defines. */
export function lowestLayer({ shapes, polygons = [] }: ViaDefinition): number | undefined {
  return minBy([...shapes, ...polygons], ({ layer }) => layer)?.layer;
}

export function simpleVia(name: string, bottom: Shape, cuts: Shape[], top: Shape): Via {
  return { name, shapes: [bottom, ...cuts, top], bottom, cuts, top, generated: false };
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

/** What other nets must keep away from. */
export function pinCover({ shapes, slanted }: MacroPin): Shape[] {
  return slanted ? shapes.concat(slanted.cover) : shapes;
}

export function macroShapes({ pins, obstructions }: Macro): Shape[] {
  return [...pins.flatMap(pinCover), ...obstructions];
}

/** The pins and obstructions as they are drawn. */
export function macroDrawing({ pins, obstructions }: Pick<Macro, 'pins' | 'obstructions'>): {
  shapes: Shape[];
  polygons: Polygon[];
} {
  return {
    shapes: [...pins.flatMap(({ shapes }) => shapes), ...obstructions],
    polygons: pins.flatMap(({ slanted }) => slanted?.polygons ?? []),
  };
}

/** Whether it is a standard cell, and no block or pad. */
export function sitsInRows({ kind }: Macro): boolean {
  return /^(CORE|$)/.test(kind);
}

export function snap(technology: Technology, length: number): number {
  return Math.round(length / technology.grid) * technology.grid;
}
