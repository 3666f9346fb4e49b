import { append, indices, sum } from '../../model/collections';
import { CALL_LENGTH, callAt, layerOpacity, placementOf } from '../../model/drawing';
import { type Isometry, MATRICES } from '../../model/isometry';
import type { Geometry, SceneObject } from '../../model/scene';
import type { View } from '../../model/view';
import { escape } from './markup';

/** Drawing layer by layer repeats every call for each layer. Past this many, cells are drawn whole, one over another. */
const MOST_USES = 300_000;

/** The shapes and symbols of these objects, from the lowest layer up. */
export function drawLayers(view: View, objects: SceneObject[], pixel: number, id: string): string[] {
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
  const [symbolOutlines, objectOutlines] = [symbols, objects].map((all: Geometry[]) => all.map(outlinesOf));

  return passes.flatMap((pass, number) => {
    const isDrawn: boolean[] = [];
    const use = (symbol: number, { orientation, x, y }: Isometry): string[] => {
      const [a, b, c, d] = MATRICES[orientation];
      return isDrawn[symbol]
        ? [`<use href="#${id}${symbol}_${number}" transform="matrix(${a} ${c} ${b} ${d} ${x} ${y})"/>`]
        : [];
    };
    const definitions = symbols.flatMap(({ calls = [] }, symbol) => {
      const parts = [
        indices(calls.length / CALL_LENGTH).flatMap((call) =>
          use(calls[CALL_LENGTH * call], callAt(calls, CALL_LENGTH * call)),
        ),
        pass.flatMap(
          (layer) =>
            symbolOutlines[symbol].get(layer)?.map((outline) => `<path ${paint(layer)} d="${outline}"/>`) ?? [],
        ),
      ].flat();
      isDrawn.push(parts.length > 0);
      return parts.length > 0 ? `<g id="${id}${symbol}_${number}">${parts.join('\n')}</g>` : [];
    });
    const uses = objects.flatMap((object) =>
      object.symbol === undefined ? [] : use(object.symbol, placementOf(object, view)),
    );
    const own = pass.flatMap((layer) => {
      const paths = objects.flatMap(
        ({ name }, k) =>
          objectOutlines[k]
            .get(layer)
            ?.map((outline) => `<path d="${outline}"><title>${escape(name)}</title></path>`) ?? [],
      );
      return paths.length > 0
        ? `<g data-layer="${escape(layers[layer].name)}" ${paint(layer)}>\n${paths.join('\n')}\n</g>`
        : [];
    });
    return uses.length > 0
      ? [`<defs>${definitions.join('\n')}</defs>`, `<g pointer-events="none">${uses.join('\n')}</g>`, ...own]
      : own;
  });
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
