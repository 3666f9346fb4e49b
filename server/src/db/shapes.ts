/** Where the database's objects lie. */
import { clamp, minBy } from '../base/collections';
import {
  area,
  bounds,
  centre,
  onLayer,
  type Point,
  pointBox,
  type Polygon,
  polygonArea,
  polygonToRects,
  type Rect,
  rect,
  type Shape,
  shape,
} from '../base/geometry';
import { compose, type Isometry, landing, mapPoint, mapRect, MATRICES } from '../base/isometry';
import type { Database } from './database';
import {
  type Drawing,
  type Floorplan,
  type Instance,
  type Pin,
  type Port,
  type PortPart,
  type Row,
  type Side,
  SIDES,
} from './objects';
import { type Macro, snap, type Technology } from './technology';
import { polygonsOf, shapesOf, type Wiring } from './wiring';

/** A macro at a place. Its point is the lower left corner of the turned cell. */
export interface PlacedCell extends Isometry {
  macro: Macro;
}

export function isPlaced({ status }: Pick<Instance, 'status'>): boolean {
  return status !== 'unplaced';
}

export function isFixed({ status }: Pick<Instance, 'status'>): boolean {
  return status === 'fixed' || status === 'cover';
}

export function cellBox({ x, y, macro: { width, height }, orientation }: PlacedCell): Rect {
  const isTurned = MATRICES[orientation][0] === 0;
  return { x0: x, y0: y, x1: x + (isTurned ? height : width), y1: y + (isTurned ? width : height) };
}

/** One of a macro's shapes, where the cell is placed. */
export function inCell(s: Shape, { macro: { width, height }, orientation, x, y }: PlacedCell): Shape {
  const matrix = MATRICES[orientation];
  const isTurned = matrix[0] === 0;
  // The sign of each row of the matrix says whether that axis is mirrored.
  const mirrorX = matrix[0] + matrix[1] < 0;
  const mirrorY = matrix[2] + matrix[3] < 0;
  const left = x + (isTurned ? (mirrorX ? height - s.y1 : s.y0) : mirrorX ? width - s.x1 : s.x0);
  const bottom = y + (isTurned ? (mirrorY ? width - s.x1 : s.x0) : mirrorY ? height - s.y1 : s.y0);
  return isTurned
    ? shape(s.layer, left, bottom, left + s.y1 - s.y0, bottom + s.x1 - s.x0)
    : shape(s.layer, left, bottom, left + s.x1 - s.x0, bottom + s.y1 - s.y0);
}

/** What takes a macro's coordinates to the design's. */
export function isometryOf(cell: PlacedCell): Isometry {
  return landing(rect(0, 0, cell.macro.width, cell.macro.height), cell.orientation, cell);
}

export function pinShapes(db: Database, { instance, name }: Pin): Shape[] {
  const cell = db.instances.get(instance);
  return cell.macro.pins.find((one) => one.name === name)?.shapes.map((own) => inCell(own, cell)) ?? [];
}

/** A pin with no shapes is taken to be its whole cell. */
export function pinBox(db: Database, pin: Pin): Rect {
  const shapes = pinShapes(db, pin);
  return shapes.length > 0 ? bounds(shapes) : cellBox(db.instances.get(pin.instance));
}

export function pinCentre(db: Database, pin: Pin): Point {
  return centre(pinBox(db, pin));
}

export function rowBox({ site, orientation, x, y, columns, rows, step }: Row): Rect {
  const [width, height] = MATRICES[orientation][0] === 0 ? [site.height, site.width] : [site.width, site.height];
  const x1 = x + (columns - 1) * (step.x || width) + width;
  return { x0: x, y0: y, x1, y1: y + (rows - 1) * (step.y || height) + height };
}

export function drawingOf(wiring: Wiring, special = false): Drawing {
  return { shapes: shapesOf(wiring, special), polygons: polygonsOf(wiring) };
}

export function merged(drawings: Drawing[]): Drawing {
  return { shapes: drawings.flatMap(({ shapes }) => shapes), polygons: drawings.flatMap(({ polygons }) => polygons) };
}

export function polygonBox({ points }: Pick<Polygon, 'points'>): Rect {
  return bounds(points.map(pointBox));
}

export function boxesOf({ shapes, polygons }: Drawing): Rect[] {
  return polygons.length === 0 ? shapes : [...shapes, ...polygons.map(polygonBox)];
}

export function portDrawing({ parts }: Port): Drawing {
  return merged(
    parts.filter(isPlaced).flatMap((part) => [part, drawingOf({ wires: [], vias: part.vias, patches: [] })]),
  );
}

export function mapDrawing(by: Isometry, { shapes, polygons }: Drawing): Drawing {
  return {
    shapes: shapes.map((s) => onLayer(s.layer, mapRect(by, s))),
    polygons: polygons.map(({ layer, points }) => ({ layer, points: points.map((point) => mapPoint(by, point)) })),
  };
}

/** The part with its shapes moved. Its anchor stays. */
export function mapPart(by: Isometry, part: PortPart): PortPart {
  return {
    ...part,
    ...mapDrawing(by, part),
    vias: part.vias.map(({ via, x, y, orientation = 'N' }) => ({ via, ...compose(by, { x, y, orientation }) })),
  };
}

/** Nothing, while it is not placed. */
export function portBox(port: Port): Rect | undefined {
  const boxes = boxesOf(portDrawing(port));
  const placed = port.parts.find(isPlaced);
  return boxes.length > 0 ? bounds(boxes) : placed && pointBox(placed.anchor);
}

/** The edge of the die that a box is nearest to. */
export function sideOf(box: Rect, die: Rect): Side {
  const gaps = { left: box.x0 - die.x0, right: die.x1 - box.x1, bottom: box.y0 - die.y0, top: die.y1 - box.y1 };
  return minBy(SIDES, (side) => gaps[side])!;
}

/** A port of one shape. Some routers aim at its anchor, so that is where it meets its track, nearest to the core. */
export function portPart(pin: Shape, core: Rect, technology: Technology): PortPart {
  const half = snap(technology, Math.min(pin.x1 - pin.x0, pin.y1 - pin.y0) / 2);
  const middle = centre(core);
  const x = Math.round(clamp(middle.x, pin.x0 + half, pin.x1 - half));
  const y = Math.round(clamp(middle.y, pin.y0 + half, pin.y1 - half));
  return { status: 'placed', anchor: { orientation: 'N', x, y }, shapes: [pin], polygons: [], vias: [] };
}

/** All that the power grid and other special wiring cover, in upright boxes. */
export function specialShapes(db: Database): Shape[] {
  const special = <T extends { special: boolean }>(all: Iterable<T>): T[] => [...all].filter((one) => one.special);
  return asBoxes(drawingOf({ wires: special(db.wires), vias: special(db.vias), patches: special(db.patches) }, true));
}

/** A slanted edge is taken at its outer end, so nothing is left uncovered. */
export function asBoxes({ shapes, polygons }: Drawing): Shape[] {
  if (polygons.length === 0) return shapes;
  return shapes.concat(polygons.flatMap(({ layer, points }) => polygonToRects(points).map((r) => onLayer(layer, r))));
}

/** Where no cell may stand. */
export function placementBlockages(db: Database): Rect[] {
  return db.blockages.all().flatMap((one) => (one.kind === 'placement' && !one.advisory ? asBoxes(one) : []));
}

/** Where no wire may run. */
export function routingBlockages(db: Database): Shape[] {
  return db.blockages.all().flatMap((one) => (one.kind !== 'placement' && !one.advisory ? asBoxes(one) : []));
}

/** All the metal that the design itself draws, outside its cells. */
export function topDrawing(db: Database): Drawing {
  const wiring = (special: boolean): Drawing[] =>
    db.nets.all().map(({ id }) => drawingOf(db.wiringOf(id, special), special));
  const fill = db.blockages.all().filter(({ kind }) => kind === 'fill');
  return merged([...db.ports.all().map(portDrawing), ...wiring(true), ...wiring(false), ...fill]);
}

export function dieAreaOf({ die, outline }: Floorplan): number {
  return outline ? polygonArea(outline) : area(die);
}
