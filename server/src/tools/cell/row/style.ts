import type { Rect, Shape } from '../../../base/geometry';
import type { Site, Supply } from '../../../db/technology';
import type { MaskLayer } from '../../../formats/masks/masks';
import type { Polarity } from '../../../formats/spice/circuit';

/** Poly, or a metal. */
export interface Level {
  layer: number;
  width: number;
  area: number;
  /** What a length of wire costs the router: along the row, and across it. */
  costs: [number, number];
}

/** A contact or a via in one of its forms, around its centre. The cut is the first shape. */
export type Form = Shape[];

/** Room for the router above to come down on a pin. */
export interface Landing {
  level: number;
  shapes: Shape[];
  /** Kept free, and not drawn. */
  room: Shape[];
}

export type Diffusions = Record<Polarity, Rect[]>;

/** How standard cells are drawn in one process: a strip of n along the ground rail, and one of p along the power rail. Lengths are in nanometres. */
export interface RowStyle {
  name: string;
  /** The two cuts may be one mask. */
  layers: (MaskLayer & { lef?: string })[];
  active: number;
  polyCut: number;
  site: Site;
  /** A finger's sizes are multiples of these. */
  grains: { width: number; length: number };
  /** The router's lines: the distance between those across the row, and the place of each along it. */
  step: number;
  tracks: number[];
  levels: Level[];
  /** By level, the ways up from it. */
  vias: Form[][];
  /** From diffusion to the first metal. */
  contacts: Form[];
  landings: Landing[];
  /** Where the router above has its tracks, if a pin must lie on them. */
  pinGrid?: { offset: number; pitch: number };
  /** Between two layers, or within one. */
  spacings: [number, number, number][];
  /** Whether spacings round corners. */
  isEuclidean: boolean;
  /** The edge of each strip that faces its rail, and the widest finger. */
  strips: Record<Polarity, { edge: number; widest: number }>;
  gate: { narrowest: number; polyExtension: number; activeExtension: number; toCut: number };
  /** Between two diffusions of one strip. */
  activeSpacing: number;
  /** From a contact to a step in its own diffusion. */
  cutToStep: number;
  /** The names of the supplies and the wells, where the process fixes them. A cell that has wells' pins has no ties. */
  supplyPins?: Record<Supply, string>;
  wellPins?: Record<Supply, { name: string; layer: number; pin: number; label: number }>;
  /** By layer, where its pins and their names are drawn, if not on itself. */
  pinLayers?: Map<number, { pin: number; label: number }>;
  /** A supply's rail, with its ties. Its first shape is the one that joins the row's. */
  rail(supply: Supply, width: number): Shape[];
  /** Where no poly contact may lie, beyond what the spacings say. */
  keepOuts(diffusions: Diffusions, width: number): Rect[];
  /** The wells, the implants and the markers. */
  surround(cell: { width: number; diffusions: Diffusions; polyCuts: Rect[]; models: string[] }): Shape[];
  /** The process's own name for a netlist's model, or nothing if it is not a transistor that a row can hold. */
  modelOf(polarity: Polarity, written: string): string | undefined;
}

/** By two layers, with 0 where they have no rule. */
export function spacingTable({ layers, spacings }: RowStyle): number[][] {
  const table = layers.map(() => layers.map(() => 0));
  for (const [a, b, distance] of spacings) table[a][b] = table[b][a] = Math.max(table[a][b], distance);
  return table;
}

export function box(layer: number, width: number, height = width): Shape {
  return { layer, x0: -width / 2, y0: -height / 2, x1: width / 2, y1: height / 2 };
}
