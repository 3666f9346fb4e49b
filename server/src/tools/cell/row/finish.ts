import { bounds, covered, moved, onLayer, type Shape } from '../../../base/geometry';
import { isByStep } from './floor';
import type { Route, Wiring } from './wire';

/** Uses the room that the wires left: more tracks for each pin, and more contacts on each junction. */
export function finish(wiring: Wiring): void {
  const { lattice, routes, floor } = wiring;
  const { pinGrid, levels, site } = lattice.style;
  const firstShapes = ({ pieces }: Route, role: string): Shape[][] =>
    pieces.filter((piece) => lattice.kindOf(piece).role === role).map((piece) => lattice.shapesOf(piece));

  // Where the top metal holds nothing but landings, it is left to the router above, which can come down anywhere.
  const top = levels[levels.length - 1].layer;
  if (wiring.netsOnTop() === 0)
    for (const route of routes)
      if (route.shapes.some(({ layer }) => layer === top))
        wiring.tryShapes(
          route,
          route.shapes.filter(({ layer }) => layer !== top && layer !== lattice.style.vias[1][0][0].layer),
        );

  /** Repeats a piece across the row, each way, for as long as it fits. */
  const repeat = (route: Route, pitch: number, copy: (dy: number) => Shape[] | undefined): void => {
    for (const sign of [1, -1])
      for (let dy = sign * pitch; Math.abs(dy) < site.height; dy += sign * pitch) {
        const more = copy(dy);
        if (!more || !wiring.tryShapes(route, [...route.shapes, ...more])) break;
      }
  };
  const stretched = (pad: Shape, dy: number): Shape => onLayer(pad.layer, bounds([pad, moved(pad, 0, dy)]));
  if (pinGrid)
    for (const route of routes)
      for (const [pad] of firstShapes(route, 'landing')) {
        const half = levels[1].width / 2;
        const [x, y] = [(pad.x0 + pad.x1) / 2, (pad.y0 + pad.y1) / 2];
        const square = { layer: pad.layer, x0: x - half, y0: y - half, x1: x + half, y1: y + half };
        repeat(route, pinGrid.pitch, (dy) =>
          y + dy > 0 && y + dy < site.height ? [stretched(square, dy)] : undefined,
        );
      }
  const diffusions = [...floor.diffusions.n, ...floor.diffusions.p];
  const [cutForm, below, above] = lattice.style.contacts.at(-1)!;
  const pitch = 2 * cutForm.y1 + lattice.spacings[cutForm.layer][cutForm.layer];
  for (const route of routes)
    for (const [cut] of firstShapes(route, 'contact')) {
      const at = (s: Shape, dy: number): Shape => moved(s, cut.x0 - cutForm.x0, cut.y0 - cutForm.y0 + dy);
      const reach = (dy: number): Shape => onLayer(above.layer, bounds([at(above, dy), cut]));
      repeat(route, pitch, (dy) =>
        covered(at(below, dy), diffusions) && !isByStep(lattice.style, floor, at(cutForm, dy))
          ? [at(cutForm, dy), reach(dy)]
          : undefined,
      );
    }
}
