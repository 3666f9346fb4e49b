import { append } from '../../model/collections';
import {
  boxOpacity,
  CALL_LENGTH,
  callAt,
  congestionColour,
  CRITICAL_COLOUR,
  isBox,
  layerOpacity,
  placementOf,
  showsGeometry,
} from '../../model/drawing';
import type { Rect } from '../../model/geometry';
import { type Isometry, MATRICES } from '../../model/isometry';
import { congestionTiles, type Geometry, GLUE_COLOUR, type SceneObject } from '../../model/scene';
import type { View } from '../../model/view';
import { escape, INK } from './markup';

/** A view's shapes in its own units, of which `pixel` make one pixel. `id` sets its symbols apart from other views'. */
export function drawGeometry(view: View, pixel: number, id: string): string[] {
  const { objects, layers, symbols } = view;
  const stroke = (colour: string, width: number): string =>
    `fill="none" stroke="${escape(colour)}" stroke-width="${width * pixel}"`;
  const titled = (object: SceneObject, paint: string): string => {
    const place = object.slice === undefined ? '' : `, slice ${object.slice}, stage ${object.stage}`;
    const type = object.symbol === undefined ? '' : ` (${symbols[object.symbol].name})`;
    return `<rect ${box(object.box)} ${paint}><title>${escape(object.name + type + place)}</title></rect>`;
  };
  const paint = (layer: number): string =>
    view.hollow ? stroke(layers[layer].colour, 1) : `fill="${escape(layers[layer].colour)}"`;
  const use = (symbol: number, { orientation, x, y }: Isometry): string => {
    const [a, b, c, d] = MATRICES[orientation];
    return `<use href="#${id}${symbol}" transform="matrix(${a} ${c} ${b} ${d} ${x} ${y})"/>`;
  };
  const definitions = (view.wired ? symbols : []).map((symbol, k) => {
    const { calls = [] } = symbol;
    const parts = outlines(symbol, view).map(([layer, outline]) => `<path ${paint(layer)} d="${outline}"/>`);
    const uses = Array.from({ length: calls.length / CALL_LENGTH }, (_, call) =>
      use(calls[CALL_LENGTH * call], callAt(calls, CALL_LENGTH * call)),
    );
    return `<g id="${id}${k}">${uses.join('\n')}${parts.join('')}</g>`;
  });
  const shown = objects.filter((object) => showsGeometry(object, view));
  const paths = new Map<number, string[]>();
  for (const object of shown)
    for (const [layer, outline] of outlines(object, view))
      append(paths, layer, `<path d="${outline}"><title>${escape(object.name)}</title></path>`);
  const framed = (chosen: (object: SceneObject) => boolean | undefined, paint: string): string[] =>
    objects.filter(chosen).map((object) => titled(object, paint));
  return [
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
    ...congestionTiles(view).map((tile) => `<rect ${box(tile)} fill="${congestionColour(tile.share)}"/>`),
    `<defs>${definitions.join('\n')}</defs>`,
    `<g fill-opacity="${layerOpacity(view)}">`,
    '<g pointer-events="none">',
    ...shown.flatMap((object) => (object.symbol === undefined ? [] : use(object.symbol, placementOf(object, view)))),
    '</g>',
    ...[...paths]
      .sort(([a], [b]) => a - b)
      .map(([layer, all]) => `<g data-layer="${escape(layers[layer].name)}" ${paint(layer)}>\n${all.join('\n')}\n</g>`),
    '</g>',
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

/** Path data by layer, from the lowest. A polygon has its own, since it may wind either way. */
function outlines({ shapes = [], polygons = [] }: Geometry, { hidden }: View): [number, string][] {
  const boxes = new Map<number, string[]>();
  for (let k = 0; k < shapes.length; k += 5)
    append(boxes, shapes[k], `M${shapes[k + 1]} ${shapes[k + 2]}H${shapes[k + 3]}V${shapes[k + 4]}H${shapes[k + 1]}z`);
  return [
    ...Array.from(boxes, ([layer, parts]): [number, string] => [layer, parts.join('')]),
    ...polygons.map(([layer, ...corners]): [number, string] => [layer, `M${corners.join(' ')}z`]),
  ]
    .filter(([layer]) => !hidden[layer])
    .sort(([a], [b]) => a - b);
}
