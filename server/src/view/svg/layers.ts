import { append, indices, sum } from '../../base/collections';
import { type Isometry, MATRICES } from '../../base/isometry';
import { CALL_LENGTH, callAt, layerOpacity, placementOf } from '../drawing';
import type { Geometry, SceneObject } from '../scene';
import type { View } from '../view';
import { escape } from './markup';

/** Drawing layer by layer repeats every call for each layer. Past this many, cells are drawn whole, one over another. */
const MOST_USES = 300_000;

/** The shapes and symbols of these objects, from the lowest layer up. */
export function* drawLayers(view: View, objects: SceneObject[], pixel: number, id: string): Generator<string> {
  const { layers } = view;
  const symbols = view.wired ? view.symbols : [];
  const visible = indices(layers.length).filter((layer) => !view.hidden[layer]);
  const callCount = sum(symbols, ({ calls = [] }) => calls.length / CALL_LENGTH);
  const passes = callCount * visible.length <= MOST_USES ? visible.map((layer) => [layer]) : [visible];
  const paint = (layer: number): string => {
    const colour = escape(layers[layer].colour);
    const edge = view.hollow || layers[layer].faint ? ` stroke="${colour}" stroke-width="${pixel}"` : '';
    return `fill="${colour}" fill-opacity="${layerOpacity(view, layer)}"${edge}`;
  };
  const symbolOutlines = symbols.map(outlinesOf);
  const ownPaths = pathsByLayer(objects);

  for (const [number, pass] of passes.entries()) {
    const layersIn = symbolOutlines.map((outlines) =>
      pass.length > 1
        ? [...outlines.keys()].filter((layer) => !view.hidden[layer]).sort((a, b) => a - b)
        : pass.filter((layer) => outlines.has(layer)),
    );
    const isDrawn: boolean[] = [];
    for (const [symbol, { calls = [] }] of symbols.entries())
      isDrawn.push(layersIn[symbol].length > 0 || calls.some((callee, k) => k % CALL_LENGTH === 0 && isDrawn[callee]));
    const use = (symbol: number, { orientation, x, y }: Isometry): string => {
      const [a, b, c, d] = MATRICES[orientation];
      return `<use href="#${id}${symbol}_${number}" transform="matrix(${a} ${c} ${b} ${d} ${x} ${y})"/>`;
    };
    const users = objects.filter(({ symbol = -1 }) => isDrawn[symbol]);
    if (users.length > 0) {
      yield '<defs>';
      for (const [symbol, { calls = [] }] of symbols.entries()) {
        if (!isDrawn[symbol]) continue;
        yield `<g id="${id}${symbol}_${number}">`;
        for (let k = 0; k < calls.length; k += CALL_LENGTH)
          if (isDrawn[calls[k]]) yield use(calls[k], callAt(calls, k));
        for (const layer of layersIn[symbol])
          for (const path of symbolOutlines[symbol].get(layer)!) yield `<path ${paint(layer)} d="${path}"/>`;
        yield '</g>';
      }
      yield* ['</defs>', '<g pointer-events="none">'];
      for (const object of users) yield use(object.symbol!, placementOf(object, view));
      yield '</g>';
    }
    for (const layer of pass.filter((layer) => ownPaths.has(layer))) {
      yield `<g data-layer="${escape(layers[layer].name)}" ${paint(layer)}>`;
      yield* ownPaths.get(layer)!;
      yield '</g>';
    }
  }
}

function pathsByLayer(objects: SceneObject[]): Map<number, string[]> {
  const paths = new Map<number, string[]>();
  for (const object of objects)
    for (const [layer, outlines] of outlinesOf(object))
      for (const outline of outlines)
        append(paths, layer, `<path d="${outline}"><title>${escape(object.name)}</title></path>`);
  return paths;
}

/** Path data by layer. Boxes share one path; a polygon has its own, since it may wind either way. */
function outlinesOf({ shapes = [], polygons = [] }: Geometry): Map<number, string[]> {
  const outlines = new Map<number, string[]>();
  for (let k = 0; k < shapes.length; k += 5)
    append(
      outlines,
      shapes[k],
      `M${shapes[k + 1]} ${shapes[k + 2]}H${shapes[k + 3]}V${shapes[k + 4]}H${shapes[k + 1]}z`,
    );
  for (const [layer, boxes] of outlines) outlines.set(layer, [boxes.join('')]);
  for (const [layer, ...corners] of polygons) append(outlines, layer, `M${corners.join(' ')}z`);
  return outlines;
}
