import { compose, IDENTITY, inverse, type Isometry, mapRect, MATRICES } from '../server/src/base/isometry';
import { channelsOf, layerOpacity } from '../server/src/view/drawing';
import { type Camera, sceneBox } from './camera';
import { Coverage, SIDE } from './coverage';
import { BOX, CALL, type Level, type Shapes } from './shapes';

/** An instance this small is drawn as an even tint, so that a tile's cost is bounded however many there are. */
const SPECK_PIXELS = 5;

const coverage = new Coverage();

/** One tile of a view's layers. The camera is in device pixels, from the tile's corner. */
export function rasterise(shapes: Shapes, { k, x, y }: Camera): ImageData | undefined {
  const { view } = shapes;
  const { hidden } = view;
  const camera = { k, x: x + 1, y: y + 1 };
  const inSight = sceneBox(camera, 0, 0, SIDE, SIDE);
  const draw = (level: Level, placement: Isometry): void => {
    const matrix = MATRICES[placement.orientation];
    const [a, b, c, d] = [k * matrix[0], k * matrix[1], -k * matrix[2], -k * matrix[3]];
    const [e, f] = [camera.x + k * placement.x, camera.y - k * placement.y];
    const { corners, forms, contents } = level;
    for (const item of level.search(mapRect(inverse(placement), inSight))) {
      const at = 4 * item;
      const xa = a * corners[at] + b * corners[at + 1] + e;
      const ya = c * corners[at] + d * corners[at + 1] + f;
      const xb = a * corners[at + 2] + b * corners[at + 3] + e;
      const yb = c * corners[at + 2] + d * corners[at + 3] + f;
      const left = Math.min(xa, xb);
      const right = Math.max(xa, xb);
      const top = Math.min(ya, yb);
      const bottom = Math.max(ya, yb);
      const form = forms[item];
      const content = contents[item];
      if (form <= CALL) {
        if (right - left > SPECK_PIXELS || bottom - top > SPECK_PIXELS)
          draw(shapes.level(content), compose(placement, level.placement(view, item)));
        else
          for (const part of shapes.density(content))
            if (!hidden[part[0]]) coverage.box(part[0], left, top, right, bottom, part[1]);
      } else if (hidden[content]) continue;
      else if (form === BOX) coverage.box(content, left, top, right, bottom, 1);
      else {
        const polygon = level.polygons[form];
        const points: number[] = [];
        for (let p = 1; p < polygon.length; p += 2)
          points.push(a * polygon[p] + b * polygon[p + 1] + e, c * polygon[p] + d * polygon[p + 1] + f);
        coverage.polygon(content, points, top, bottom);
      }
    }
  };
  draw(shapes.top, IDENTITY);
  return coverage.finish((layer) => [...channelsOf(view.layers[layer].colour), layerOpacity(view, layer)]);
}
