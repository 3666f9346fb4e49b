import { groupBy } from '../../../base/collections';
import { type Polygon, type Shape, shape } from '../../../base/geometry';
import { type Edge, scan } from './scan';

/** 0 is x and 1 is y. */
export type Axis = 0 | 1;
export const AXES = [0, 1] as const;

/** The longest straight edges of what the given ones enclose, layer by layer and in order along the axis. */
function merged(edges: Edge[]): Edge[] {
  return [...groupBy(edges, ({ layer }) => layer)].flatMap(([layer, own]) => {
    const { levels, boundaries } = scan(own, [{ all: 1 << layer, none: 0 }]);
    const runs: Edge[] = [];
    for (const { at, opens, first, end } of boundaries[0].sort((a, b) => a.at - b.at || a.first - b.first)) {
      const last = runs.at(-1);
      if (last?.at === at && last.opens === opens && last.hi === levels[first]) last.hi = levels[end];
      else runs.push({ layer, at, lo: levels[first], hi: levels[end], opens });
    }
    return runs;
  });
}

/** The edges across one axis of the shapes' union. */
export function outlineOf(shapes: Shape[], axis: Axis): Edge[] {
  return merged(
    shapes.flatMap(({ layer, x0, y0, x1, y1 }) => {
      const [from, to, lo, hi] = axis === 0 ? [x0, x1, y0, y1] : [y0, y1, x0, x1];
      return [
        { layer, at: from, lo, hi, opens: true },
        { layer, at: to, lo, hi, opens: false },
      ];
    }),
  );
}

/** The widest boxes that fill an outline of upright edges. */
export function boxesOf(outline: Edge[]): Shape[] {
  return [...groupBy(merged(outline), ({ layer }) => layer)].flatMap(([layer, edges]) => {
    const { levels, stretches } = scan(edges, []);
    const openedAt = new Float64Array(levels.length);
    const boxes: Shape[] = [];
    for (const { at, opens, first, end } of stretches) {
      if (opens) openedAt.fill(at, first, end);
      for (let row = first, from = first; !opens && row < end; row++) {
        if (row + 1 < end && openedAt[row + 1] === openedAt[row]) continue;
        boxes.push(shape(layer, openedAt[row], levels[from], at, levels[row + 1]));
        from = row + 1;
      }
    }
    return boxes;
  });
}

/** A polygon as boxes, unless it has a slanted edge. */
export function polygonBoxes({ layer, points }: Polygon): Shape[] | undefined {
  const sides = points.map((from, k) => [from, points[(k + 1) % points.length]]);
  if (sides.some(([from, to]) => from.x !== to.x && from.y !== to.y)) return undefined;
  const isClockwise = sides.reduce((area, [from, to]) => area + (from.x - points[0].x) * (to.y - from.y), 0) < 0;
  return boxesOf(
    sides
      .filter(([from, to]) => from.y !== to.y)
      .map(([from, to]) => ({
        layer,
        at: from.x,
        lo: Math.min(from.y, to.y),
        hi: Math.max(from.y, to.y),
        opens: to.y > from.y === isClockwise,
      })),
  );
}
