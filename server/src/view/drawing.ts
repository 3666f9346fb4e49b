import type { Point } from '../base/geometry';
import { IDENTITY, type Isometry, landing, mapPoint, ORIENTATIONS } from '../base/isometry';
import { GLUE_COLOUR, type Scene, type SceneObject } from './scene';
import type { View } from './view';

/** The rules of drawing that the panel and the SVG writer share. Sizes are in pixels. */
export const LABEL_PIXELS = 11;
export const CRITICAL_COLOUR = '#f0503c';

export function isBox({ kind }: SceneObject): boolean {
  return kind === 'cell' || kind === 'fill';
}

/** Cells pale under their wires, and under a heat map. */
export function boxOpacity({ kind }: SceneObject, view: View): number {
  if (kind === 'fill') return 0.18;
  return view.style === 'placement' && (view.wired || view.heat) ? 0.17 : 1;
}

export function layerOpacity({ style, layers, hollow }: View, layer: number): number {
  return hollow ? 0 : layers[layer].faint ? 0.1 : style === 'masks' ? 0.4 : 0.6;
}

/** Whether its shapes, lines and symbol are drawn. */
export function showsGeometry({ kind }: SceneObject, { wired }: View): boolean {
  return wired || kind === 'supply' || kind === 'port';
}

/** Where an object puts its symbol. */
export function placementOf({ symbol, orientation = 'N', box }: SceneObject, { symbols }: Scene): Isometry {
  return symbol === undefined ? IDENTITY : landing(symbols[symbol].box, orientation, { x: box.x0, y: box.y0 });
}

export const CALL_LENGTH = 5;

export function callAt(calls: number[], at: number): Isometry {
  return { orientation: ORIENTATIONS[calls[at + 1]], x: calls[at + 2], y: calls[at + 3] };
}

/** As many of a box's lines as fit it. Where a cell has room for one, it is the type. */
export function labelLines(
  { kind, label, name, symbol }: SceneObject,
  scene: Scene,
  room: { width: number; height: number },
  widthOf: (text: string) => number,
): string[] {
  const most = Math.floor(room.height / (LABEL_PIXELS + 1));
  if (kind !== 'cell' || most === 0 || room.width < 8) return [];
  const fits = (text: string): boolean => widthOf(text) <= room.width - 2;
  if (label !== undefined) return label.split('\n').filter(fits).slice(0, most);
  return (symbol === undefined ? [name] : [name, scene.symbols[symbol].name]).filter(fits).slice(-most);
}

export function channelsOf(colour: string): number[] {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}

/** Black or white, whichever reads on the colour. */
export function inkOn(colour = GLUE_COLOUR): string {
  const [red, green, blue] = channelsOf(colour);
  return 0.3 * red + 0.59 * green + 0.11 * blue < 110 ? '#ffffff' : '#111111';
}

export function captionPixels(boxHeight: number): number {
  return Math.min(14, 0.8 * boxHeight);
}

/** The labels of an instance's own symbol, where they land. */
export function labelsOf(object: SceneObject, view: View): (Point & { text: string })[] {
  if (object.kind !== 'instance' || object.symbol === undefined) return [];
  const placement = placementOf(object, view);
  return (view.symbols[object.symbol].labels ?? [])
    .filter(({ layer }) => !view.hidden[layer])
    .map((label) => ({ text: label.text, ...mapPoint(placement, label) }));
}
