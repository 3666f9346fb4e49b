import { boxIndex } from '../../base/box-index';
import { clamp, getOrMake, sum, tally } from '../../base/collections';
import { centre, type Point, type Rect, rect } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { Net } from '../../db/objects';
import { cellBox, portDrawing } from '../../db/shapes';
import { wireModelOf } from '../timing/wire-model';

/** How many row heights of rail have their cells' currents drawn at one point. Fewer is finer, and slower. */
const LUMP_ROWS = 2;
const TOLERANCE = 1e-6;

/**
 * The worst static fall of the power supply plus the worst rise of ground, in volts. `currents` are the instances', in
 * milliamps. Each strap that is a port is fed at its upper end alone, which is the least that a chip will do.
 */
export function irDropOf(db: Database, currents: Map<number, number>): number {
  return sum(
    db.nets.all().filter(({ supply }) => supply),
    (net) => new SupplyNetwork(db, net, currents).drops().reduce((most, value) => Math.max(most, value), 0),
  );
}

/** The same at each instance that draws a current. */
export function irDropsAt(db: Database, currents: Map<number, number>): Map<number, number> {
  const total = new Map<number, number>();
  for (const net of db.nets.all().filter(({ supply }) => supply)) {
    const network = new SupplyNetwork(db, net, currents);
    const drops = network.drops();
    for (const [instance, node] of network.taps) tally(total, instance, drops[node]);
  }
  return total;
}

class SupplyNetwork {
  /** The node that each instance draws from. */
  readonly taps = new Map<number, number>();
  private readonly nodes = new Map<string, number>();
  private readonly resistors: { a: number; b: number; conductance: number }[] = [];
  private readonly drawn = new Map<number, number>();
  private readonly fed = new Set<number>();

  constructor(db: Database, { id, supply }: Net, currents: Map<number, number>) {
    const { layers } = wireModelOf(db.technology);
    const { wires, vias } = db.wiringOf(id, true);
    const near = boxIndex(wires);
    const stops = wires.map(({ x0, y0, x1, y1 }): Point[] => [
      { x: x0, y: y0 },
      { x: x1, y: y1 },
    ]);
    const wiresIn = (layer: number, box: Rect): number[] => near(box, 0).filter((k) => wires[k].layer === layer);
    const stop = (layer: number, { x, y }: Point): number => {
      for (const k of wiresIn(layer, rect(x, y, x, y))) stops[k].push({ x, y });
      return this.node(layer, { x, y });
    };
    for (const { via, x, y } of vias) {
      const [bottom, cut, top] = [...new Set(via.shapes.map(({ layer }) => layer))].sort((a, b) => a - b);
      const cuts = via.shapes.filter(({ layer }) => layer === cut).length;
      this.resistors.push({
        a: stop(bottom, { x, y }),
        b: stop(top, { x, y }),
        conductance: cuts / layers[cut].resistance,
      });
    }
    const lump = LUMP_ROWS * db.process.site.height;
    for (const [instance, current] of currents) {
      const box = cellBox(db.instances.get(instance));
      const rail = wires.at(wiresIn(db.process.rails[supply!].layer, box).at(0) ?? wires.length);
      if (!rail) continue;
      const node = stop(rail.layer, {
        x: clamp(lump * Math.round(centre(box).x / lump), rail.x0, rail.x1),
        y: rail.y0,
      });
      tally(this.drawn, node, current);
      this.taps.set(instance, node);
    }
    for (const pin of db.portsOn(id).flatMap((port) => (port.special ? portDrawing(port).shapes : [])))
      for (const k of wiresIn(pin.layer, pin)) this.fed.add(this.node(pin.layer, stops[k][1]));
    wires.forEach(({ layer, width }, k) => {
      const points = stops[k].sort((a, b) => a.x - b.x || a.y - b.y);
      const perLength = (layers[layer].resistance * db.technology.layers[layer].width) / width;
      points.slice(1).forEach((point, at) => {
        const length = point.x - points[at].x + point.y - points[at].y;
        if (length > 0)
          this.resistors.push({
            a: this.node(layer, points[at]),
            b: this.node(layer, point),
            conductance: 1 / (perLength * length),
          });
      });
    });
  }

  /** By conjugate gradients, with each node scaled by its own conductance. */
  drops(): Float64Array {
    const vector = (): Float64Array => new Float64Array(this.nodes.size);
    const [own, drop, rest, way] = [vector(), vector(), vector(), vector()];
    for (const { a, b, conductance } of this.resistors) for (const node of [a, b]) own[node] += conductance;
    for (const node of this.fed) own[node] = Infinity;
    for (const [node, current] of this.drawn) rest[node] = current;
    const error = (): number => rest.reduce((total, value, node) => total + (value * value) / own[node], 0);
    const enough = TOLERANCE * TOLERANCE * error();
    for (
      let [step, before, now] = [0, Infinity, error()];
      now > enough && step < 2 * own.length;
      [step, before, now] = [step + 1, now, error()]
    ) {
      for (let node = 0; node < way.length; node++) way[node] = rest[node] / own[node] + (now / before) * way[node];
      const flow = vector();
      for (const { a, b, conductance } of this.resistors) {
        flow[a] += conductance * (way[a] - way[b]);
        flow[b] -= conductance * (way[a] - way[b]);
      }
      const length = now / way.reduce((total, value, node) => total + value * flow[node], 0);
      for (let node = 0; node < way.length; node++) {
        drop[node] += length * way[node];
        rest[node] -= length * flow[node];
      }
    }
    return drop;
  }

  private node(layer: number, { x, y }: Point): number {
    return getOrMake(this.nodes, `${layer} ${x} ${y}`, () => this.nodes.size);
  }
}
