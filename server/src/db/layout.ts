import { sum } from '../base/collections';
import {
  bounds,
  centre,
  moved,
  type Orientation,
  placed,
  type Point,
  type Rect,
  rect,
  type Shape,
  shape,
} from '../base/geometry';
import { type Netlist, pinOf } from '../frontend/netlist';
import type { Process } from './process';
import type { Direction, Macro, Supply, Via } from './technology';

export const SIDES = ['left', 'right', 'bottom', 'top'] as const;
export type Side = (typeof SIDES)[number];

export interface PlacedCell extends Point {
  name: string;
  macro: Macro;
  orientation: Orientation;
  /** Its index in the netlist; -1 for the fill and taps that layout adds. */
  cell: number;
}

export interface Row extends Point {
  sites: number;
  upsideDown: boolean;
}

export interface PlacedPort {
  name: string;
  /** Its index among the netlist's ports; -1 for a supply. */
  port: number;
  net: number;
  direction: Direction;
  side: Side;
  shape: Shape;
  /** The user gave its position, so the router may not slide it. */
  fixed: boolean;
}

/** A straight centre line. A signal wire runs half its width past each end; a supply wire ends flush. */
export interface Wire extends Rect {
  layer: number;
  width: number;
}

export interface PlacedVia extends Point {
  via: Via;
}

export interface Wiring {
  wires: Wire[];
  vias: PlacedVia[];
  /** Metal that fills a notch or makes up a least area. */
  patches: Shape[];
}

export interface Layout {
  netlist: Netlist;
  process: Process;
  /** How many of the process's metals are in use. */
  layerCount: number;
  die: Rect;
  core: Rect;
  rows: Row[];
  /** The netlist's cells first, in its order. */
  cells: PlacedCell[];
  ports: PlacedPort[];
  supplies: Record<Supply, Wiring>;
  /** By net; the constant nets hold the ties to the supplies. Absent until routed. */
  wiring?: Map<number, Wiring>;
}

export function noWiring(): Wiring {
  return { wires: [], vias: [], patches: [] };
}

export function wire(layer: number, width: number, from: Point, to: Point): Wire {
  const { x0, y0, x1, y1 } = rect(from.x, from.y, to.x, to.y);
  return { layer, width, x0, y0, x1, y1 };
}

export function cellBox({ x, y, macro }: PlacedCell): Rect {
  return { x0: x, y0: y, x1: x + macro.width, y1: y + macro.height };
}

export function inCell(s: Shape, { macro, orientation, x, y }: PlacedCell): Shape {
  return placed(s, macro.width, macro.height, orientation, x, y);
}

/** The shapes of one of the netlist's pins, where its cell is placed. */
export function pinShapes({ netlist, cells }: Layout, pin: number): Shape[] {
  const cell = cells[netlist.pinCells[pin]];
  const { name } = pinOf(netlist, pin);
  return cell.macro.pins.find((one) => one.name === name)?.shapes.map((own) => inCell(own, cell)) ?? [];
}

/** A pin with no shapes is taken to be in the middle of its cell. */
export function pinCentre(layout: Layout, pin: number): Point {
  const shapes = pinShapes(layout, pin);
  return centre(shapes.length > 0 ? bounds(shapes) : cellBox(layout.cells[layout.netlist.pinCells[pin]]));
}

export function wireShape({ layer, width, x0, y0, x1, y1 }: Wire, flush: boolean): Shape {
  const half = width / 2;
  const dx = flush && y0 === y1 ? 0 : half;
  const dy = flush && y0 !== y1 ? 0 : half;
  return shape(layer, x0 - dx, y0 - dy, x1 + dx, y1 + dy);
}

export function viaShapes({ via, x, y }: PlacedVia): Shape[] {
  return [via.bottom, ...via.cuts, via.top].map((s) => moved(s, x, y));
}

export function shapesOf({ wires, vias, patches }: Wiring, flush = false): Shape[] {
  const shapes = wires.map((one) => wireShape(one, flush));
  for (const via of vias) shapes.push(...viaShapes(via));
  return shapes.concat(patches);
}

export function lengthOf({ wires }: Wiring): number {
  return sum(wires, ({ x0, y0, x1, y1 }) => x1 - x0 + y1 - y0);
}
