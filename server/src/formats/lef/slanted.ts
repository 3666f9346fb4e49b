import { groupBy, indices } from '../../base/collections';
import { type Point, type Polygon, type Shape, shape, slabsOf } from '../../base/geometry';

/** Boxes for a polygon with slanted edges: some that lie within it, to land on, and some that cover it, to keep away from. */

/** How many steps a slanted stretch is cut into. More wastes less room, and gives the router more shapes to look at. */
const STEPS = 12;

export function isUpright(points: Point[]): boolean {
  return points.every(({ x, y }, k) => x === points.at(k - 1)!.x || y === points.at(k - 1)!.y);
}

/** The heights of the polygon's corners, and more between them. */
function levelsOf(points: Point[], grid: number): number[] {
  const ys = [...new Set(points.map(({ y }) => y))].sort((a, b) => a - b);
  const steps = points.length > 4 * STEPS ? 1 : STEPS;
  const between = ys
    .slice(1)
    .flatMap((y, k) => indices(steps).map((step) => Math.round((ys[k] + ((y - ys[k]) * step) / steps) / grid) * grid));
  return [...new Set([...ys, ...between.filter((y) => y > ys[0] && y < ys.at(-1)!)])].sort((a, b) => a - b);
}

export function coveringBoxes({ layer, points }: Polygon, grid: number): Shape[] {
  return slabsOf(points, levelsOf(points, grid)).map(({ y0, y1, left, right }) =>
    shape(layer, Math.floor(Math.min(...left)), y0, Math.ceil(Math.max(...right)), y1),
  );
}

/** For each step, the squarest box that starts on it, and the step itself. They overlap. */
export function innerBoxes({ layer, points }: Polygon, grid: number): Shape[] {
  const steps = slabsOf(points, levelsOf(points, grid))
    .map(({ y0, y1, left, right }) =>
      shape(layer, Math.ceil(Math.max(...left)), y0, Math.floor(Math.min(...right)), y1),
    )
    .filter(({ x0, x1 }) => x0 < x1);
  const startingAt = groupBy(steps, ({ y0 }) => y0);
  const least = ({ x0, y0, x1, y1 }: Shape): number => Math.min(x1 - x0, y1 - y0);
  return steps.flatMap((step) => {
    let best = step;
    for (let box = step, next; (next = startingAt.get(box.y1)?.find(({ x0, x1 }) => x0 < box.x1 && box.x0 < x1));) {
      box = shape(layer, Math.max(box.x0, next.x0), box.y0, Math.min(box.x1, next.x1), next.y1);
      if (least(box) > least(best)) best = box;
    }
    return best === step ? [step] : [best, step];
  });
}
