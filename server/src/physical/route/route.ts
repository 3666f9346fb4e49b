import { getOrMake } from '../../base/collections';
import type { Point, Shape } from '../../base/geometry';
import type { Database } from '../../db/database';
import { logicCells } from '../../db/queries';
import {
  asBoxes,
  drawingOf,
  inCell,
  merged,
  portDrawing,
  portPart,
  routingBlockages,
  specialShapes,
} from '../../db/shapes';
import { type Macro, macroShapes, sitsInRows } from '../../db/technology';
import { tracksOver } from '../../db/tracks';
import type { Pass, PassContext } from '../pass';
import { AccessFinder } from './access';
import { adopt } from './adopt';
import { AntennaRepair } from './antenna-repair';
import { drafterFor } from './draw';
import { Grid } from './grid';
import { type CongestionMap, guideNets } from './guides';
import { macroAccessOf } from './macro-access';
import { Negotiation } from './negotiate';
import { netsToRoute, type RouteNet } from './nets';

/** Where the global router needs more than this share of the tracks, the detailed one is not even started. */
export const HOPELESS = 0.97;
/** Where more of the nets have wires off the grid, the layout is another router's. */
const FOREIGN_SHARE = 0.05;

export interface Routed {
  /** How many conflicts the router could not settle. */
  overflow: number;
  conflicts: Point[];
  /** From the global router, where that ran. */
  congestion?: CongestionMap;
  /** The nets whose wires have changed. */
  changed: number[];
  /** The nets whose wires it could neither keep clear of nor move, since they are not on its grid. */
  inTheWay: number[];
}

export type Routing = Pick<PassContext, 'progress' | 'threads'>;

/** Routes over the cells, on every metal in use but the lowest. */
export const routeDesign: Pass = {
  name: 'route',
  step: 'route',
  needs: ['floorplanned', 'placed', 'powered', 'given its ports'],
  ensures: ['legal', 'routed'],
  run(db, context) {
    const { overflow, conflicts, congestion } = routeAfresh(db, context);
    Object.assign(context.metrics, { overflow, conflicts, congestion });
  },
};

export function routeAfresh(db: Database, routing: Routing): Routed {
  for (const { id } of db.nets) db.ripUp(id);
  return route(db, undefined, routing);
}

/**
 * Mends the wires of these nets, whose pins have changed, and keeps as much of them as still serves. Other nets give way
 * only where they must, and only around that place.
 */
export function mendNets(db: Database, ids: Set<number>, routing: Routing): Routed {
  return route(db, ids, routing);
}

function route(db: Database, mended: Set<number> | undefined, { progress, threads }: Routing): Routed {
  const { process } = db;
  const { core, metalCount } = db.floorplan;
  const grid = new Grid(tracksOver(core, process, metalCount), process.technology, process.metals[0]);
  blockFixedShapes(db, grid);
  const finder = new AccessFinder(grid, process);
  const macros = macroAccessOf(db, grid);
  const all = netsToRoute(db, grid, finder, macros);
  const nets = mended ? withTheirWires(db, all, mended, grid) : all;
  const congestion = mended ? undefined : guideNets(nets, grid, progress);
  if (congestion && congestion.peak > HOPELESS)
    return { overflow: nets.length, conflicts: [], changed: [], inTheWay: [], congestion };
  const standing = standingClaims(db, new Set([...nets.map(({ net }) => net), ...(mended ?? [])]), grid);
  const reserved = [
    ...logicCells(db).flatMap((cell) => (sitsInRows(cell.macro) ? finder.reserved(cell) : [])),
    ...macros.reserved,
    ...standing.keys(),
  ];
  const drafter = drafterFor(grid, new AntennaRepair(db, grid, finder));
  const negotiation = new Negotiation(grid, nets, reserved, drafter, progress, threads);
  negotiation.run();

  const changed = new Set([...(mended ?? []), ...Array.from(negotiation.drawings.keys(), ({ net }) => net)]);
  for (const id of changed) db.ripUp(id);
  for (const net of nets) {
    const drawing = negotiation.drawings.get(net);
    if (!drawing) continue;
    db.addWiring(net.net, drawing);
    for (const { slot, terminal } of net.accessPoints) {
      const { port } = net.terminals[terminal];
      if (slot && port?.movable) db.updatePort(port.id, { parts: [portPart(slot.shape, core, db.technology)] });
    }
  }
  const inTheWay = new Set([...negotiation.congestion.shared].flatMap((resource) => standing.get(resource) ?? []));
  const conflicts = Array.from(negotiation.congestion.shared, (resource) => grid.point(resource));
  return {
    overflow: negotiation.record.at(-1)!,
    conflicts,
    congestion,
    changed: [...changed],
    inTheWay: [...inTheWay],
  };
}

/** Gives the nets the routes that their wires make, and leaves out those that are to stand as they are. */
function withTheirWires(db: Database, nets: RouteNet[], mended: Set<number>, grid: Grid): RouteNet[] {
  let strays = 0;
  const own = nets.filter((net) => {
    // The ties to one supply are routed apart, and its wires do not tell which is whose.
    if (db.nets.get(net.net).supply) return mended.has(net.net);
    const { accessPoints, paths, hasStrays, isBlocked } = adopt(net, db.wiringOf(net.net), grid);
    const isSound = !isBlocked && new Set(accessPoints.map(({ terminal }) => terminal)).size === net.terminals.length;
    Object.assign(net, { accessPoints, paths, isSettled: isSound && !mended.has(net.net) });
    strays += Number(hasStrays && !mended.has(net.net));
    return mended.has(net.net) || !hasStrays;
  });
  // Another router's wires may lie on the grid by chance, and closer together than its tiles allow.
  return strays > FOREIGN_SHARE * nets.length ? own.filter(({ net }) => mended.has(net)) : own;
}

function blockFixedShapes(db: Database, grid: Grid): void {
  for (const s of [...specialShapes(db), ...routingBlockages(db)]) grid.block(s);
  const inTheWay = new Map<Macro, Shape[]>();
  for (const cell of db.instances) {
    const shapes = getOrMake(inTheWay, cell.macro, () =>
      macroShapes(cell.macro).filter(({ layer }) => layer >= db.process.metals[1]),
    );
    for (const s of shapes) grid.block(inCell(s, cell));
  }
}

/** The resources that the other nets' wires and ports hold, each with its net. */
function standingClaims(db: Database, routed: Set<number>, grid: Grid): Map<number, number> {
  const owners = new Map<number, number>();
  for (const { id } of db.nets) {
    if (routed.has(id)) continue;
    const ports = db.portsOn(id).filter(({ special }) => !special);
    const drawing = merged([drawingOf(db.wiringOf(id)), ...ports.map(portDrawing)]);
    for (const s of asBoxes(drawing)) for (const resource of grid.claimsWithin(s)) owners.set(resource, id);
  }
  return owners;
}
