import { DisjointSets, groupBy } from '../model/collections';
import {
  between,
  closerThan,
  covered,
  moved,
  onLayer,
  pinched,
  type Shape,
  slender,
  touches,
  unionArea,
} from '../model/geometry';
import { shapesOf, type Wiring } from '../model/layout';
import type { Layer } from '../model/technology';
import type { Grid } from './grid';
import type { RouteNet } from './nets';

/**
 * Tiles keep nets apart, but one net's own shapes can still leave a notch or too small a piece. This patches those,
 * and returns the flaws that no patch mends, which only another route can.
 */
export function mend({ taps }: RouteNet, wiring: Wiring, grid: Grid): Shape[] {
  const { layers } = grid.tracks;
  const offGrid = taps.some(({ landing }) => landing && landing.stubs.length > 0);
  if (!offGrid && layers.every((_, level) => grid.isRoomy(level))) return [];
  const flaws: Shape[] = [];
  for (const [index, shapes] of groupBy(
    shapesOf(wiring).concat(taps.flatMap(({ slot }) => slot?.shape ?? [])),
    (s) => s.layer,
  )) {
    const level = layers.findIndex((one) => one.index === index);
    const nearPins =
      index <= layers[0].index || (index <= (layers.at(1)?.index ?? 0) && taps.some(({ node }) => node >= grid.area));
    if (index === grid.pinLayer || (!(offGrid && nearPins) && (level < 0 || grid.isRoomy(level)))) continue;
    const rules = grid.technology.layers[index];

    const patch = level < 0 ? undefined : grid.areaPatch(layers[level]);
    for (const piece of patch ? piecesOf(shapes) : []) {
      if (piece.length > 8 || unionArea(piece) >= rules.area) continue;
      const via = wiring.vias.find(
        ({ x, y, via: { top, bottom } }) =>
          (top.layer === index || bottom.layer === index) && covered({ x0: x, y0: y, x1: x, y1: y }, piece),
      );
      if (!via) continue;
      shapes.push(moved(patch!, via.x, via.y));
      wiring.patches.push(shapes[shapes.length - 1]);
    }

    const mended = mendLayer(shapes, rules);
    wiring.patches.push(...mended.patches);
    flaws.push(...mended.flaws);
  }
  return flaws;
}

/** Fills the notches among one net's shapes on one layer, and finds what is still against the rules. */
export function mendLayer(
  shapes: Shape[],
  { spacing, width, kind }: Pick<Layer, 'spacing' | 'width' | 'kind'>,
): { patches: Shape[]; flaws: Shape[] } {
  const around = (r: Shape, distance = 2): Shape[] => shapes.filter((s) => closerThan(s, r, distance));
  const patches = kind === 'routing' ? fillNotches(shapes, spacing) : [];
  const flaws = patches.filter((patch) => slender(patch, width, () => around(patch, width)));
  closePairs(shapes, spacing, (a, b) => {
    const gap = onLayer(a.layer, between(a, b));
    const others = (): Shape[] => around(gap).filter((s) => s !== a && s !== b);
    const sound =
      kind === 'cut' ? covered(a, [b]) : touches(a, b) ? !pinched(a, b, width, others) : covered(gap, others());
    if (!sound) flaws.push(gap);
  });
  return { patches, flaws };
}

/** Adds to one net's shapes on one layer the patches between those that face each other too closely, and returns them. */
function fillNotches(shapes: Shape[], spacing: number): Shape[] {
  const gaps: Shape[] = [];
  closePairs(shapes, spacing, (a, b) => {
    const facing = Math.min(a.x1, b.x1) > Math.max(a.x0, b.x0) || Math.min(a.y1, b.y1) > Math.max(a.y0, b.y0);
    if (facing && !touches(a, b)) gaps.push(onLayer(a.layer, between(a, b)));
  });
  return gaps.filter(
    (gap) =>
      !covered(
        gap,
        shapes.filter((s) => closerThan(s, gap, 2)),
      ) && shapes.push(gap),
  );
}

function closePairs(
  shapes: Shape[],
  distance: number,
  visit: (a: Shape, b: Shape, i: number, j: number) => void,
): void {
  shapes.sort((a, b) => a.x0 - b.x0);
  for (let i = 0; i < shapes.length; i++) {
    for (let j = i + 1; j < shapes.length && shapes[j].x0 < shapes[i].x1 + distance; j++) {
      if (closerThan(shapes[i], shapes[j], distance)) visit(shapes[i], shapes[j], i, j);
    }
  }
}

export function piecesOf(shapes: Shape[]): Shape[][] {
  const sets = new DisjointSets(shapes.length);
  closePairs(shapes, 1, (a, b, i, j) => touches(a, b) && sets.union(i, j));
  return Array.from(groupBy(shapes.keys(), (k) => sets.find(k)).values(), (members) => members.map((k) => shapes[k]));
}
