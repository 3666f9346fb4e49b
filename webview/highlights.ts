import { type Rect, touches } from '../server/src/base/geometry';
import type { SceneObject } from '../server/src/view/scene';
import { type Camera, sceneBox, screenBox, trace } from './camera';
import { themeColour } from './dom';
import type { Picture } from './picture';

/** What is drawn over the tiles on every frame: faults, odd cells, and what is selected or lit. */
export function paintHighlights(
  context: CanvasRenderingContext2D,
  { view, flagged }: Picture,
  camera: Camera,
  { selected, lit }: { selected: SceneObject[]; lit: SceneObject[] },
): void {
  const { clientWidth, clientHeight } = context.canvas;
  const sight = sceneBox(camera, -10, -10, clientWidth + 10, clientHeight + 10);
  const [foreground, background] = ['editor-foreground', 'editor-background'].map(themeColour);
  /** Over a band of the background, so that it shows on any colour. */
  const frame = (boxes: Rect[], colour: string, width: number, grow: number): void => {
    const shown = boxes.filter((box) => touches(box, sight));
    for (const [strokeStyle, lineWidth] of [
      [background, width + 2],
      [colour, width],
    ] as const) {
      Object.assign(context, { strokeStyle, lineWidth });
      for (const box of shown) context.strokeRect(...screenBox(camera, box, grow));
    }
  };
  const isWire = ({ kind }: SceneObject): boolean => kind === 'net' || kind === 'supply';
  const glow = ({ shapes = [], pins = [], polygons = [], lines = [], colour }: SceneObject): void => {
    for (const packed of [pins, shapes]) {
      for (let k = 0; k < packed.length; k += 5) {
        const box = { x0: packed[k + 1], y0: packed[k + 2], x1: packed[k + 3], y1: packed[k + 4] };
        context.fillStyle = view.layers[packed[k]].colour;
        if (touches(box, sight)) context.fillRect(...screenBox(camera, box, 0.75));
      }
    }
    for (const polygon of polygons) {
      context.fillStyle = view.layers[polygon[0]].colour;
      context.beginPath();
      trace(context, camera, polygon, 1);
      context.fill();
    }
    Object.assign(context, { strokeStyle: colour ?? foreground, lineWidth: 2.5 });
    context.beginPath();
    for (const line of lines) trace(context, camera, line);
    context.stroke();
  };

  const wires = [...lit, ...selected].filter(isWire);
  if (wires.length > 0) {
    Object.assign(context, { fillStyle: background, globalAlpha: 0.68 });
    context.fillRect(0, 0, clientWidth, clientHeight);
    context.globalAlpha = 1;
    wires.forEach(glow);
  }
  const boxesOf = (objects: SceneObject[]): Rect[] => objects.filter((object) => !isWire(object)).map(({ box }) => box);
  frame(boxesOf(flagged.filter(({ odd }) => odd)), themeColour('editorWarning-foreground'), 3, 2);
  frame(boxesOf(flagged.filter(({ kind }) => kind === 'marker')), themeColour('editorError-foreground'), 2, 6);
  Object.assign(context, { fillStyle: foreground, globalAlpha: 0.25 });
  for (const box of boxesOf(lit)) if (touches(box, sight)) context.fillRect(...screenBox(camera, box));
  context.globalAlpha = 1;
  frame(boxesOf(lit), foreground, 1.5, 0);
  frame(boxesOf(selected), foreground, 2.5, 0);
}
