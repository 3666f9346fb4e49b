import type { Rect } from '../../base/geometry';
import { boxOpacity, CRITICAL_COLOUR, isBox, showsGeometry } from '../drawing';
import { GLUE_COLOUR, type SceneObject } from '../scene';
import { heatColour, heatTiles } from '../survey';
import type { View } from '../view';
import { drawLayers } from './layers';
import { escape, INK } from './markup';

/** A view's shapes in its own units, of which `pixel` make one pixel. `id` sets its symbols apart from other views'. */
export function* drawGeometry(view: View, pixel: number, id: string): Generator<string> {
  const { objects, symbols } = view;
  const stroke = (colour: string, width: number): string =>
    `fill="none" stroke="${escape(colour)}" stroke-width="${width * pixel}"`;
  const titled = (object: SceneObject, paint: string): string => {
    const place = object.slice === undefined ? '' : `, slice ${object.slice}, stage ${object.stage}`;
    const type = object.symbol === undefined ? '' : ` (${symbols[object.symbol].name})`;
    return `<rect ${box(object.box)} ${paint}><title>${escape(object.name + type + place)}</title></rect>`;
  };
  const shown = objects.filter((object) => showsGeometry(object, view));
  const framed = (chosen: (object: SceneObject) => boolean | undefined, paint: string): string[] =>
    objects.filter(chosen).map((object) => titled(object, paint));
  yield* [
    ...(view.style === 'placement' ? [view.bounds, ...(view.rows ?? [])] : []).map(
      (area, k) => `<rect ${box(area)} ${stroke(k ? '#d5d8dd' : '#555555', 1)}/>`,
    ),
    `<g stroke="#fff" stroke-width="${pixel}">`,
    ...objects
      .filter(isBox)
      .map((object) =>
        titled(object, `fill="${escape(object.colour ?? GLUE_COLOUR)}" fill-opacity="${boxOpacity(object, view)}"`),
      ),
    '</g>',
    ...heatTiles(view.heat).map((tile) => `<rect ${box(tile)} fill="${heatColour(tile.heat)}"/>`),
  ];
  yield* drawLayers(view, shown, pixel, id);
  yield* [
    ...shown.flatMap(({ name, lines, colour, critical }) => {
      if (!lines?.length) return [];
      const pen = stroke(colour ?? (critical ? CRITICAL_COLOUR : INK), critical ? 2.5 : 1);
      return `<path ${pen} d="${lines.map((line) => `M${line.join(' ')}`).join('')}"><title>${escape(name)}</title></path>`;
    }),
    ...objects
      .filter(({ kind }) => kind === 'region')
      .map((object) => titled(object, `${stroke(object.colour ?? INK, 1)} stroke-dasharray="${4 * pixel}"`)),
    ...framed((object) => object.critical && isBox(object), stroke(CRITICAL_COLOUR, 2)),
    ...framed(({ odd }) => odd, stroke('#d9a400', 3)),
    ...framed(({ kind }) => kind === 'marker', stroke('#ee0000', 6)),
  ];
}

function box({ x0, y0, x1, y1 }: Rect): string {
  return `x="${x0}" y="${y0}" width="${x1 - x0}" height="${y1 - y0}"`;
}
