/** The records of the design database. Lengths are database units, and a field that names an object holds its id. */
import type { Point, Polygon, Rect, Shape } from '../base/geometry';
import type { Isometry } from '../base/isometry';
import type { Span } from '../base/source';
import type { CellType } from './cell-type';
import type { Stored } from './table';
import type { Direction, Macro, Site, Supply, ViaDefinition } from './technology';
import type { PlacedVia, Wire } from './wiring';

/** Where an object came from: a stretch of the database's sources, or the pass that made it. */
export type Origin = Span | { pass: string };

/** How a DEF put what the database has no field for, kept so that it is written again. */
export interface DefText {
  /** With its escapes. */
  name?: string;
  /** Such as `+ WEIGHT 5 + PROPERTY a 1`. */
  options?: string;
}

export interface DesignObject extends Stored {
  origin: Origin;
  def?: DefText;
}

export interface Drawing {
  shapes: Shape[];
  polygons: Polygon[];
}

/** No pass moves what is `fixed` or `cover`. */
export type Status = 'unplaced' | 'placed' | 'fixed' | 'cover';

/** Its point is the lower left corner of the turned cell. */
export interface Instance extends DesignObject, Isometry {
  name: string;
  macro: Macro;
  /** What it computes, where a netlist gave it. */
  type?: CellType;
  status: Status;
  /** Fill and taps: they are in the layout, and in no netlist. */
  physical: boolean;
  /** The groups that it is in, or `NONE`. */
  slice: number;
  stage: number;
  group: number;
}

/** `data` stays within a slice, `control` reaches several, `chain` passes between them, and `glue` touches none. */
export type NetRole = 'glue' | 'data' | 'chain' | 'control';

export interface Net extends DesignObject {
  name: string;
  /** A supply also holds the pins that are tied to its level. */
  supply?: Supply;
  /** It holds the pin of each of these names on every instance. Without the list, it holds every pin of its supply. */
  globalPins?: string[];
  role?: NetRole;
  /** How much its length counts in placement. */
  weight: number;
  def?: DefText & {
    /** Whether NETS has it. */
    regular?: boolean;
    /** Its place in SPECIALNETS, and its options there. */
    special?: { rank: number; options?: string };
  };
}

/** A signal pin of an instance, or a supply pin that is connected by name. */
export interface Pin extends DesignObject {
  instance: number;
  name: string;
  direction: Direction;
  /** `NONE` if it is open. */
  net: number;
  /** The power grid joins it, and not the router. */
  special?: boolean;
}

export const SIDES = ['left', 'right', 'bottom', 'top'] as const;
export type Side = (typeof SIDES)[number];

/** Where the user wants a port: a side, and perhaps a distance along it from the core's lower left corner. */
export interface PortWish {
  side: Side;
  at?: number;
}

/** One piece of a port, in the design's coordinates. DEF gives its shapes from `anchor`. */
export interface PortPart extends Drawing {
  status: Status;
  anchor: Isometry;
  vias: PlacedVia[];
  /** What DEF wrote between the layer and the corners of each shape, and then of each polygon. */
  options?: string[];
}

/** One bit of a port of the design. */
export interface Port extends DesignObject {
  name: string;
  /** The declared name, of which this may be one bit. */
  base: string;
  net: number;
  direction?: Direction;
  /** The power grid joins it, and not the router. */
  special: boolean;
  /** Empty until it is placed. */
  parts: PortPart[];
  /** Whether the router may slide it along its side. */
  movable: boolean;
  wish?: PortWish;
}

/** Its point is the lower left corner of its first site. */
export interface Row extends DesignObject, Isometry {
  name: string;
  site: Site;
  /** How many sites it has each way, and how far apart they are. */
  columns: number;
  rows: number;
  step: Point;
}

/** Evenly spaced lines for wires: upright ones, if the axis is x. */
export interface TrackPattern extends DesignObject {
  axis: 'x' | 'y';
  start: number;
  count: number;
  step: number;
  layers: number[];
}

/** Metal of one net. */
export interface Metal extends DesignObject {
  net: number;
  /** Of the power grid, or other wiring that the router leaves alone. */
  special: boolean;
  def?: DefText & {
    /** Such as `FIXED`, where it is not `ROUTED`. */
    wiring?: string;
    mask?: string;
  };
}

export type NetWire = Metal & Wire;
export type NetVia = Metal & PlacedVia;
/** Metal that fills a notch or makes up a least area. With `points` it is that polygon, within the box. */
export type Patch = Metal & Shape & { points?: Point[] };

export interface DesignVia extends DesignObject {
  via: ViaDefinition;
}

/** Room that is taken. That of kind `placement` is closed to cells, whatever the layer of its shapes. */
export interface Blockage extends DesignObject, Drawing {
  kind: 'placement' | 'routing' | 'fill';
  /** It only asks that the room be spared, as a soft blockage does. */
  advisory?: boolean;
}

/** A `slice` and a `stage` each belong to a `datapath`; a `group` of the user's may belong to a `region`. */
export interface Group extends DesignObject {
  kind: 'datapath' | 'slice' | 'stage' | 'group' | 'region';
  name: string;
  parent: number;
  /** A slice's bit, or a stage's or datapath's place among all of them. */
  index: number;
  /** Of a stage: whether most slices have a like cell. */
  regular?: boolean;
  boxes?: Rect[];
}

export interface Floorplan extends DesignObject {
  die: Rect;
  /** Of a die that is no box. */
  outline?: Point[];
  /** What rows and channels cover. */
  core: Rect;
  /** How many of the technology's metals may be used, from the lowest. */
  metalCount: number;
}

/** Of the DEF that a design was read from. */
export interface DefFile extends DefText {
  /** The database's may be finer, to hold the LEF's lengths too. */
  unitsPerMicron: number;
  busBits: string;
  /** The statements and sections that the database has no objects for, each whole, by its keyword. */
  kept: { keyword: string; text: string }[];
}
