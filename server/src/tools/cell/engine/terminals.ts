import { append, indices } from '../../../base/collections';
import { bounds, closerThan, covered, rect, type Rect } from '../../../base/geometry';
import { POLARITIES, SUPPLY_OF } from '../../../formats/spice/circuit';
import { type RouteNet, terminal, type Way } from '../../../physical/route/nets';
import { activeOf, type Gate, polyOf } from './drawing';
import { type Fabric, METAL1, METAL2, NOBODY, POLY } from './fabric';
import { type Floor, railColumn, tieRows, tileAt } from './floor';
import type { CellSpec, Bristle } from './spec';
import { columnX } from './template';

/** What a terminal is, which decides what is drawn where a net reaches it. */
export type End = { kind: 'gate'; gate: Gate } | { kind: 'diffusion' | 'pin' | 'line' };

export interface CellNet extends RouteNet {
  /** By terminal. */
  ends: End[];
  /** Its shapes that are there before any wiring. */
  fixed: { level: number; shape: Rect }[];
}

/** Dear enough that a net seldom runs through diffusion from one contact to another. */
const CONTACT_COST = 14;
/** The second metal over a pin stays clear for this many tiles each way across the pitch, so that a via can land and lead off. */
export const PIN_REACH = 1;

/** Reserves the fixed shapes in the fabric, and lists what there is to join. */
export function netsOf(spec: CellSpec, floor: Floor, fabric: Fabric): CellNet[] {
  const { frame, supplies, bristles, pins } = spec;
  const { tile, conductors, polyToActive, polyCutToActive, railReach, rules } = frame;
  const fixed = new Map<number, CellNet['fixed']>();
  const fix = (net: number, level: number, shape: Rect): void => {
    fabric.reserve(level, shape, net, conductors[level].spacing);
    append(fixed, net, { level, shape });
  };
  const rails = POLARITIES.map((polarity) => {
    const column = railColumn(frame, polarity);
    const ties = tieRows(frame, floor, polarity).map((row) => tileAt(frame, column, row));
    const padSpacing = Math.max(polyToActive, polyCutToActive - (tile - rules.layers[conductors[POLY].cut!].width) / 2);
    for (const active of activeOf(floor, polarity)) fabric.reserve(POLY, active, NOBODY, polyToActive, padSpacing);
    // Cuts need an empty tile between them, and the power rail's ties may lie off the grid.
    for (const tie of ties) fabric.reserve(POLY, tie, NOBODY, polyToActive, Math.max(padSpacing, tile));
    const x = columnX(frame, column);
    return {
      net: supplies[SUPPLY_OF[polarity]],
      level: METAL1,
      shape: rect(x - railReach, 0, x + railReach, floor.rows * tile),
    };
  });
  const lines = [
    ...rails,
    ...bristles.map((bristle) => ({ net: bristle.net, level: METAL2, shape: lineOf(fabric, bristle) })),
  ];
  for (const { net, level, shape } of lines) fix(net, level, shape);
  for (const gate of floor.gates) fix(gate.finger.device.transistor.gate, POLY, polyOf(frame, gate));

  const wire = [0, ...fabric.wireClaims];
  const cutAbove = [...fabric.viaClaims[METAL1]];
  const cutBelow = cutAbove.map((corner) => corner - fabric.area);
  const found = new Map<number, { end: End; ways: Way[] }[]>();
  const add = (net: number, end: End, nodes: number[], claims: number[], cost = 0): void =>
    append(found, net, {
      end,
      ways: nodes.filter((node) => fabric.admits(net, node)).map((node) => ({ node, claims, cost })),
    });
  for (const { net, level, shape } of lines) add(net, { kind: 'line' }, fabric.nodesNear(level, shape), wire);
  for (const gate of floor.gates) {
    const nodes = gate.ends.map(({ x, y }) => fabric.node(POLY, x / tile, y / tile));
    add(gate.finger.device.transistor.gate, { kind: 'gate', gate }, nodes, wire);
  }
  // A long gate may end just beside a tile, too near for a contact.
  const toGate = Math.floor((tile - conductors[POLY].width) / 2);
  for (const { net, rects } of floor.diffusions) {
    const fits = (pad: Rect): boolean =>
      covered(pad, rects) && !floor.gates.some(({ channel }) => closerThan(pad, channel, toGate));
    const nodes = fabric.nodesNear(METAL1, bounds(rects)).filter((node) => fits(fabric.square(node)));
    add(net, { kind: 'diffusion' }, nodes, [...wire, ...cutBelow], CONTACT_COST);
  }
  // Pins lie on every other row, where the tracks over a row of cells do.
  const clearing = indices(2 * PIN_REACH + 1).map((k) => fabric.area + k - PIN_REACH);
  const sites = indices(fabric.area)
    .map((node) => node + METAL1 * fabric.area)
    .filter((node) => fabric.spot(node).y0 % 2 === 1 && clearing.every((offset) => fabric.isUnclaimed(node + offset)));
  const overPin = new Set(clearing.flatMap((offset) => wire.map((corner) => offset + corner)));
  for (const net of pins) add(net, { kind: 'pin' }, sites, [...wire, ...overPin, ...cutAbove]);

  return Array.from(found, ([net, list]) => {
    const ends = list.map(({ end }) => end);
    const terminals = list.map(({ end, ways }, k) => terminal(fabric, ways, k, end.kind === 'pin'));
    // Poly is for reaching gates; supplies and outputs keep to metal.
    const lowest = ends.some(({ kind }) => kind === 'gate') ? POLY : METAL1;
    return {
      net,
      ends,
      terminals,
      accessPoints: [],
      paths: [],
      fixed: fixed.get(net) ?? [],
      moves: list.length > 1 ? fabric.movesFor(net, lowest) : undefined,
    };
  });
}

/** A line that ends at an edge is a stub to the first row. */
function lineOf({ frame, height }: Fabric, { side, line }: Bristle): Rect {
  const { tile, pitch } = frame;
  const [low, high, top] = [(line - 0.5) * tile, (line + 0.5) * tile, height * tile];
  if (side === 'across') return rect(0, low, pitch, high);
  return rect(low, side === 'top' ? top - 1.5 * tile : 0, high, side === 'bottom' ? 1.5 * tile : top);
}
