import { groupBy, minBy } from '../model/collections';
import { centre } from '../model/geometry';
import { cellBox, type Layout, type PlacedCell, type PlacedPort, SIDES } from '../model/layout';
import { HIGH, isSignal, LOW, pinOf, pinsOnNet } from '../model/netlist';
import { type PortSlot, portSlots } from '../model/port-slots';
import type { AccessFinder } from './access';
import type { Graph } from './graph';
import type { Grid } from './grid';
import type { Landing } from './landings';

/** One way for a net to reach a terminal. */
export interface Access {
  terminal: number;
  node: number;
  /** The resources that it takes, as offsets from the node. */
  claims: number[];
  cost: number;
  landing?: Landing;
  slot?: PortSlot;
}

export interface Terminal {
  accesses: Access[];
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
  taps: Access[];
  paths: number[][];
  /** In place of the graph's, where this net may go where others may not. */
  moves?: Uint8Array;
}

/** How many tracks either way the router may slide a port whose place the user left open. */
const PORT_PLAY = 24;

export type Way = Omit<Access, 'terminal'>;

/** What there is to route: each signal net, and a tie from each constant pin or port to the nearest rail. */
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
      slot: undefined,
    }));
  };
  const onPort = ({ side, shape, fixed }: PlacedPort): Way[] => {
    const lines = slots.get(side)!;
    const isOwn = (slot: PortSlot): boolean =>
      slot.shape.layer === shape.layer && slot.shape.x0 === shape.x0 && slot.shape.y0 === shape.y0;
    const line = lines.findIndex((stack) => stack.some(isOwn));
    const choices = fixed
      ? lines[line].filter(isOwn)
      : lines.slice(Math.max(0, line - PORT_PLAY), line + PORT_PLAY + 1).flat();
    return choices.map((slot) => {
      const node = grid.node(slot.level, slot.column, slot.row);
      return { node, claims: [0], cost: Math.abs(slot.line - line) / 100, landing: undefined, slot };
    });
  };
  const routeNet = (net: number, ends: { ways: Way[]; port?: PlacedPort }[]): RouteNet => ({
    net,
    // A pin that no via can reach is left for the checker to report as an open.
    terminals: ends
      .filter(({ ways }) => ways.length > 0)
      .map(({ ways, port }, index) => terminal(grid, ways, index, port !== undefined, port)),
    taps: [],
    paths: [],
  });
  const atPin = (pin: number): { ways: Way[] } => ({
    ways: onPin(cells[netlist.pinCells[pin]], pinOf(netlist, pin).name),
  });
  const ports = groupBy(
    layout.ports.filter(({ port }) => port >= 0),
    ({ net }) => net,
  );

  const nets: RouteNet[] = [];
  for (let net = 0; net < netlist.netCount; net++) {
    const pins = [...pinsOnNet(netlist, net)];
    const atPorts = (ports.get(net) ?? []).map((port) => ({ ways: onPort(port), port }));
    if (isSignal(net) && (pins.length > 1 || atPorts.length > 0))
      nets.push(routeNet(net, [...pins.map(atPin), ...atPorts]));
    if (net !== LOW && net !== HIGH) continue;
    const rail = (cell: PlacedCell): { ways: Way[] } => ({
      ways: onPin(cell, process.rails[net === HIGH ? 'power' : 'ground'].pin),
    });
    for (const pin of pins) nets.push(routeNet(net, [rail(cells[netlist.pinCells[pin]]), atPin(pin)]));
    const taken = new Set<PlacedCell>();
    for (const end of atPorts) {
      const { x, y } = centre(end.port.shape);
      const distance = (cell: PlacedCell): number =>
        Math.abs(centre(cellBox(cell)).x - x) + Math.abs(centre(cellBox(cell)).y - y);
      if (taken.size === cells.length) taken.clear();
      const nearest = minBy(cells, (cell) => (taken.has(cell) ? Infinity : distance(cell)))!;
      taken.add(nearest);
      nets.push(routeNet(net, [rail(nearest), end]));
    }
  }
  return nets.filter(({ terminals }) => terminals.length > 1 || terminals.at(0)?.port);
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
