import { groupBy } from '../../base/collections';
import { centre, moved, type Shape } from '../../base/geometry';
import { noWiring, shapesOf, wire, type Wiring } from '../../db/wiring';
import type { AntennaRepair } from './antenna-repair';
import type { Congestion } from './congestion';
import type { Grid } from './grid';
import { enlargePieces } from './least-area';
import { hasOutlineRules, mendLayer } from './mend';
import type { Drafter } from './negotiate';
import type { RouteNet } from './nets';

/** What a flaw adds to the price of the place where it was. */
const FLAW = 8;

export function drafterFor(grid: Grid, antennas: AntennaRepair): Drafter<Wiring> {
  return (net, congestion) => {
    const drawing = draw(net, grid);
    const flaws = mend(net, drawing, grid, congestion);
    for (const flaw of flaws) discourage(net, flaw, grid, congestion);
    const kept = flaws.length > 0 ? undefined : antennas.repair(net, drawing);
    return { drawing, flawed: flaws.length > 0 || kept !== undefined, kept };
  };
}

/**
 * Tiles keep nets apart, but one net's own shapes can still leave a notch, a small hole or too small a piece. This patches those,
 * and returns the flaws that no patch mends, which only another route can.
 */
function mend(net: RouteNet, wiring: Wiring, grid: Grid, congestion: Congestion): Shape[] {
  const { accessPoints } = net;
  const { layers } = grid.tracks;
  const offGrid = accessPoints.some(({ landing }) => landing && landing.stubs.length > 0);
  const isSafe = (level: number): boolean =>
    grid.isRoomy(level) && !grid.mayLackArea(level) && !hasOutlineRules(layers[level].rules);
  const leads = accessPoints.flatMap(({ lead }) => lead?.shape ?? []);
  if (!offGrid && leads.length === 0 && layers.every((_, level) => isSafe(level))) return [];
  const flaws: Shape[] = [];
  const all = shapesOf(wiring).concat(
    accessPoints.flatMap(({ slot }) => slot?.shape ?? []),
    leads,
  );
  for (const [index, shapes] of groupBy(all, ({ layer }) => layer)) {
    const level = layers.findIndex((one) => one.index === index);
    const nearPins =
      index <= layers[0].index ||
      (index <= (layers.at(1)?.index ?? 0) && accessPoints.some(({ node }) => node >= grid.area));
    const leavesGrid = (offGrid && nearPins) || leads.some(({ layer }) => layer === index);
    if (index === grid.pinLayer || (!leavesGrid && (level < 0 || isSafe(level)))) continue;
    const take = (found: { patches: Shape[]; flaws: Shape[] }): void => {
      wiring.patches = wiring.patches.concat(found.patches);
      for (const flaw of found.flaws) flaws.push(flaw);
    };
    if (level >= 0 && grid.mayLackArea(level)) take(enlargePieces(net, level, shapes, grid, congestion));
    take(mendLayer(shapes, grid.technology.layers[index]));
  }
  return flaws;
}

/** A via beside the grid is the usual cause of a flaw; failing one, the place itself is made dear. */
function discourage({ accessPoints }: RouteNet, flaw: Shape, grid: Grid, { history }: Congestion): void {
  const { pitch, layers } = grid.tracks;
  const { x, y } = centre(flaw);
  const suspects = accessPoints.filter(({ node, landing }) => {
    const at = grid.point(node);
    return (
      landing && landing.stubs.length > 0 && Math.abs(at.x - x) < 1.5 * pitch.x && Math.abs(at.y - y) < 1.5 * pitch.y
    );
  });
  for (const accessPoint of suspects) accessPoint.cost += FLAW;
  const { index } = layers.find((layer) => layer.index >= flaw.layer) ?? layers[0];
  for (const resource of grid.claims({ ...flaw, layer: index }))
    history[resource] += suspects.length > 0 ? FLAW / 4 : FLAW;
}

/** Turns a net's nodes into wires and vias. */
function draw({ accessPoints, paths }: RouteNet, grid: Grid): Wiring {
  const { layers } = grid.tracks;
  const wiring = noWiring();
  for (const { node, landing, lead } of accessPoints) {
    if (lead) wiring.wires.push(...lead.wires);
    if (!landing) continue;
    const { x, y } = grid.point(node);
    wiring.vias.push({ via: landing.via, x: x + landing.offset.x, y: y + landing.offset.y });
    for (const stub of landing.stubs) wiring.wires.push({ ...stub, ...moved(stub, x, y) });
  }
  for (const path of paths) {
    for (const [from, to] of grid.stretches(path)) {
      const below = Math.min(from, to);
      const { index, rules, viaUp } = layers[grid.levelOf(below)];
      if (Math.abs(to - from) === grid.area) wiring.vias.push({ via: viaUp!, ...grid.point(below) });
      else wiring.wires.push(wire(index, rules.width, grid.point(from), grid.point(to)));
    }
  }
  return wiring;
}
