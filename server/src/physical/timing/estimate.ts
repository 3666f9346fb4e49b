import { getOrMake } from '../../base/collections';
import { bounds, centre, type Point } from '../../base/geometry';
import type { Orientation } from '../../base/isometry';
import { spanningTree } from '../../base/spanning-tree';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { inCell, isPlaced, portBox } from '../../db/shapes';
import type { Macro } from '../../db/technology';
import { idOf, isPort, type Terminal } from '../../formats/sdc/constraints';
import { RcNetwork } from '../../formats/spef/network';
import type { WireModel } from './wire-model';

/** A routed net beside the spanning tree of its pins: branches shorten a large one, and detours lengthen any. */
export function routedShare(pinCount: number): number {
  return pinCount <= 2 ? 1.02 : pinCount === 3 ? 0.97 : 0.95;
}

/** The wires of nets that are placed and not yet routed. */
export class WireEstimator {
  private readonly pinCentres = new Map<Macro, Map<string, Partial<Record<Orientation, Point>>>>();

  constructor(
    private readonly db: Database,
    readonly model: WireModel,
  ) {}

  /** Nothing, for what has no place yet. */
  pointOf(terminal: Terminal): Point | undefined {
    const { db } = this;
    if (isPort(terminal)) {
      const box = portBox(db.ports.get(idOf(terminal)));
      return box && centre(box);
    }
    const { instance, name } = db.pins.get(idOf(terminal));
    const cell = db.instances.get(instance);
    if (!isPlaced(cell)) return undefined;
    const { x, y } = this.centreOf(cell, name);
    return { x: cell.x + x, y: cell.y + y };
  }

  /** The points of a net's terminals. A port without a place will go to the nearest edge. */
  pointsOf(terminals: Terminal[]): Point[] {
    const known = terminals.map((terminal) => this.pointOf(terminal));
    if (known.every((point) => point !== undefined)) return known;
    const placed = known.filter((point) => point !== undefined);
    const { x0, y0, x1, y1 } = this.db.hasFloorplan ? this.db.floorplan.die : { x0: 0, y0: 0, x1: 0, y1: 0 };
    let [exit, least] = [{ x: x0, y: y0 }, Infinity];
    for (const { x, y } of placed)
      for (const edge of [
        { x: x0, y },
        { x: x1, y },
        { x, y: y0 },
        { x, y: y1 },
      ]) {
        const distance = Math.abs(edge.x - x) + Math.abs(edge.y - y);
        if (distance < least) [exit, least] = [edge, distance];
      }
    return known.map((point, k) => point ?? (isPort(terminals[k]) ? exit : (placed.at(0) ?? exit)));
  }

  /** From the cell's corner. */
  private centreOf({ macro, orientation }: Instance, name: string): Point {
    const known = this.pinCentres.get(macro)?.get(name)?.[orientation];
    if (known) return known;
    const shapes = macro.pins.find((pin) => pin.name === name)?.shapes ?? [];
    const { x, y } = shapes.length > 0 ? centre(bounds(shapes)) : { x: macro.width / 2, y: macro.height / 2 };
    const { x0, y0 } = inCell({ layer: 0, x0: x, y0: y, x1: x, y1: y }, { macro, orientation, x: 0, y: 0 });
    const own = getOrMake(this.pinCentres, macro, () => new Map());
    return (getOrMake(own, name, () => ({}) as Record<Orientation, Point>)[orientation] = { x: x0, y: y0 });
  }

  networkOf(terminals: Terminal[]): RcNetwork {
    const { resistance, capacitance, pinResistance } = this.model.typical;
    const network = new RcNetwork();
    const share = routedShare(terminals.length);
    for (let k = 0; k < terminals.length; k++) network.addNode();
    span(this.pointsOf(terminals), (point, parent, length) =>
      network.addWire(parent, point, share * length * resistance, share * length * capacitance),
    );
    terminals.forEach((terminal, k) => network.addWire(k, network.addNode(terminal), pinResistance));
    return network;
  }
}

/** The length of wire that would join some points. */
export function wireLength(points: Point[]): number {
  let total = 0;
  span(points, (_point, _parent, length) => (total += length));
  return total * routedShare(points.length);
}

function span(points: Point[], edge: (point: number, parent: number, length: number) => void): void {
  if (points.length > 1)
    spanningTree(
      points.map(({ x }) => x),
      points.map(({ y }) => y),
      0,
      points.length,
      edge,
    );
}
