import { type Rect, touches } from '../server/src/base/geometry';
import { CRITICAL_COLOUR } from '../server/src/view/drawing';
import { GLUE_COLOUR, type SceneObject } from '../server/src/view/scene';
import { type Camera, onScreen, sceneBox, screenBox, trace } from './camera';
import { themeColour } from './dom';
import type { Picture } from './picture';
import type { Trail } from './trail';

const MOST_FRAMED = 60;
const HEAD_PIXELS = 5;

/** What is drawn over the tiles on every frame: faults, odd cells, and what is selected or lit. */
export function paintHighlights(
  context: CanvasRenderingContext2D,
  { view, flagged }: Picture,
  camera: Camera,
  { selected, lit, trail }: { selected: SceneObject[]; lit: SceneObject[]; trail?: Trail },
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

  const wires = [...lit, ...selected, ...(trail?.net ? [trail.net] : [])].filter(isWire);
  const cells = trail?.around.objects.filter(({ kind }) => kind === 'cell') ?? [];
  if (wires.length + cells.length > 0) {
    Object.assign(context, { fillStyle: background, globalAlpha: 0.68 });
    context.fillRect(0, 0, clientWidth, clientHeight);
    context.globalAlpha = 1;
    for (const { box, colour = GLUE_COLOUR } of cells)
      if (touches(box, sight)) Object.assign(context, { fillStyle: colour }).fillRect(...screenBox(camera, box));
    wires.forEach(glow);
  }
  const boxesOf = (objects: SceneObject[]): Rect[] => objects.filter((object) => !isWire(object)).map(({ box }) => box);
  frame(boxesOf(flagged.filter(({ odd }) => odd)), themeColour('editorWarning-foreground'), 3, 2);
  frame(boxesOf(flagged.filter(({ kind }) => kind === 'marker')), themeColour('editorError-foreground'), 2, 6);
  Object.assign(context, { fillStyle: foreground, globalAlpha: 0.25 });
  for (const box of boxesOf(lit)) if (touches(box, sight)) context.fillRect(...screenBox(camera, box));
  context.globalAlpha = 1;
  frame(boxesOf(lit), foreground, 1.5, 0);
  // Many frames would hide the cells, which already stand out.
  if (!trail || selected.length <= MOST_FRAMED)
    frame(boxesOf(selected), foreground, trail && selected.length > 1 ? 1 : 2.5, 0);
  if (!trail) return;
  const own = new Set(trail.lines);
  const width = own.size > MOST_FRAMED ? 1 : 2.5;
  paintArrows(
    context,
    camera,
    trail.around.lines.filter((line) => !own.has(line)),
    foreground,
    1,
  );
  paintArrows(context, camera, trail.lines, CRITICAL_COLOUR, width);
}

/** Over a band of the background, each with a head at its middle where it has room for one. */
function paintArrows(
  context: CanvasRenderingContext2D,
  camera: Camera,
  lines: number[][],
  colour: string,
  width: number,
): void {
  context.beginPath();
  for (const line of lines.filter(({ length }) => length === 4)) {
    trace(context, camera, line);
    const [[xa, ya], [xb, yb]] = [onScreen(camera, line[0], line[1]), onScreen(camera, line[2], line[3])];
    const length = Math.hypot(xb - xa, yb - ya);
    if (length < 5 * HEAD_PIXELS || lines.length > MOST_FRAMED) continue;
    const [x, y, dx, dy] = [
      (xa + xb) / 2,
      (ya + yb) / 2,
      (HEAD_PIXELS * (xb - xa)) / length,
      (HEAD_PIXELS * (yb - ya)) / length,
    ];
    context.moveTo(x - dx - dy, y - dy + dx);
    context.lineTo(x, y);
    context.lineTo(x - dx + dy, y - dy - dx);
  }
  Object.assign(context, {
    strokeStyle: themeColour('editor-background'),
    lineWidth: width + 2,
    lineCap: 'round',
  }).stroke();
  Object.assign(context, { strokeStyle: colour, lineWidth: width }).stroke();
}
