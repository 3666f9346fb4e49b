import { minBy } from '../server/src/model/collections';
import { LABEL_PIXELS } from '../server/src/model/drawing';
import { type Rect, touches } from '../server/src/model/geometry';
import { type Camera, sceneBox, screenBox } from './camera';
import { font, themeColour } from './dom';
import type { Picture } from './picture';

/** Past this many in sight, the few names that fit would say nothing. */
const MOST_PORTS = 400;

/** Writes each port's name outside the die, where no other is in the way. */
export function paintPortNames(context: CanvasRenderingContext2D, { view, ports }: Picture, camera: Camera): void {
  const sight = sceneBox(camera, 0, 0, context.canvas.clientWidth, context.canvas.clientHeight);
  const shown = view.style === 'placement' ? ports.filter(({ box }) => touches(box, sight)) : [];
  const [left, top, width, height] = screenBox(camera, view.bounds, 3);
  const taken: Rect[] = [];
  const fillStyle = themeColour('descriptionForeground');
  Object.assign(context, { font: font(LABEL_PIXELS - 1), fillStyle, textAlign: 'left', textBaseline: 'top' });
  for (const { name, box } of shown.length > MOST_PORTS ? [] : shown) {
    const [x, y, across, down] = screenBox(camera, box);
    const length = context.measureText(name).width;
    const [middleX, middleY] = [x + (across - length) / 2, y + (down - LABEL_PIXELS) / 2];
    const sides = [
      { gap: x - left, x0: left - length, y0: middleY },
      { gap: left + width - x - across, x0: left + width, y0: middleY },
      { gap: y - top, x0: middleX, y0: top - LABEL_PIXELS },
      { gap: top + height - y - down, x0: middleX, y0: top + height },
    ];
    const { x0, y0 } = minBy(sides, ({ gap }) => gap)!;
    const room = { x0: x0 - 2, y0, x1: x0 + length + 2, y1: y0 + LABEL_PIXELS - 1 };
    if (taken.some((other) => touches(other, room))) continue;
    taken.push(room);
    context.fillText(name, x0, y0);
  }
}
