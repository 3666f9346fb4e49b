import { clamp, indices } from '../../base/collections';
import { centre, covered, type Point, type Rect, type Shape } from '../../base/geometry';
import type { Port, Side } from '../../db/objects';
import { portDrawing, sideOf } from '../../db/shapes';
import { snap } from '../../db/technology';
import { isTrack } from '../../db/tracks';
import { wire, wireShape } from '../../db/wiring';
import type { PortSlot } from '../floorplan/port-slots';
import type { Grid } from './grid';
import type { Way } from './nets';

/** How many tracks either way the router may slide a port whose place the user left open. */
const PORT_PLAY = 24;

/** The access points of a port. `slots` are those of each side, by grid line. */
export function waysToPort(port: Port, die: Rect, slots: Map<Side, PortSlot[][]>, grid: Grid): Way[] {
  const { shapes } = portDrawing(port);
  if (shapes.length === 0) return [];
  const lines = slots.get(sideOf(shapes[0], die))!;
  const isOwn = ({ shape }: PortSlot): boolean =>
    shape.layer === shapes[0].layer && covered(shape, shapes) && covered(shapes[0], [shape]);
  const line = lines.findIndex((stack) => stack.some(isOwn));
  if (line < 0) return shapes.flatMap((shape) => leadsTo(shape, grid));
  const choices = port.movable
    ? lines.slice(Math.max(0, line - PORT_PLAY), line + PORT_PLAY + 1).flat()
    : lines[line].filter(isOwn);
  return choices.map((slot) => ({
    node: grid.node(slot.level, slot.column, slot.row),
    claims: [0],
    cost: Math.abs(slot.line - line) / 100,
    slot,
  }));
}

/** A port that others placed may lie off the grid. A lead runs straight from it, and jogs onto a track beside it. */
function leadsTo(shape: Shape, grid: Grid): Way[] {
  const { origin, pitch, layers } = grid.tracks;
  const level = layers.findIndex(({ index }) => index === shape.layer);
  if (level < 0) return [];
  const { rules, stride } = layers[level];
  const from = middleOf(shape, grid);
  const linesNear = (axis: 'x' | 'y', count: number): number[] => {
    const nearest = clamp(Math.round((from[axis] - origin[axis]) / pitch[axis]), 0, count - 1);
    if (rules.horizontal !== (axis === 'y')) return [nearest];
    const lines = indices(2 * stride + 1).map((k) => nearest + k - stride);
    return lines.filter((line) => line >= 0 && line < count && isTrack(layers[level], line));
  };
  const nodes = linesNear('x', grid.columns).flatMap((x) =>
    linesNear('y', grid.rows).map((y) => grid.node(level, x, y)),
  );
  return nodes.map((node) => lead(shape, node, grid));
}

/** It leaves the pin along `first`, or else the way that it has furthest to go. */
export function lead(shape: Shape, node: number, grid: Grid, first?: 'x' | 'y'): Way {
  const { pitch, layers } = grid.tracks;
  const { rules } = layers[grid.levelOf(node)];
  const from = middleOf(shape, grid);
  const to = grid.point(node);
  const [dx, dy] = [Math.abs(to.x - from.x), Math.abs(to.y - from.y)];
  const bend = (first ? first === 'x' : dx > dy) ? { x: to.x, y: from.y } : { x: from.x, y: to.y };
  const wires = [wire(shape.layer, rules.width, from, bend), wire(shape.layer, rules.width, bend, to)].filter(
    ({ x0, y0, x1, y1 }) => x0 < x1 || y0 < y1,
  );
  const claims = [shape, ...wires.map((one) => wireShape(one, false))].flatMap((s) => grid.claimsWithin(s));
  const offsets = [...new Set([node, ...claims])].map((resource) => resource - node);
  return { node, claims: offsets, cost: (dx + dy) / pitch.x, lead: { shape, wires } };
}

function middleOf(shape: Shape, { technology }: Grid): Point {
  const { x, y } = centre(shape);
  return { x: snap(technology, x), y: snap(technology, y) };
}
