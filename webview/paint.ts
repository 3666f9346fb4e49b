import type { Rect } from '../server/src/model/geometry';
import type { SceneObject } from '../server/src/model/scene';
import { themeColour } from './dom';
import { CELL_DEPTH, type Item, type Picture } from './picture';

/** Scene to screen: `x * k + x0` to the right, and `y0 - y * k` down. */
export interface Camera {
  k: number;
  x: number;
  y: number;
}

export function sceneBox({ k, x, y }: Camera, left: number, top: number, right: number, bottom: number): Rect {
  return { x0: (left - x) / k, y0: (y - bottom) / k, x1: (right - x) / k, y1: (y - top) / k };
}

export function paint(
  context: CanvasRenderingContext2D,
  picture: Picture,
  camera: Camera,
  selected: SceneObject | undefined,
): void {
  const { clientWidth, clientHeight } = context.canvas;
  const { scene, choices } = picture;
  const onScreen = (r: Rect, grow = 0): [number, number, number, number] => [
    r.x0 * camera.k + camera.x - grow,
    camera.y - r.y1 * camera.k - grow,
    (r.x1 - r.x0) * camera.k + 2 * grow,
    (r.y1 - r.y0) * camera.k + 2 * grow,
  ];
  const outline = (items: Rect[], colour: string, width: number, grow = 0): void => {
    Object.assign(context, { strokeStyle: colour, lineWidth: width, globalAlpha: 1 });
    for (const item of items) context.strokeRect(...onScreen(item, grow));
  };
  const font = (size: number): string => `${size}px ${getComputedStyle(document.body).fontFamily}`;
  const foreground = themeColour('editor-foreground');
  context.clearRect(0, 0, clientWidth, clientHeight);
  context.textBaseline = 'middle';
  if (choices.view !== 'Slices') outline([scene.bounds], themeColour('descriptionForeground'), 1);

  const visible = picture.within(sceneBox(camera, 0, 0, clientWidth, clientHeight));
  const routing = choices.view === 'Routing';
  const dimmed = selected?.kind === 'net' ? 0.35 : 1;
  for (const item of visible) {
    const isCell = item.depth === CELL_DEPTH;
    context.globalAlpha =
      item.object === selected ? 1 : dimmed * (!routing ? 1 : isCell ? 0.16 : item.object.kind === 'cell' ? 0.4 : 0.8);
    context.fillStyle = item.colour;
    context.fillRect(...onScreen(item, isCell && (item.x1 - item.x0) * camera.k > 4 ? -0.5 : 0));
  }

  Object.assign(context, {
    globalAlpha: 1,
    fillStyle: routing ? foreground : '#111',
    textAlign: 'center',
    font: font(11),
  });
  const label = (item: Item): void => {
    const [x, y, width, height] = onScreen(item);
    const { name, symbol = 0 } = item.object;
    const lines =
      height < 14 || width < 24
        ? []
        : (height < 30 ? [scene.symbols[symbol].name] : [name, scene.symbols[symbol].name]).filter(
            (text) => context.measureText(text).width < width - 4,
          );
    lines.forEach((text, k) =>
      context.fillText(text, x + width / 2, y + height / 2 + 13 * (k - (lines.length - 1) / 2)),
    );
  };
  const cells = visible.filter(({ depth, object }) => depth === CELL_DEPTH && object.kind === 'cell');
  cells.forEach(label);
  context.fillStyle = foreground;
  for (const caption of picture.captions) {
    const [x, y, width, height] = onScreen(caption);
    if (height < 7) continue;
    Object.assign(context, { textAlign: caption.align, font: font(Math.min(13, height * 0.8)) });
    context.fillText(caption.text, x + width * { left: 0, center: 0.5, right: 1 }[caption.align], y + height / 2);
  }

  const odd = cells.filter(({ object }) => object.odd);
  outline(odd, themeColour('editor-background'), 6, 1);
  outline(odd, themeColour('editorWarning-foreground'), 3, 1);
  outline(
    visible.filter(({ object }) => object.kind === 'marker'),
    themeColour('editorError-foreground'),
    2,
    6,
  );
  const chosen = visible.filter(
    ({ object, depth }) => object === selected && (object.symbol === undefined || depth === CELL_DEPTH),
  );
  outline(chosen, foreground, selected?.kind === 'net' ? 1 : 2);
}
