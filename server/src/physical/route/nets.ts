import { groupBy } from '../../base/collections';
import { bounds } from '../../base/geometry';
import { cellBox, type Layout, type PlacedCell, type PlacedPort, SIDES } from '../../db/layout';
import { HIGH, isSignal, LOW, pinOf, pinsOnNet } from '../../frontend/netlist';
import { type PortSlot, portSlots } from '../floorplan/port-slots';
import type { AccessFinder } from './access';
import type { Graph } from './graph';
import type { Grid } from './grid';
import type { Landing } from './landings';
import { gapBetween } from './nearest';

/** One way for a net to reach a terminal. */
export interface AccessPoint {
  terminal: number;
  node: number;
  /** The resources that it takes, as offsets from the node. */
  claims: number[];
  cost: number;
  landing?: Landing;
  slot?: PortSlot;
}

export interface Terminal {
  accesses: AccessPoint[];
  /** A pin's metal joins all its accesses, so a net may pass through it. A single terminal has only the one that is chosen. */
  single: boolean;
  port?: PlacedPort;
  /** The box of its accesses, in grid lines. */
  x0: number;
  y0: number;
  x1: number;
  y1: number;
}

export interface RouteNet {
  net: number;
  terminals: Terminal[];
  /** The accesses in use, and runs of nodes between them. */
  accessPoints: AccessPoint[];
  paths: number[][];
  /** In place of the graph's, where this net may go where others may not. */
  moves?: Uint8Array;
}

/** How many tracks either way the router may slide a port whose place the user left open. */
const PORT_PLAY = 24;

export type Way = Omit<AccessPoint, 'terminal'>;

/** One end of a net, and the ways to reach it. */
interface End {
  ways: Way[];
  port?: PlacedPort;
}

/** What there is to route: each signal net, and the ties from constant pins and ports to the rails. */
export function netsToRoute(layout: Layout, grid: Grid, finder: AccessFinder): RouteNet[] {
  const { netlist, process, cells } = layout;
  const slots = new Map(SIDES.map((side) => [side, portSlots(layout, grid.tracks, side)]));
  const onPin = (cell: PlacedCell, name: string): Way[] => {
    const corner = finder.corner(cell);
    return finder.of(cell, name).map(({ nodeOffset, landing }) => ({
      node: corner + nodeOffset,
      claims: landing.claims,
      cost: landing.cost,
      landing,
    }));
  };
  const atPin = (pin: number): End => ({ ways: onPin(cells[netlist.pinCells[pin]], pinOf(netlist, pin).name) });
  const atPort = (port: PlacedPort): End => ({ ways: waysToPort(port, slots.get(port.side)!, grid), port });
  const portsByNet = groupBy(
    layout.ports.filter(({ port }) => port >= 0),
    ({ net }) => net,
  );

  const nets: RouteNet[] = [];
  const add = (net: number, ends: End[]): void => {
    // A pin that no via can reach is left for the checker to report as an open.
    const terminals = ends
      .filter(({ ways }) => ways.length > 0)
      .map(({ ways, port }, index) => terminal(grid, ways, index, port !== undefined, port));
    if (terminals.length > 1 || terminals.at(0)?.port) nets.push({ net, terminals, accessPoints: [], paths: [] });
  };
  for (let net = 0; net < netlist.netCount; net++) {
    const pins = [...pinsOnNet(netlist, net)];
    const ports = portsByNet.get(net) ?? [];
    if (isSignal(net) && (pins.length > 1 || ports.length > 0)) add(net, [...pins.map(atPin), ...ports.map(atPort)]);
    if (net !== LOW && net !== HIGH) continue;
    // Ties that are routed apart must keep apart, so those of one cell go together, and so do the ports'.
    const rail = process.rails[net === HIGH ? 'power' : 'ground'].pin;
    const atRails = (some: Iterable<PlacedCell>): End => ({ ways: [...some].flatMap((cell) => onPin(cell, rail)) });
    for (const [cell, own] of groupBy(pins, (pin) => netlist.pinCells[pin]))
      add(net, [atRails([cells[cell]]), ...own.map(atPin)]);
    if (ports.length > 0) add(net, [atRails(cellsNear(layout, ports)), ...ports.map(atPort)]);
  }
  return nets;
}

function waysToPort({ shape, fixed }: PlacedPort, lines: PortSlot[][], grid: Grid): Way[] {
  const isOwn = (slot: PortSlot): boolean =>
    slot.shape.layer === shape.layer && slot.shape.x0 === shape.x0 && slot.shape.y0 === shape.y0;
  const line = lines.findIndex((stack) => stack.some(isOwn));
  const choices = fixed
    ? lines[line].filter(isOwn)
    : lines.slice(Math.max(0, line - PORT_PLAY), line + PORT_PLAY + 1).flat();
  return choices.map((slot) => ({
    node: grid.node(slot.level, slot.column, slot.row),
    claims: [0],
    cost: Math.abs(slot.line - line) / 100,
    slot,
  }));
}

/** Several for each port, since the nearest may be a filler whose one way to its rail another net needs. */
function cellsNear({ cells, process: { site } }: Layout, ports: PlacedPort[]): Set<PlacedCell> {
  const all = bounds(cells.map(cellBox));
  const rim = [...groupBy(cells, ({ y }) => y)].flatMap(([y, row]) => {
    if (y === all.y0 || y + site.height === all.y1) return row;
    const { x0, x1 } = bounds(row.map(cellBox));
    return row.filter(({ x, macro }) => x < x0 + site.height || x + macro.width > x1 - site.height);
  });
  const boxes = rim.map(cellBox);
  return new Set(
    ports.flatMap(({ shape }) => {
      const gaps = boxes.map((box) => gapBetween(box, shape, 1));
      const reach = gaps.reduce((a, b) => Math.min(a, b)) + site.height / 2;
      return rim.filter((_, k) => gaps[k] <= reach);
    }),
  );
}

export function terminal(
  { columns, area }: Graph,
  ways: Way[],
  index: number,
  single: boolean,
  port?: PlacedPort,
): Terminal {
  const result: Terminal = { accesses: [], single, port, x0: Infinity, y0: Infinity, x1: 0, y1: 0 };
  for (const { node, claims, cost, landing, slot } of ways) {
    const column = node % columns;
    const row = ((node % area) / columns) | 0;
    result.x0 = Math.min(result.x0, column);
    result.y0 = Math.min(result.y0, row);
    result.x1 = Math.max(result.x1, column);
    result.y1 = Math.max(result.y1, row);
    result.accesses.push({ terminal: index, node, claims, cost, landing, slot });
  }
  return result;
}
