import { minBy } from '../server/src/base/collections';
import { type Point, type Rect, touches } from '../server/src/base/geometry';
import { LABEL_PIXELS, labelsOf } from '../server/src/view/drawing';
import { type Camera, onScreen, sceneBox, screenBox } from './camera';
import { font, haloed } from './dom';
import { instancesAt } from './instances';
import type { Picture } from './picture';

/** Past this many in sight, the few names that fit would say nothing. */
const MOST_NAMES = 600;
/** The labels inside an instance show once it is this large. */
const LABELLED_PIXELS = 220;

/** Writes the names of ports and the labels of masks, each where no other is in the way. */
export function paintNames(context: CanvasRenderingContext2D, picture: Picture, camera: Camera): void {
  const { view, ports, instances, shapes } = picture;
  const sight = sceneBox(camera, 0, 0, context.canvas.clientWidth, context.canvas.clientHeight);
  const write = haloed(context);
  const taken: Rect[] = [];
  const tryAt = (text: string, middleFor: (length: number) => Point): void => {
    const length = context.measureText(text).width;
    const { x, y } = middleFor(length);
    const room = { x0: x - length / 2 - 2, y0: y - LABEL_PIXELS / 2, x1: x + length / 2 + 2, y1: y + LABEL_PIXELS / 2 };
    if (taken.some((other) => touches(other, room))) return;
    taken.push(room);
    write(text, x, y, 'center');
  };
  Object.assign(context, { font: font(LABEL_PIXELS), textBaseline: 'middle' });

  const shown = view.style === 'placement' ? ports.filter(({ box }) => touches(box, sight)) : [];
  const [left, top, width, height] = screenBox(camera, view.bounds, 3);
  for (const { name, box } of shown.length > MOST_NAMES ? [] : shown) {
    const [x0, y0, across, down] = screenBox(camera, box);
    const [x, y] = [x0 + across / 2, y0 + down / 2];
    // Outside the nearest edge of the die.
    const sides = (length: number): (Point & { gap: number })[] => [
      { gap: y0 - top, x, y: top - LABEL_PIXELS / 2 },
      { gap: top + height - y0 - down, x, y: top + height + LABEL_PIXELS / 2 },
      { gap: x0 - left, x: left - length / 2, y },
      { gap: left + width - x0 - across, x: left + width + length / 2, y },
    ];
    tryAt(name, (length) => minBy(sides(length), ({ gap }) => gap)!);
  }

  const labels = instances
    .flatMap((object) => [object, ...instancesAt(shapes, object, sight, LABELLED_PIXELS / camera.k)])
    .flatMap((instance) => labelsOf(instance, view))
    .filter(({ x, y }) => sight.x0 <= x && x <= sight.x1 && sight.y0 <= y && y <= sight.y1);
  for (const label of labels.length > MOST_NAMES ? [] : labels) {
    const [x, y] = onScreen(camera, label.x, label.y);
    tryAt(label.text, () => ({ x, y }));
  }
}
