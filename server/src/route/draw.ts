import { DisjointSets, groupBy } from '../model/collections';
import { between, closerThan, covered, moved, onLayer, type Shape, touches, unionArea } from '../model/geometry';
import { noWiring, shapesOf, wire, type Wiring } from '../model/layout';
import type { Grid } from './grid';
import type { RouteNet } from './nets';

/** Turns a net's nodes into wires and vias, and mends the small faults that its own shapes make with each other. */
export function draw({ taps, paths }: RouteNet, grid: Grid): Wiring {
  const { layers } = grid.tracks;
  const wiring = noWiring();
  for (const { node, landing } of taps) {
    if (!landing) continue;
    const { x, y } = grid.point(node);
    wiring.vias.push({ via: landing.via, x: x + landing.offset.x, y: y + landing.offset.y });
    for (const stub of landing.stubs) wiring.wires.push({ ...stub, ...moved(stub, x, y) });
  }
  for (const path of paths) {
    for (let from = 0, k = 1; k < path.length; k++) {
      const step = path[k] - path[k - 1];
      if (Math.abs(step) === grid.area) {
        const below = Math.min(path[k], path[k - 1]);
        const { x, y } = grid.point(below);
        wiring.vias.push({ via: layers[grid.levelOf(below)].viaUp!, x, y });
      } else if (k + 1 < path.length && path[k + 1] - path[k] === step) continue;
      else {
        const { index, rules } = layers[grid.levelOf(path[k])];
        wiring.wires.push(wire(index, rules.width, grid.point(path[from]), grid.point(path[k])));
      }
      from = k;
    }
  }

  const offGrid = taps.some(({ landing }) => landing && landing.stubs.length > 0);
  const ports = taps.flatMap(({ slot }) => slot?.shape ?? []);
  let shapes: Map<number, Shape[]> | undefined;
  layers.forEach((layer, level) => {
    const { index, rules } = layer;
    if (grid.isRoomy(level) && !offGrid) return;
    shapes ??= groupBy(shapesOf(wiring).concat(ports), (s) => s.layer);
    const onThisLayer = (shapes.get(index) ?? []).sort((a, b) => a.x0 - b.x0);
    const pieces = new DisjointSets(onThisLayer.length);
    onThisLayer.forEach((a, i) => {
      for (let j = i + 1; j < onThisLayer.length && onThisLayer[j].x0 < a.x1 + rules.spacing; j++) {
        const b = onThisLayer[j];
        if (!closerThan(a, b, rules.spacing)) continue;
        if (touches(a, b)) pieces.union(i, j);
        else {
          const facing = Math.min(a.x1, b.x1) > Math.max(a.x0, b.x0) || Math.min(a.y1, b.y1) > Math.max(a.y0, b.y0);
          const gap = between(a, b);
          if (
            facing &&
            !covered(
              gap,
              onThisLayer.filter((s) => closerThan(s, gap, 1)),
            )
          )
            wiring.patches.push(onLayer(index, gap));
        }
      }
    });
    const patch = grid.areaPatch(layer);
    for (const members of patch ? groupBy(onThisLayer.keys(), (k) => pieces.find(k)).values() : []) {
      const piece = members.map((k) => onThisLayer[k]);
      if (piece.length > 8 || unionArea(piece) >= rules.area) continue;
      const via = wiring.vias.find(
        ({ x, y, via: { top, bottom } }) =>
          (top.layer === index || bottom.layer === index) && covered({ x0: x, y0: y, x1: x, y1: y }, piece),
      );
      if (via) wiring.patches.push(moved(patch!, via.x, via.y));
    }
  });
  return wiring;
}
