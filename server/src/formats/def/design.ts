/** A DEF file as it is parsed, with names where the database will have ids. */
import type { Point, Rect } from '../../base/geometry';
import type { Isometry } from '../../base/isometry';
import type { Span } from '../../base/source';
import type { New } from '../../db/database';
import type { Blockage, DefFile, DesignVia, Metal, PortPart, Status, TrackPattern } from '../../db/objects';
import type { Direction, Supply } from '../../db/technology';
import type { Wiring } from '../../db/wiring';
import type { Repeats } from '../lef/read-geometry';

export interface DefItem {
  /** As it is written, with its escapes. */
  spelt: string;
  origin: Span;
  /** Those that the database has no field for. */
  options?: string;
}

export interface DefComponent extends DefItem, Isometry {
  macro: string;
  status: Status;
  physical: boolean;
}

export interface DefPort extends DefItem {
  net?: string;
  direction?: Direction;
  supply?: Supply;
  special: boolean;
  parts: PortPart[];
}

export interface DefConnection {
  /** A port has none. */
  component?: string;
  pin: string;
  origin: Span;
  options?: string;
}

export interface DefNet extends DefItem {
  special: boolean;
  supply?: Supply;
  connections: DefConnection[];
  paths: (Wiring & Pick<Metal, 'def'>)[];
}

export interface DefRow extends DefItem, Isometry, Repeats {
  site: string;
}

export interface DefGroup extends DefItem {
  /** Names of components, in which `*` stands for any text. */
  members: string[];
  region?: string;
}

export interface DefDesign {
  name: DefItem;
  die?: { points: Point[]; origin: Span };
  rows: DefRow[];
  tracks: New<TrackPattern>[];
  vias: New<DesignVia>[];
  components: DefComponent[];
  ports: DefPort[];
  nets: DefNet[];
  blockages: New<Blockage>[];
  regions: (DefItem & { boxes: Rect[] })[];
  groups: DefGroup[];
  kept: DefFile['kept'];
}
