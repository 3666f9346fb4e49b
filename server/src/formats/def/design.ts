import type { Point, Rect, Shape } from '../../base/geometry';
import type { Isometry } from '../../base/isometry';
import type { SourceRange } from '../../base/source';
import type { Layer } from '../../db/technology';
import type { Repeats } from '../lef/read-geometry';
import type { MaskPolygon } from '../masks/masks';

export interface Drawn {
  shapes: Shape[];
  polygons: MaskPolygon[];
}

export interface Wires extends Drawn {
  length: number;
  vias: number;
}

export interface DefItem {
  name: string;
  source: SourceRange;
}

export interface DefComponent extends DefItem {
  macro: string;
  /** Its point is the lower left corner of the turned cell. Absent if it is unplaced. */
  place?: Isometry;
}

export interface DefPort extends DefItem, Drawn {
  direction?: string;
  at?: Point;
}

export interface DefNet extends DefItem, Wires {
  isSupply: boolean;
  /** A port has no component. */
  pins: { component?: string; pin: string }[];
}

export interface DefRow extends Isometry, Repeats {
  site: string;
}

/** What can be drawn of a DEF file. */
export interface DefDesign {
  name: string;
  /** Fine enough for both the DEF's units and the LEF's. */
  unitsPerMicron: number;
  /** The LEF's layers come first, in their own places. */
  layers: Pick<Layer, 'name' | 'kind'>[];
  die?: Rect;
  rows: DefRow[];
  components: DefComponent[];
  ports: DefPort[];
  nets: DefNet[];
  fills: Drawn;
  /** Blockages and regions. */
  areas: (DefItem & { box: Rect })[];
}
