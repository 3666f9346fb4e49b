import { minBy } from '../server/src/base/collections';
import { grown, type Point, rect } from '../server/src/base/geometry';
import { compose, IDENTITY, inverse, type Isometry, mapRect } from '../server/src/base/isometry';
import type { Scene } from '../server/src/view/scene';
import { type Camera, onScreen, trace } from './camera';
import { font, themeColour } from './dom';
import type { Picture } from './picture';
import { CALL, type Level } from './shapes';

const SNAP_PIXELS = 6;
const BAR_PIXELS = 110;

export function microns(length: number, { unitsPerMicron }: Scene): string {
  return (length / unitsPerMicron).toLocaleString('en-US', { maximumFractionDigits: 3 });
}

/** The point, moved onto the nearest edges if there are any close by. `pixel` is the length of one. */
export function snapped(picture: Picture, point: Point, pixel: number): Point {
  const { shapes, view } = picture;
  const reach = SNAP_PIXELS * pixel;
  const near = grown(rect(point.x, point.y, point.x, point.y), reach);
  const boxes = picture.framedIn(near).map(({ box }) => box);
  const gather = (level: Level, placement: Isometry): void => {
    for (const k of level.search(mapRect(inverse(placement), near))) {
      const box = mapRect(placement, level.at(k));
      if (level.forms[k] > CALL) {
        if (!view.hidden[level.contents[k]]) boxes.push(box);
      } else if (box.x1 - box.x0 > reach)
        gather(shapes.level(level.contents[k]), compose(placement, level.placement(view, k)));
    }
  };
  gather(shapes.top, IDENTITY);
  const nearest = (edges: number[], at: number): number =>
    minBy(
      edges.filter((edge) => Math.abs(edge - at) <= reach),
      (edge) => Math.abs(edge - at),
    ) ?? Math.round(at);
  return {
    x: nearest(
      boxes.flatMap(({ x0, x1 }) => [x0, x1]),
      point.x,
    ),
    y: nearest(
      boxes.flatMap(({ y0, y1 }) => [y0, y1]),
      point.y,
    ),
  };
}

export function measurement([from, to = from]: Point[], scene: Scene): [string, string][] {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const lengths = { Distance: Math.hypot(dx, dy), Δx: dx, Δy: dy };
  return Object.entries(lengths).map(([name, length]) => [name, `${microns(length, scene)} µm`]);
}

/** The scale bar, and the ruler if it has been laid. */
export function paintRulers(context: CanvasRenderingContext2D, scene: Scene, camera: Camera, ends: Point[]): void {
  const [foreground, background] = ['editor-foreground', 'editor-background'].map(themeColour);
  const stroke = (): void => {
    Object.assign(context, { strokeStyle: background, lineWidth: 4.5, lineJoin: 'round', lineCap: 'round' }).stroke();
    Object.assign(context, { strokeStyle: foreground, lineWidth: 1.5 }).stroke();
  };
  const label = (text: string, x: number, y: number): void => {
    Object.assign(context, { font: font(12), textAlign: 'center', textBaseline: 'middle', fillStyle: background });
    const { width } = context.measureText(text);
    context.fillRect(x - width / 2 - 3, y - 8, width + 6, 16);
    Object.assign(context, { fillStyle: foreground }).fillText(text, x, y);
  };
  const most = BAR_PIXELS / camera.k / scene.unitsPerMicron;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * [5, 2, 1].find((step) => step * power <= most || step === 1)! * scene.unitsPerMicron;
  const [left, right, base] = [12, 12 + length * camera.k, context.canvas.clientHeight - 10];
  context.beginPath();
  trace(context, { k: 1, x: 0, y: base }, [left, 5, left, 0, right, 0, right, 5]);
  stroke();
  label(`${microns(length, scene)} µm`, (left + right) / 2, base - 13);

  if (ends.length === 0) return;
  context.beginPath();
  trace(
    context,
    camera,
    ends.flatMap(({ x, y }) => [x, y]),
  );
  const points = ends.map(({ x, y }) => onScreen(camera, x, y));
  for (const [x, y] of points) context.rect(x - 2.5, y - 2.5, 5, 5);
  stroke();
  const [[xa, ya], [xb, yb] = [xa, ya]] = points;
  if (ends.length > 1) label(measurement(ends, scene)[0][1], (xa + xb) / 2, (ya + yb) / 2 - 14);
}
