import { moved } from '../model/geometry';
import { noWiring, wire, type Wiring } from '../model/layout';
import type { Grid } from './grid';
import type { RouteNet } from './nets';

/** Turns a net's nodes into wires and vias. */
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
  return wiring;
}
