import { append, DisjointSets, minBy } from '../../base/collections';
import { gapTo, type Point, type Shape } from '../../base/geometry';
import type { Database } from '../../db/database';
import { asBoxes, pinShapes, portDrawing } from '../../db/shapes';
import { lengthOf } from '../../db/wiring';
import { pinTerminal, portTerminal, type Terminal } from '../../formats/sdc/constraints';
import { RcNetwork } from '../../formats/spef/network';
import type { WireModel } from './wire-model';

/** Joins what is one piece of metal, in kΩ. Readers of SPEF do not all take zero. */
const NEGLIGIBLE = 1e-5;

interface Stop extends Point {
  layer: number;
  node: number;
}

/** A routed net as a tree of resistors, with a node wherever a wire ends or a via stands. */
export function extractNet(db: Database, net: number, model: WireModel, exposure: Float64Array): RcNetwork {
  const { wires, vias } = db.wiringOf(net);
  const { layers } = db.technology;
  const network = new RcNetwork();
  const all: Stop[] = [];
  const [columns, rows] = [new Map<number, Stop[]>(), new Map<number, Stop[]>()];
  const stopAt = (layer: number, x: number, y: number): Stop => {
    let stop = columns.get(x)?.find((one) => one.y === y && one.layer === layer);
    if (stop) return stop;
    all.push((stop = { layer, x, y, node: network.addNode() }));
    append(columns, x, stop);
    append(rows, y, stop);
    return stop;
  };
  const ends = wires.map(({ layer, x0, y0, x1, y1 }) => [stopAt(layer, x0, y0), stopAt(layer, x1, y1)]);
  const links: [number, number, number][] = [];
  for (const { via, x, y } of vias) {
    let [low, high, cut, cuts] = [Infinity, -1, -1, 0];
    for (const { layer } of via.shapes) {
      if (layers[layer].kind === 'cut' && cuts++ === 0) cut = layer;
      if (layers[layer].kind !== 'routing') continue;
      low = Math.min(low, layer);
      high = Math.max(high, layer);
    }
    if (high >= 0)
      links.push([
        stopAt(low, x, y).node,
        stopAt(high, x, y).node,
        cuts > 0 ? model.layers[cut].resistance / cuts : NEGLIGIBLE,
      ]);
  }

  wires.forEach((wire, k) => {
    const { layer, x0, y0, x1, y1 } = wire;
    const length = lengthOf({ wires: [wire] });
    if (length === 0) return;
    const { resistance, capacitance, coupling } = model.layers[layer];
    const from = (stop: Stop): number => stop.x - x0 + stop.y - y0;
    const line = wire.outline ? undefined : y0 === y1 ? rows.get(y0) : columns.get(x0);
    const own = line
      ?.filter((stop) => stop.layer === layer && stop.x >= x0 && stop.x <= x1 && stop.y >= y0 && stop.y <= y1)
      .sort((a, b) => from(a) - from(b));
    (own ?? ends[k]).reduce((a, b) => {
      const part = own ? from(b) - from(a) : length;
      links.push([
        a.node,
        b.node,
        (resistance * part * layers[layer].width) / (wire.width || layers[layer].width || 1),
      ]);
      for (const { node } of [a, b])
        network.capacitances[node] += (part / 2) * (capacitance + (coupling * exposure[wire.id]) / length);
      return b;
    });
  });

  const attach = (terminal: Terminal, shapes: Shape[]): void => {
    const node = network.addNode(terminal);
    const gaps = all.map((stop) => shapes.reduce((least, one) => Math.min(least, reachTo(stop, one, db)), Infinity));
    const least = gaps.reduce((a, b) => Math.min(a, b), Infinity);
    // A pin that is reached twice carries the net from one wire to the other.
    all.forEach((stop, k) => gaps[k] <= least && links.push([node, stop.node, NEGLIGIBLE]));
  };
  for (const pin of db.pinsOn(net)) attach(pinTerminal(pin.id), pinShapes(db, pin));
  for (const port of db.portsOn(net)) attach(portTerminal(port.id), asBoxes(portDrawing(port)));

  const pieces = new DisjointSets(network.capacitances.length);
  for (const [a, b, resistance] of links) if (pieces.union(a, b)) network.addWire(a, b, resistance);
  // Metal may also touch where no centre lines meet. Each piece that is still apart joins the nearest stop of another.
  for (const stop of all) {
    if (pieces.find(stop.node) === 0) continue;
    const own = all.filter(({ node }) => pieces.find(node) === pieces.find(stop.node));
    const others = all.filter(({ node }) => pieces.find(node) !== pieces.find(stop.node));
    const apart = ([a, b]: Stop[]): number => reachTo(a, { layer: b.layer, x0: b.x, y0: b.y, x1: b.x, y1: b.y }, db);
    const [a, b] = minBy(
      own.map((one) => [one, minBy(others, (other) => apart([one, other]))!]),
      apart,
    )!;
    pieces.union(a.node, b.node);
    network.addWire(a.node, b.node, NEGLIGIBLE);
  }
  return network;
}

/** Another layer counts as a micron away. */
function reachTo(stop: Stop, box: Shape, { technology }: Database): number {
  const across = stop.layer === box.layer ? 0 : technology.unitsPerMicron;
  return gapTo(box, stop) + across;
}
