import { grown, type Rect, touches } from '../server/src/base/geometry';
import {
  boxOpacity,
  captionPixels,
  CRITICAL_COLOUR,
  inkOn,
  isBox,
  LABEL_PIXELS,
  labelLines,
} from '../server/src/view/drawing';
import { GLUE_COLOUR, type SceneObject } from '../server/src/view/scene';
import { heatColour } from '../server/src/view/survey';
import { type Camera, sceneBox, screenBox, trace } from './camera';
import { TILE } from './coverage';
import { font, haloed, themeColour } from './dom';
import type { Picture } from './picture';
import { rasterise } from './raster';

/** How far text may reach from what it belongs to. */
const TEXT_REACH_PIXELS = 240;
const LEAST_LABEL_PIXELS = 5;

const scratch = new OffscreenCanvas(TILE, TILE).getContext('2d')!;

/** Draws one tile of a picture. The camera is in CSS pixels, from the tile's corner. */
export function paintTile(context: CanvasRenderingContext2D, picture: Picture, camera: Camera): void {
  const { view } = picture;
  const side = TILE / devicePixelRatio;
  const sight = sceneBox(camera, -2, -2, side + 2, side + 2);
  const framed = picture.framedIn(sight);
  const foreground = themeColour('editor-foreground');
  const outline = (boxes: Rect[], strokeStyle: string, lineWidth: number, globalAlpha = 1): void => {
    Object.assign(context, { strokeStyle, lineWidth, globalAlpha });
    for (const box of boxes) if (touches(box, sight)) context.strokeRect(...screenBox(camera, box));
  };
  context.scale(devicePixelRatio, devicePixelRatio);

  if (view.style === 'placement') {
    outline([view.bounds], foreground, 1, 0.6);
    outline(
      (view.rows ?? []).filter(({ y0, y1 }) => (y1 - y0) * camera.k > 4),
      foreground,
      1,
      0.15,
    );
  }
  const boxes = framed.filter(isBox);
  const masks = picture.masksAt(camera.k);
  // A cell's tint would be taken for one more mask.
  if (masks)
    outline(
      boxes.map(({ box }) => box),
      foreground,
      1,
      0.5,
    );
  for (const object of masks ? [] : boxes) {
    const { box, colour = GLUE_COLOUR } = object;
    context.globalAlpha = boxOpacity(object, view);
    context.fillStyle = colour;
    context.fillRect(...screenBox(camera, box, Math.min(box.x1 - box.x0, box.y1 - box.y0) * camera.k > 4 ? -0.5 : 0));
  }
  context.globalAlpha = 1;
  for (const tile of picture.heatIn(sight)) {
    context.fillStyle = heatColour(tile.heat);
    context.fillRect(...screenBox(camera, tile));
  }

  const [k, x, y] = [camera.k, camera.x, camera.y].map((value) => value * devicePixelRatio);
  for (const shapes of [masks, picture.shapes]) {
    const layers = shapes && rasterise(shapes, { k, x, y });
    if (!layers) continue;
    scratch.putImageData(layers, 0, 0);
    context.drawImage(scratch.canvas, 0, 0, side, side);
  }

  for (const { object, corners } of picture.linesIn(sight)) {
    const { critical, colour = critical ? CRITICAL_COLOUR : undefined } = object;
    Object.assign(context, {
      strokeStyle: colour ?? foreground,
      lineWidth: critical ? 2.5 : view.style === 'diagram' ? 1.5 : 1,
      globalAlpha: colour ? 1 : 0.6,
    });
    context.beginPath();
    trace(context, camera, corners);
    context.stroke();
  }
  const critical = boxes.flatMap((object) => (object.critical ? object.box : []));
  const isRoomy = ({ y0, y1 }: Rect): boolean => (y1 - y0) * camera.k > 16;
  outline(critical.filter(isRoomy), themeColour('editor-background'), 6);
  outline(critical, CRITICAL_COLOUR, 2);
  context.setLineDash([5, 4]);
  for (const { kind, box, colour = foreground } of framed) if (kind === 'region') outline([box], colour, 1.5, 0.9);
  context.setLineDash([]);
  context.globalAlpha = 1;
  paintText(context, picture, camera, boxes, grown(sight, TEXT_REACH_PIXELS / camera.k));
}

/** A diagram's boxes mean nothing without their labels, so in a small panel these shrink for as long as they can be read. */
function shrinkage({ label }: SceneObject, width: number, height: number, widthOf: (text: string) => number): number {
  if (!label || height < LEAST_LABEL_PIXELS) return 1;
  const scale = Math.min(1, width / (widthOf(label.split('\n')[0]) + 3), height / (LABEL_PIXELS + 2));
  return scale * LABEL_PIXELS < LEAST_LABEL_PIXELS ? 1 : scale;
}

function paintText(
  context: CanvasRenderingContext2D,
  picture: Picture,
  camera: Camera,
  boxes: SceneObject[],
  reach: Rect,
): void {
  const { view } = picture;
  const write = haloed(context);
  Object.assign(context, { font: font(LABEL_PIXELS), textBaseline: 'middle', textAlign: 'center' });
  const widthOf = (text: string): number => context.measureText(text).width;
  for (const object of boxes) {
    const [x, y, width, height] = screenBox(camera, object.box);
    const isPale = boxOpacity(object, view) < 1;
    // Over wires, a name is only clutter until the cell is large.
    if (isPale && height < 70) continue;
    const scale = view.style === 'diagram' ? shrinkage(object, width, height, widthOf) : 1;
    const lines = labelLines(object, view, { width: width / scale, height: height / scale }, widthOf);
    if (scale < 1) context.font = font(LABEL_PIXELS * scale);
    lines.forEach((text, k) => {
      const at = [x + width / 2, y + height / 2 + scale * (LABEL_PIXELS + 1) * (k - (lines.length - 1) / 2)] as const;
      context.fillStyle = inkOn(object.colour);
      if (isPale) write(text, ...at, 'center');
      else context.fillText(text, ...at);
    });
    if (scale < 1) context.font = font(LABEL_PIXELS);
  }
  for (const { kind, name, label = name, box } of picture.framedIn(reach)) {
    const [x, y, width] = screenBox(camera, box);
    if (kind === 'region' && width > context.measureText(label).width)
      write(label, x + 4, y + LABEL_PIXELS - 2, 'left');
  }
  context.fillStyle = themeColour('editor-foreground');
  for (const caption of view.captions ?? []) {
    const [x, y, width, height] = screenBox(camera, caption);
    if (height < 6 || !touches(caption, reach)) continue;
    Object.assign(context, { textAlign: caption.align, font: font(captionPixels(height)) });
    context.fillText(caption.text, x + width * { left: 0, center: 0.5, right: 1 }[caption.align], y + height / 2);
  }
}
