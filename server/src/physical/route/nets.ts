import { groupBy } from '../../base/collections';
import { bounds, type Rect, type Shape } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { Pin, Port } from '../../db/objects';
import { cellBox, type PlacedCell, portBox } from '../../db/shapes';
import type { Wire } from '../../db/wiring';
import { type PortSlot, portSlots } from '../floorplan/port-slots';
import type { AccessFinder } from './access';
import type { Fence } from './fences';
import type { Graph } from './graph';
import type { Grid } from './grid';
import type { Landing } from './landings';
import type { MacroAccess } from './macro-access';
import { waysToPort } from './port-access';

/** One way for a net to reach a terminal. */
export interface AccessPoint {
  terminal: number;
  node: number;
  /** The resources that it takes, as offsets from the node. */
  claims: number[];
  cost: number;
  landing?: Landing;
  slot?: PortSlot;
  /** The wires to a port that lies off the grid. */
  lead?: { shape: Shape; wires: Wire[] };
}

export interface Terminal {
  accesses: AccessPoint[];
  /** A pin's metal joins all its accesses, so a net may pass through it. A single terminal has only the one that is chosen. */
  single: boolean;
  port?: Port;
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
  /** Around the gates that need a jumper. */
  fences?: Fence[];
  /** It comes with a whole route that is already drawn, and keeps that unless it must give way. */
  isSettled?: boolean;
  /** How much its length counts, from 1 up. */
  weight?: number;
  /** The global router's way for it, as a `Task` takes that. */
  guide?: Int32Array;
}

export type Route = Pick<RouteNet, 'accessPoints' | 'paths'>;

export type Way = Omit<AccessPoint, 'terminal'>;

/** One end of a net, and the ways to reach it. */
interface End {
  ways: Way[];
  port?: Port;
  single?: boolean;
}

/** What there is to route: each signal net, and the ties from constant pins and ports to the rails. */
export function netsToRoute(db: Database, grid: Grid, finder: AccessFinder, macros: MacroAccess): RouteNet[] {
  const { die } = db.floorplan;
  const slots = portSlots(db, grid.tracks);
  const atPin = (pin: Pin): End => {
    const cell = db.instances.get(pin.instance);
    const leads = macros.ways.get(pin.id);
    return leads ? { ways: leads, single: true } : { ways: waysOnPin(finder, cell, pin.name) };
  };
  const atPort = (port: Port): End => ({ ways: waysToPort(port, die, slots, grid), port });

  const nets: RouteNet[] = [];
  const add = (net: number, ends: End[]): void => {
    // A pin that no via can reach is left for the checker to report as an open.
    const terminals = ends
      .filter(({ ways }) => ways.length > 0)
      .map(({ ways, port, single }, index) => terminal(grid, ways, index, single ?? port !== undefined, port));
    if (terminals.length > 1 || terminals.at(0)?.port)
      nets.push({ net, terminals, accessPoints: [], paths: [], weight: Math.max(1, db.nets.get(net).weight) });
  };
  for (const { id: net, supply } of db.nets) {
    const pins = db.pinsOn(net).filter(({ special }) => !special);
    const ports = db.portsOn(net).filter(({ special }) => !special);
    if (!supply) {
      if (pins.length > 1 || ports.length > 0) add(net, [...pins.map(atPin), ...ports.map(atPort)]);
      continue;
    }
    // Ties that are routed apart must keep apart, so those of one cell go together, and so do the ports'.
    const rail = db.process.rails[supply].pin;
    const atRails = (some: Iterable<PlacedCell>): End => ({
      ways: [...some].flatMap((cell) => waysOnPin(finder, cell, rail)),
    });
    for (const [cell, own] of groupBy(pins, ({ instance }) => instance))
      add(net, [atRails([db.instances.get(cell)]), ...own.map(atPin)]);
    if (ports.length > 0) add(net, [atRails(cellsNear(db, ports)), ...ports.map(atPort)]);
  }
  return nets;
}

export function waysOnPin(finder: AccessFinder, cell: PlacedCell, name: string): Way[] {
  const corner = finder.corner(cell);
  return finder.of(cell, name).map(({ nodeOffset, landing }) => ({
    node: corner + nodeOffset,
    claims: landing.claims,
    cost: landing.cost,
    landing,
  }));
}

/** Several for each port, since the nearest may be a filler whose one way to its rail another net needs. */
function cellsNear(db: Database, ports: Port[]): Set<PlacedCell> {
  const [cells, { site }] = [db.instances.all(), db.process];
  const all = bounds(cells.map(cellBox));
  const rim = [...groupBy(cells, ({ y }) => y)].flatMap(([y, row]) => {
    if (y === all.y0 || y + site.height === all.y1) return row;
    const { x0, x1 } = bounds(row.map(cellBox));
    return row.filter(({ x, macro }) => x < x0 + site.height || x + macro.width > x1 - site.height);
  });
  const boxes = rim.map(cellBox);
  return new Set(
    ports.flatMap((port) => {
      const shape = portBox(port)!;
      const gaps = boxes.map((box) => gapBetween(box, shape));
      const reach = gaps.reduce((a, b) => Math.min(a, b)) + site.height / 2;
      return rim.filter((_, k) => gaps[k] <= reach);
    }),
  );
}

function gapBetween(a: Rect, b: Rect): number {
  return Math.max(0, a.x0 - b.x1, b.x0 - a.x1) + Math.max(0, a.y0 - b.y1, b.y0 - a.y1);
}

export function terminal({ columns, area }: Graph, ways: Way[], index: number, single: boolean, port?: Port): Terminal {
  const result: Terminal = { accesses: [], single, port, x0: Infinity, y0: Infinity, x1: 0, y1: 0 };
  for (const { node, claims, cost, landing, slot, lead } of ways) {
    const column = node % columns;
    const row = ((node % area) / columns) | 0;
    result.x0 = Math.min(result.x0, column);
    result.y0 = Math.min(result.y0, row);
    result.x1 = Math.max(result.x1, column);
    result.y1 = Math.max(result.y1, row);
    result.accesses.push({ terminal: index, node, claims, cost, landing, slot, lead });
  }
  return result;
}
