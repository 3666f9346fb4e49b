import { getOrMake } from '../../base/collections';
import type { Shape } from '../../base/geometry';
import type { Progress } from '../../base/progress';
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
import type { Pass } from '../pass';
import { AccessFinder } from './access';
import { AntennaRepair } from './antenna-repair';
import { drafterFor } from './draw';
import { Grid } from './grid';
import { macroAccessOf } from './macro-access';
import { Negotiation } from './negotiate';
import { netsToRoute } from './nets';

export interface Routed {
  /** How many conflicts the router could not settle. */
  overflow: number;
  /** The nets that were left as they were, and that those conflicts are with. */
  inTheWay: number[];
}

/** Routes over the cells, on every metal in use but the lowest. */
export const routeDesign: Pass = {
  name: 'route',
  step: 'route',
  needs: ['floorplanned', 'placed', 'powered', 'given its ports'],
  ensures: ['legal', 'routed'],
  run(db, { progress, metrics }) {
    metrics.overflow = routeNets(db, new Set(db.nets.all().map(({ id }) => id)), progress).overflow;
  },
};

/** Rips these nets up and routes them again, around the wires of all others. */
export function routeNets(db: Database, ids: Set<number>, progress: Progress): Routed {
  const { process } = db;
  const { core, metalCount } = db.floorplan;
  const grid = new Grid(tracksOver(core, process, metalCount), process.technology, process.metals[0]);
  for (const id of ids) db.ripUp(id);
  blockFixedShapes(db, grid);
  const finder = new AccessFinder(grid, process);
  const macros = macroAccessOf(db, grid);
  const nets = netsToRoute(db, ids, grid, finder, macros);
  const standing = standingClaims(db, ids, grid);
  const reserved = [
    ...logicCells(db).flatMap((cell) => (sitsInRows(cell.macro) ? finder.reserved(cell) : [])),
    ...macros.reserved,
    ...standing.keys(),
  ];
  const negotiation = new Negotiation(
    grid,
    nets,
    reserved,
    drafterFor(grid, new AntennaRepair(db, grid, finder)),
    progress,
  );
  negotiation.run();

  for (const net of nets) {
    db.addWiring(net.net, negotiation.drawings.get(net)!);
    for (const { slot, terminal } of net.accessPoints) {
      const { port } = net.terminals[terminal];
      if (slot && port?.movable) db.updatePort(port.id, { parts: [portPart(slot.shape, core, db.technology)] });
    }
  }
  const inTheWay = new Set([...negotiation.congestion.shared].flatMap((resource) => standing.get(resource) ?? []));
  return { overflow: negotiation.record.at(-1)!, inTheWay: [...inTheWay] };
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
    const drawing = merged([drawingOf(db.wiringOf(id)), ...db.portsOn(id).map(portDrawing)]);
    for (const s of asBoxes(drawing)) for (const resource of grid.claimsWithin(s)) owners.set(resource, id);
  }
  return owners;
}
